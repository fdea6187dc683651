// What a scaling does to each row and column of a dense matrix.
import { scaledDense, transpose } from "./matrices.js";

/** The magnitudes in each scaled row, then in each scaled column. */
export function scaledLines(dense, scaling) {
  const scaled = scaledDense(dense, scaling);
  return [...scaled, ...transpose(scaled)].map((line) => line.filter((value) => value !== 0).map(Math.abs));
}

/** The largest magnitude of each scaled line that has entries, but for the lines in `skipped`. */
export function lineMaxima(dense, scaling, skipped = []) {
  return scaledLines(dense, scaling)
    .filter((line, k) => line.length > 0 && !skipped.includes(k))
    .map((line) => Math.max(...line));
}
