// What the modules hand to each other.

type Pen = import("./draw/pen.js").Pen;
type Easel = import("./draw/easel.js").Easel;
type Reel = import("./film/reel.js").Reel;
type Frame = import("./film/frame.js").Frame;
type Clock = import("./film/clock.js").Clock;
type Scale = (value: number) => number;

/** An arm from one step on, until its next pose. */
interface Pose {
  step: number;
  role: Role | "waiting";
  group: number;
  x: number;
  y: number;
  ringX: number;
  ringY: number;
  pulls: number;
  mistake: boolean;
}

/** One arm that SRI tried, with the steps that were about it. */
interface Candidate {
  arm: number;
  first: number;
  last: number;
  /** The group that it came to stand for, or −1. */
  group: number;
}

/** How the viewer has chosen to look. */
interface Viewing {
  /** From 0, the plane, to 1, the Ring. */
  ring: number;
  revealed: boolean;
  /** An arm, or −1. */
  followed: number;
  zoom: { factor: number; x: number; y: number };
}

/** A moment of a film, in its own seconds. */
interface Moment {
  now: number;
  /** How long the arms of past steps may stay in flight. */
  trail: number;
  /** Steps shorter than this pass too quickly to be acted out. */
  briefest: number;
}

/** Something drawn that the pointer can ask about. Without `y` it is a whole column. */
interface Spot {
  x: number;
  y?: number;
  arm?: number;
  text?: string;
}

interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** What fills the player: one run, or a race. */
interface Show {
  cues: Cue[];
  /** The second at which each step ends. */
  ends: number[];
  hasRing: boolean;
  /** The steps after which playing waits, so that their sentence can be read. */
  explained: Set<number>;
  truth: number[];
  /** What to say while a step is under way, and its outcome is not yet shown. */
  ongoing(step: number): string;
  paint(moment: Moment, viewing: Viewing): void;
  /** Write what changes only from step to step. */
  caption(step: number, viewing: Viewing): void;
  describe(arm: number, canvas: Element): string;
}

interface Theme {
  dark: boolean;
  ink: string;
  paper: string;
  font: string;
  size: number;
}

interface Host {
  /** Send a value to Python. A saved page has none to send to. */
  send?: (name: string, value: unknown) => void;
}

interface Widget<Data> {
  show(data: Data): void;
  destroy(): void;
}

/** Plotly's JSON. */
interface Figure {
  data: any[];
  layout: any;
}

/** As acb_core/ui/components.py sends it. */
interface Chart {
  name: string;
  title: string;
  settings: string;
  caption: string;
  figure: Figure;
}

interface PlotlyLibrary {
  react(target: HTMLElement, data: object[], layout: object, config: object): Promise<unknown>;
  toImage(figure: Figure, options: object): Promise<string>;
  purge(target: HTMLElement): void;
}

interface Window {
  Plotly: PlotlyLibrary;
}
