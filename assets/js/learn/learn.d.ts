// The numbers behind Learn, as acb_core/learn/sections.py and cards.py write them.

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
}

interface Curves {
  /** The values along the x axis. Their logarithms are about evenly spaced. */
  xs: number[];
  curves: { name: string; kind: string; pulls: number[] }[];
}

/** A plan is a point: the pulls of each other card, and the pulls of each representative. */
interface PlanRow {
  /** The slider's value, which here is the dimension. */
  stop: number;
  edge: Point[];
  acb: Point;
  alike: number;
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
  plans: PlanRow[];
  savings: (Curves & { stop: number })[];
  bounds: Curves;
  rivals: { name: string; kind: string; pulls: number }[];
  lessons: Lesson[];
  settings: Record<string, string>;
}
