import type { MethodSpec } from "./spec.js";

export const MATCHING: MethodSpec = {
  call: () => ["matching"],
  layout: "full",
  workspace: { perEntry: 8, perLine: 104 },
  options: [],
  iterations: 1,
  report: (kernel, { numRows }) => ({
    structuralRank: kernel.detail(0),
    matching: kernel.copyIntegers(kernel.detail(1), numRows),
  }),
};
