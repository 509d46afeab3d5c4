// What the parts of an explorer share in the page.
import type { Handles, Run } from "./data";

export type SandboxRun = Run & { sandbox: Handles };

/** Where a picture has left room for handles, in its own units. */
export interface Places {
  scene?: {
    width: number;
    pitch: number;
    links: number;
    memory: number;
    swaps: number;
    across: number;
  };
  rows?: { names: string[]; gutter: number; middles: number[]; age: number | null };
}

/** A lane as lane.js builds it. */
export interface BuiltLane {
  element: HTMLElement;
  scene: SVGSVGElement;
  timeline: SVGSVGElement;
  places(): Places;
  /** How many slots its charts show. */
  span(): number;
  requestAt(event: MouseEvent): number;
}

/** A stepper that has been built, and is about to be laid out. Its `data` is kept up to date. */
export interface BuiltStepper {
  root: HTMLElement;
  data: SandboxRun;
  lanes: BuiltLane[];
  state: { slot: number; first: number; phase: number; follow: number };
  signal: AbortSignal;
  go(place: { slot?: number; phase?: number; follow?: number }): void;
  pause(): void;
}

/** Ask Python for an edit, by the name of a method in edits.py. */
export type Edit = (action: string, values?: object, gesture?: number) => void;

/** Some of the handles. */
export interface Part {
  /** The height that they add to the view, at a scale of 1. */
  height?: number;
  laidOut?(): void;
  drawn(): void;
}
