// Scale, write, solve, unscale: the same objective, and a feasible point in the original units.
import { largestViolations, type Numbers, scaleModel, unscaleSolution } from "sparse-scale";
import { type ParsedModel, writeMps } from "sparse-scale/io";
import {
  type Case,
  type Outcome,
  objectiveError,
  printHeader,
  printRow,
  reachesOptimum,
  type Solve,
} from "./models-solver.js";

const FEASIBILITY_TOLERANCE = 1e-6;

/** A violation counts relative to the largest term of its row, or to its column's value, where that is above 1. */
function violations(model: ParsedModel, colValue: Numbers): { absolute: number; relative: number } {
  const { starts, indices, values } = model.matrix;
  const largestTerms = new Float64Array(model.numRows);
  for (let j = 0; j < model.numCols; j++) {
    for (let p = starts[j]; p < starts[j + 1]; p++) {
      largestTerms[indices[p]] = Math.max(largestTerms[indices[p]], Math.abs(values[p] * colValue[j]));
    }
  }
  const all = largestViolations(model, { colValue }, { count: Infinity });
  const relative = all.reduce((worst, { kind, index, amount, value }) => {
    const size = kind === "row" ? largestTerms[index] : kind === "bound" ? Math.abs(value) : 1;
    return Math.max(worst, amount / Math.max(1, size));
  }, 0);
  return { absolute: all[0]?.amount ?? 0, relative };
}

function roundTrip({ name, model: original }: Case, reference: Outcome, solve: Solve): boolean {
  const { model, scaling } = scaleModel(original);
  const outcome = solve(writeMps(model));
  const { colValue, objectiveValue } = outcome.solution;
  if (!colValue) {
    printRow(name, "not solved", "", "", "", "FAILED");
    return false;
  }
  const solution = unscaleSolution({ colValue, objectiveValue }, scaling);
  const found = { ...outcome, solution };
  const { absolute, relative } = violations(original, solution.colValue);
  const asGiven = violations(original, reference.solution.colValue ?? []).absolute;
  const holds = reachesOptimum(found, reference) && relative <= FEASIBILITY_TOLERANCE;
  const figures = [objectiveError(found, reference), relative, absolute, asGiven];
  printRow(name, ...figures.map((figure) => figure.toExponential(0)), holds ? "ok" : "FAILED");
  return holds;
}

/** True if every model holds. */
export function benchRoundTrip(references: Map<Case, Outcome>, solve: Solve): boolean {
  printHeader(
    "round trip",
    "objective error",
    "violation, relative",
    "absolute",
    "absolute without scaling",
    "",
  );
  const passed = [...references].filter(([one, reference]) => roundTrip(one, reference, solve)).length;
  console.log(`\n${passed} of ${references.size} models reach the same objective and are feasible.\n`);
  return passed === references.size;
}
