// The numbers behind Learn, as acb_core/player/learn.py writes them.

interface LawRow {
  laws: [Law, Law];
  threshold: number;
  /** Twins taken for different groups, and the other way round. */
  errors: Span;
}

interface ThingToTry {
  name: string;
  title: string;
  question: string;
  watch: string;
  point: string;
  page: string;
  tally: boolean;
  link: string;
  film: Film;
}

interface Lessons {
  one_arm: { x: number[]; y: number[] };
  twins: (LawRow & { stop: number })[];
  drift: { stop: number; plain: LawRow; corrected: LawRow; bias: number }[];
  story: Film;
  races: Race[];
  promise: { stop: number; runs: number; failed: number[]; budget: number }[];
  bounds: { stop: number; bars: [label: string, kind: string, pulls: number][] }[];
  things_to_try: ThingToTry[];
  settings: Record<string, string>;
}
