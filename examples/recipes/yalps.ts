// YALPS takes numbers below 1e-8 for zero, so it overlooks a constraint written in small units.
import { type Model, scaleModel, unscaleSolution } from "sparse-scale";
import { solve } from "yalps";

/** YALPS has no bounds: every variable runs from 0 up. */
function solveWithYalps(model: Model & { matrix: number[][] }): {
  colValue: number[];
  objectiveValue: number;
} {
  const constraints = model.matrix.map(
    (_, i) => [`row ${i}`, { min: model.rowLower[i], max: model.rowUpper[i] }] as const,
  );
  const variables = Array.from(model.colCost, (cost, j) => {
    const entries = model.matrix.map((row, i) => [`row ${i}`, row[j]]);
    return [j, Object.fromEntries([["cost", cost], ...entries])] as const;
  });
  const direction = model.sense === -1 ? "maximize" : "minimize";
  const found = solve(
    { direction, objective: "cost", constraints, variables },
    { includeZeroVariables: true },
  );
  if (found.status !== "optimal") throw new Error(`YALPS ended with the status ${found.status}`);
  return { colValue: found.variables.map(([, value]) => value), objectiveValue: found.result };
}

// Two products share 100 hours, and may give off 180 micrograms of mercury, which is counted in kilograms.
const original = {
  numCols: 2,
  numRows: 2,
  sense: -1 as const,
  colCost: [5, 3],
  colLower: [0, 0],
  colUpper: [Infinity, Infinity],
  matrix: [
    [1, 1],
    [2e-9, 1e-9],
  ],
  rowLower: [-Infinity, -Infinity],
  rowUpper: [100, 180e-9],
};

const { model, scaling } = scaleModel(original);
const solution = unscaleSolution(solveWithYalps(model), scaling);
console.log("as given", solveWithYalps(original).objectiveValue.toFixed(2));
console.log("scaled", solution.objectiveValue.toFixed(2));
console.log("amounts", solution.colValue.map((value) => value.toFixed(2)).join(" "));
