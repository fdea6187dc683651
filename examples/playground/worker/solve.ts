// Runs one method, and times it.
import { type Method, type Scaling, scale, scaleAsync, scaleModel } from "sparse-scale";
import type { ParsedModel } from "sparse-scale/io";
import { mayTakeLong } from "../methods.js";
import type { OnProgress } from "../protocol.js";
import type { Problem } from "./problem.js";

export interface Solved {
  scaling: Scaling;
  /** The scaled model, if the problem is a model. */
  model?: ParsedModel;
  milliseconds: number;
}

/** A short run mostly measures the engine warming up, so it is repeated within these limits. */
const MOST_RUNS = 5;
const REPEAT_WITHIN_MS = 100;

export async function solve(
  { matrix, model }: Problem,
  options: { method: Method; base: number },
  onProgress: OnProgress,
): Promise<Solved> {
  const step = `Running ${options.method}`;
  const run = async (): Promise<Omit<Solved, "milliseconds">> => {
    if (model) return scaleModel(model, options);
    if (!mayTakeLong(options.method, matrix.values.length)) return { scaling: scale(matrix, options) };
    // This form tells how far it is, for the price of a copy, which a long run does not feel.
    const tell = (fraction: number): void => onProgress({ step, fraction });
    return { scaling: await scaleAsync(matrix, { ...options, onProgress: tell }) };
  };
  onProgress({ step });
  const began = performance.now();
  let milliseconds = Infinity;
  for (let runs = 1; ; runs++) {
    const start = performance.now();
    const result = await run();
    const end = performance.now();
    milliseconds = Math.min(milliseconds, end - start);
    if (runs === MOST_RUNS || end - began > REPEAT_WITHIN_MS) return { ...result, milliseconds };
  }
}
