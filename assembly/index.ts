// What the wrapper calls.

export { analyze } from "./analyze";
export { applyToColumns, applyToTriplets } from "./apply";
export { computeFactors } from "./core/factors";
export { setSettings, setSide } from "./core/job";
export { mark, setWorkspace } from "./core/memory";
export { joinTeam } from "./core/team";
export { minimizePenalty } from "./exact/index";
export { collect, expandStarts, unfold } from "./input/collect";
export {
  inspect,
  inspectPattern,
  inspectValues,
  recallPattern,
  rememberPattern,
  setMatrix,
} from "./input/inspect";
export { tidy } from "./input/tidy";
export { auto } from "./methods/auto/auto";
export { backSubstitution } from "./methods/back-substitution";
export { gaussSeidel } from "./methods/gauss-seidel";
export { geometric } from "./methods/geometric";
export { leastSquares } from "./methods/least-squares";
export { matching } from "./methods/matching";
export { maxScaling } from "./methods/max";
export { ruiz } from "./methods/ruiz";
