// The data that Python sends to a stepper or an explorer. It is declared here and nowhere else.
// A test holds what frames.py and sandbox/handles.py make against it.
// A request is known by its position, from 0. Users and slots count from 1.

export type Fate =
  "served" | "swap-failed" | "discarded" | "failed" | "kept" | "expired" | "no-job";

/** A bold lead, and the rest. */
export type Words = [lead: string, detail: string];

export type Register = [
  position: number,
  request: number,
  user: number,
  fate: Fate,
  lentTo: number | null,
  /** In slots, for a qubit from an earlier one. */
  waited?: number,
];

export interface Lottery {
  /** From long to short. */
  titles: string[];
  options: [label: string, probability: number, drawn: boolean][];
}

export interface Working {
  /** The headings over the draw and over the rows. */
  steps: [string, string];
  columns: [heading: string, cells: string[]][];
  /** The requests that the draw left in. */
  among: boolean[];
  bars: number[] | null;
  blind: boolean;
  overruled: boolean;
}

/**
 * One slot. A draft has the words, lotteries and working of only the first slot and its own. For
 * a slot that is off the screen it has null, which sandbox.js fills in.
 */
export interface Frame {
  registers: Register[];
  served: number[];
  outcomes: Record<string, Fate | "borrowed">;
  borders: [module: string, registers: number][];
  /** For each phase. */
  words?: Words[];
  lotteries?: Lottery[];
  working?: Working;
  weights?: number[];
  arrived?: number[];
  fidelity?: Record<string, string>;
  p?: number[];
  /** As the slot ends, if a change then sets others. */
  ages_after?: number[];
}

/** The ages, or with queues the backlogs: a row for the start, and one after each slot. */
export interface History {
  ages: number[][];
  mean: number[];
  /** The average over the whole run, where the later slots are on show. */
  overall?: string;
}

/** One policy's run. */
export interface Lane extends History {
  name: string;
  colour: string;
  measure: "age" | "backlog";
  average_name: string;
  /** So far, for each slot. */
  average: string[];
  p: number[];
  memory: number;
  registers_drawn: number;
  lends: boolean;
  frames: Frame[];
  /** For each row of `ages`, and each user. */
  tallies: [made: number, tried: number][][] | null;
  long_run?: string;
  best?: boolean;
  /** Of a waiting qubit, by the slots that it has waited. */
  shades?: number[];
  stars?: number[];
  star_key?: string;
  /** The run without its changes, and the changes that took effect. */
  unchanged?: History;
  changed?: { slot: number; request: number | null; user: number | null }[];
}

export interface Slider {
  value: number;
  min: number;
  max: number;
  step: number;
  reading: string;
}

/** What an explorer adds to a stepper. */
export interface Handles {
  p: Slider[];
  q: (Slider & { size: number; name: string })[];
  wider: (Slider & { name: string })[];
  least_memory: number;
  menu: string[];
  /** For each lane, a place in the menu. */
  policies: number[];
  seed: number;
  /** Null where qubits last, which rules it out. */
  reuse: boolean | null;
  most: { age: number; seed: number };
  /** The changes to single slots. A note says that one no longer applies. */
  listed: { words: string; slot: number; note: string }[];
  can_undo: boolean;
  can_reset: boolean;
  /** Python for what is on screen. Its last number is the slot. */
  code: string;
}

export interface Run {
  layout: "rows" | "overview";
  parts: string[];
  /** Whether the later slots are on show too. */
  ahead: boolean;
  slots: number;
  names: string[];
  requests: number[][];
  labels: string[];
  classes: [size: number, requests: number[]][];
  lanes: Lane[];
  /** See wording.py. */
  phrases: Record<string, string[]>;
  marks: [kind: string, words: string][];
  memory_key: [kind: string, words: string][];
  /** On its button, if there are several runs to choose from. */
  label?: string;
  story?: Words;
  changes?: string[];
  sandbox?: Handles;
  /** An explorer's first answer to an edit. `turn` makes each differ from the last. */
  draft?: { slot: number; turn: number };
}

type Draft = Omit<Run, "lanes"> & {
  lanes: (Omit<Lane, "frames"> & { frames: (Frame | null)[] })[];
};

export type StepperData = Run | Draft | { choices: Run[] };
