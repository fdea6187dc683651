// The two metrics that assembly/exact minimises. The Manhattan one is the ideal one for a range that is a
// single point.
import type { Kernel } from "../kernel/kernel.js";
import type { Scaling } from "../types.js";
import type { MethodSpec } from "./spec.js";

function reportBounds(kernel: Kernel): Partial<Scaling> {
  return { objective: kernel.detail(0), lowerBound: kernel.detail(1) };
}

export const MANHATTAN: MethodSpec = {
  call: ({ base }) => ["minimizePenalty", Math.sqrt(1 / base), Math.sqrt(1 / base), 1],
  layout: "full",
  workspace: { perEntry: 64, perLine: 88 },
  options: ["initial"],
  iterations: Infinity,
  report: reportBounds,
};

export const IDEAL: MethodSpec = {
  ...MANHATTAN,
  call: ({ range, gamma }) => ["minimizePenalty", range[0], range[1], gamma],
  options: ["initial", "range", "gamma"],
};
