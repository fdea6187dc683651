import { ScaleError } from "../errors.js";
import type { Method, SparseMatrix } from "../types.js";
import { IDEAL, MANHATTAN } from "./exact.js";
import { GEOMETRIC } from "./geometric.js";
import { MATCHING } from "./matching.js";
import { MAX } from "./max.js";
import type { MethodSpec } from "./spec.js";

export const DEFAULT_METHOD: Method = "auto";

/** In the order of `Strategy` in assembly/methods/auto/auto.ts. */
const AUTO_STRATEGIES = [
  "left alone: scaling would gain nothing",
  "balanced the 2-norms of the symmetric lines",
  "balanced the 2-norms, then levelled the columns' 1-norms",
  "balanced the root mean squares, then levelled the rows' 2-norms",
  "balanced the root mean squares, then levelled the columns' 2-norms",
];

function requireSymmetric(matrix: SparseMatrix): void {
  if (matrix.symmetric) return;
  throw new ScaleError(
    "NOT_SYMMETRIC",
    'back-substitution needs a matrix marked symmetric: true; for this one, use the method "gauss-seidel" or "auto"',
  );
}

export const METHODS: Record<Method, MethodSpec> = {
  auto: {
    call: () => ["auto"],
    layout: "columns",
    workspace: { perEntry: 0, perLine: 88 },
    options: ["initial"],
    iterations: Infinity,
    threaded: true,
    report: (kernel) => ({ strategy: AUTO_STRATEGIES[kernel.detail(0)] }),
  },
  "gauss-seidel": {
    call: () => ["gaussSeidel"],
    layout: "as-given",
    workspace: { perEntry: 0, perLine: 48 },
    options: ["initial"],
    iterations: 3,
    threaded: true,
  },
  "back-substitution": {
    call: () => ["backSubstitution"],
    layout: "as-given",
    workspace: { perEntry: 0, perLine: 12 },
    options: [],
    iterations: 1,
    check: requireSymmetric,
  },
  "least-squares": {
    call: () => ["leastSquares"],
    layout: "as-given",
    workspace: { perEntry: 0, perLine: 56 },
    options: ["initial", "tolerance"],
    iterations: 10_000,
    tolerance: 1e-3,
    realTolerance: 1e-7,
    threaded: true,
  },
  ruiz: {
    call: ({ norm }) => ["ruiz", norm === Infinity ? 0 : norm],
    layout: "as-given",
    workspace: { perEntry: 0, perLine: 40 },
    options: ["initial", "tolerance", "norm"],
    iterations: 50,
    tolerance: 1e-2,
    realTolerance: 1e-8,
    threaded: true,
  },
  max: MAX,
  geometric: GEOMETRIC,
  matching: MATCHING,
  manhattan: MANHATTAN,
  ideal: IDEAL,
};
