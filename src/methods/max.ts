import type { MethodSpec } from "./spec.js";

export const MAX: MethodSpec = {
  call: () => ["maxScaling"],
  layout: "as-given",
  workspace: { perEntry: 0, perLine: 8 },
  options: [],
  iterations: 1,
};
