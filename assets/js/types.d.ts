// The types that the modules pass to each other.

type Pen = import("./draw/pen.js").Pen;
type Renderer = import("./draw/renderer.js").Renderer;
type IndexedFilm = import("./film/indexed-film.js").IndexedFilm;
type Frame = import("./film/frame.js").Frame;
type Clock = import("./film/clock.js").Clock;
type Layout = import("./pictures/layout.js").Layout;
type Scale = (value: number) => number;

/** An arm's state from one step on, until its next change. */
interface ArmState {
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

/** An arm as it is drawn on the map at one moment, in pixels. */
interface Marker {
  arm: number;
  x: number;
  y: number;
  pulls: number;
  before: ArmState;
  state: ArmState;
  /** Which of those two gives the arm its look now. */
  shown: ArmState;
  /** How far the decision about the arm has been shown, from 0 to 1. */
  decided: number;
  /** It is in the waiting area, or on its way out. */
  waiting: boolean;
}

/** One arm that SRI tried, with the steps that were about it. */
interface Candidate {
  arm: number;
  first: number;
  last: number;
  /** The group whose representative it became, or −1. */
  group: number;
}

/** The viewer's choices. */
interface Viewing {
  /** From 0, the plane, to 1, the Ring. */
  ring: number;
  revealed: boolean;
  /** The arm that the viewer has selected, or −1. */
  followed: number;
  zoom: { factor: number; x: number; y: number };
}

/** A moment of a film, in its own seconds. */
interface Moment {
  now: number;
  /** How long the arms of earlier steps may go on moving. */
  trail: number;
  /** Steps shorter than this pass too quickly to be animated. */
  briefest: number;
}

/** Something drawn that has a tooltip. Without `y` it is a whole column. */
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
interface Playback {
  cues: Cue[];
  /** The second at which each step ends. */
  ends: number[];
  hasRing: boolean;
  /** The steps after which playing waits, so that their sentence can be read. */
  explained: Set<number>;
  truth: number[];
  /** What to say while the film moves on. `shown` tells whether the step has reached its end. */
  ongoing(step: number, shown: boolean): string;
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
  /** Of the link that opens this chart. It is empty if no link does. */
  query: string;
  /** Whether it grows until the page fills the window. */
  fills: boolean;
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
