import {
  applyScaling,
  type Matrix,
  prepare,
  ScaleError,
  type Scaling,
  scale,
  scaleAsync,
} from "sparse-scale";

const matrix: Matrix = [[1]];
export const scaling: Scaling = scale(matrix, { method: "ruiz" });
export const later: Promise<Scaling> = scaleAsync(matrix, { onProgress: (fraction) => fraction.toFixed(2) });
export const scaled: Matrix = applyScaling(matrix, scaling);
export const values: Float64Array = prepare(matrix).values;
export const isFull = (error: unknown): boolean => error instanceof ScaleError && error.code === "QUEUE_FULL";

// @ts-expect-error The types must be real, not `any`.
scale(matrix, { method: "best" });
