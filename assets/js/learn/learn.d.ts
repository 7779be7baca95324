// The numbers behind Learn, as acb_core/learn writes them.

interface Move {
  kind: "reject" | "more" | "pass" | "accept" | "centre" | "assign";
  card: number;
  snapshots: number;
  mean: string;
  text: string;
  pile: number;
  stage: number;
  distance: number;
  again: boolean;
}

interface Deal {
  names: string[];
  pictures: string[];
  contrast: number;
  truth: number[];
  seed: number;
  chances: number[][];
  moves: Move[];
  correct: boolean;
}

interface Game {
  deals: Deal[];
  delta: number;
  gap: number;
  levels: number;
  stages: { pulls: number; threshold: number; laws: [Law, Law] }[];
}

/** What a student has done in one game. */
interface Progress {
  /** The snapshots of each card. */
  counts: number[];
  piles: number[];
  over: boolean;
  familiar: boolean;
}

/** A game, and what was on the screen. */
interface SavedGame {
  /** From 0. */
  deal: number;
  progress: Progress;
  chosen: number;
  view: string;
  /** The step of ACB's replay. */
  step: number;
}

/** How one card is drawn. */
interface CardLook {
  /** Nothing, while it lies face down. */
  average?: import("./average.js").Average;
  /** From 0, or −1. */
  pile: number;
  representative?: boolean;
  caption: string;
  chosen?: boolean;
  wrong?: boolean;
  /** The average is only a preview, for which nothing was paid. */
  faint?: boolean;
}

interface Curves {
  /** The values along the x axis. Their logarithms are about evenly spaced. */
  xs: number[];
  /** If they are given, the pulls at each x are drawn divided by these. */
  divisors?: number[];
  curves: {
    name: string;
    kind: string;
    role: import("./strokes.js").Role | null;
    /** The points after these are predicted. */
    n_measured?: number;

    pulls: number[];
  }[];
}

/** A plan is a point: the pulls of each other card, and the pulls of each representative. */
interface PlanRow {
  /** The slider's value, which here is the dimension. */
  stop: number;
  edge: Point[];
  acb: Point;
  alike: number;
}

interface Halves {
  dim: number;
  pulls: number;
  /** The noise level that the subtracting test assumes. */
  assumed: number;
  subtracted: number;
  threshold: number;
  /** For each true noise level: the subtracting test, and then the test with two halves. */
  rows: { stop: number; added: number; tests: { laws: [Law, Law]; mistakes: number[] }[] }[];
}

interface Worlds {
  pulls: number[];
  risk: number;
  rows: {
    dim: number;
    /** The standard deviation of a picture's pixels. */
    spread: number;
    edge: Point[];
    adc_edge: Point[];
    /** By the card's and then the piles' place in `pulls`. */
    errors: number[][];
    with_clear_card: number[];
    with_clear_piles: number[];
  }[];
}

interface Lesson {
  name: string;
  title: string;
  question: string;
  watch: string;
  point: string;
  link: string;
  film: Film | Race;
}

interface LearnData {
  game: Game;
  promise: { stop: number; runs: number; failed: number; budget: number }[];
  test: {
    dim: number;
    pictures: number[][];
    by_pulls: { pulls: number; bias: number; laws: [Law, Law] }[];
  }[];
  many: { n_cards: number; n_pictures: number };
  halves: Halves;
  worlds: Worlds;
  /** The values of the symbols that stay fixed, by section. */
  symbols: Record<string, Record<string, number | string>>;
  plans: PlanRow[];
  saving: (Curves & { stop: number })[];
  bounds: Curves & { rates: number[] };
  pool: Curves & { readings: string[]; symbols: Record<string, number>[] };
  choice: { name: string; pulls: number }[];
  lessons: Lesson[];
  settings: Record<string, string>;
}
