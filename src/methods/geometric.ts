import type { MethodSpec } from "./spec.js";

export const GEOMETRIC: MethodSpec = {
  call: () => ["geometric"],
  layout: "as-given",
  workspace: { perEntry: 8, perLine: 16 },
  options: ["initial", "tolerance"],
  iterations: 100,
  tolerance: 0.1,
};
