// The film of a run or a race, as acb_core/player/film.py writes it.

type Span = [number, number];
type Point = [number, number];
/** A "leader" is a representative. Saved runs use this word, so it cannot change. */
type Role = "seen" | "rejected" | "guessed" | "placed" | "leader";
type Look = "limit" | "ticks" | "path" | "dot" | "ring" | "reject" | "accept" | "mistake" | "miss";

interface Law {
  span: Span;
  heights: number[];
}

interface Panel {
  kind: "marks" | "test" | "margin";
  title: string;
  x_title: string;
  y_title: string;
  caption: string;
  while_empty: string;
  twin_verdict: string;
  series: { name: string; look: Look }[];
  stages: { pulls: number; threshold: number; laws: [Law, Law] | null }[];
  by_arm: boolean;
  log_x: boolean;
  log_y: boolean;
  x_range: Span;
  y_range: Span;
}

interface Cue {
  text: string;
  detail: string;
  phase: string;
  budget: number;
  landmark?: boolean;
}

interface Step extends Cue {
  lines: number[];
  panel: number;
  arms?: number[];
  x?: number[];
  y?: number[];
  pulls?: [number, number[]][];
  roles?: [number, Role, number][];
  marks?: { series: number; x: number[]; y: number[]; text?: string[]; replace?: boolean }[];
  focus?: number[];
  ring?: { arms: number[]; x: number[]; y: number[] };
  probe?: { stage: number; value: number; rejected?: boolean };
  choice?: { groups: Span; distances: Span };
  two_means?: { lengths: Span; product: number; gap: number };
  mistake?: boolean;
  again?: boolean;
}

interface Milestone {
  label: string;
  value: number;
  note: string;
}

interface Plane {
  x_title: string;
  y_title: string;
  x_range: Span;
  y_range: Span;
  caption: string;
  hides_a_gap: boolean;
  flat: boolean;
  sigma: number;
  dim: number;
}

interface Film {
  title: string;
  leader: string;
  landmark: string;
  truth: number[];
  group_names: string[];
  colours: string[];
  pseudocode: string[];
  purposes: { label: string }[];
  milestones: Milestone[];
  plane: Plane;
  panels: Panel[];
  steps: Step[];
  ring_places: Point[];
  phases: Record<string, string>;
}

interface Lane {
  name: string;
  film: Film;
  amiss: [wrong: number, unplaced: number][];
  stops: boolean;
  hindsight: Milestone | null;
}

interface Race {
  title: string;
  query: Record<string, string>;
  landmark: string;
  steps: Cue[];
  lanes: Lane[];
  note: string;
}
