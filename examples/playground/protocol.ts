// What the page and its worker say to each other. Every magnitude is given as its logarithm to base 10.
import type { Analysis, Method, ScaleErrorCode } from "sparse-scale";

export type Example = "saddle" | "brewery" | "network";

/** What is being looked at. Every request repeats it, so a new worker can take over after a cancel. */
export interface Subject {
  /** Equal for equal sources, since a File is a new object on each arrival. */
  id: number;
  name: string;
  source: File | Example;
  base: number;
}

export interface Grid {
  /** In cells. */
  width: number;
  height: number;
  /** The width over the height at which to draw it. */
  shape: number;
}

/** The extremes of each cell, row by row. An empty cell has infinite ones. */
export interface Picture extends Grid {
  smallest: Float32Array;
  largest: Float32Array;
}

/** `counts[k]` entries lie in the bin that begins at `(first + k) * binWidth`. The target is whole bins. */
export interface Histogram {
  binWidth: number;
  first: number;
  counts: number[];
  inTarget: number;
}

export type NamedLine = Analysis["worstRows"][number] & { name: string };

/** A matrix as it is, or as a scaling leaves it. */
export interface View {
  analysis: Analysis;
  picture: Picture;
  histogram: Histogram;
  worstRows: NamedLine[];
  worstCols: NamedLine[];
}

export interface Overview {
  /** Such as "symmetric matrix". */
  kind: string;
  isModel: boolean;
  numIntegerCols: number;
  warnings: string[];
  view: View;
}

export interface Outcome {
  milliseconds: number;
  iterations: number;
  converged: boolean;
  backend: string;
  strategy?: string;
  view: View;
}

export interface Download {
  method: Method;
  what: "scaled" | "factors";
  gzip: boolean;
}

export interface Written {
  blob: Blob;
  warnings: string[];
}

export interface Tasks {
  open(): Overview;
  solve(method: Method): Outcome;
  write(download: Download): Written;
}

export type Request = {
  [Task in keyof Tasks]: { subject: Subject; task: Task; details: Parameters<Tasks[Task]> };
}[keyof Tasks];

export interface Progress {
  /** Changes seldom enough to be read aloud. */
  step: string;
  /** Missing if the end is not known. */
  fraction?: number;
  bytes?: number;
}

export type OnProgress = (progress: Progress) => void;

export interface Failure {
  code?: ScaleErrorCode;
  message: string;
}

export type Reply = { progress: Progress } | { result: unknown } | { failure: Failure };
