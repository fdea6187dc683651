import fc from "fast-check";
import { expect, test } from "vitest";
import { largestViolations, scaleModel, scaleSolution, unscaleSolution } from "../../src/index.js";
import { denseOf, hessianOf, modelOf, solvableModels, solve } from "./models.js";

const OPTIMAL = 7;
const dot = (a, b) => Array.from(a).reduce((sum, value, k) => sum + value * b[k], 0);

/** A multiplier pushes only against the bound that the value sits on. */
function expectComplementary(value, lower, upper, dual) {
  expect(value).toBeGreaterThan(lower - 1e-5);
  expect(value).toBeLessThan(upper + 1e-5);
  if (Math.abs(dual) > 1e-4) expect(value).toBeCloseTo(dual > 0 ? lower : upper, 4);
}

/** The Karush-Kuhn-Tucker conditions, by literal loops. */
function expectOptimal(model, { colValue: x, rowValue, colDual, rowDual, objectiveValue }, curvature) {
  const A = denseOf(model.matrix);
  const Qx = Array.from(x, (_, j) => (curvature ? dot(curvature[j], x) : 0));
  expect(objectiveValue).toBeCloseTo(model.offset + dot(model.colCost, x) + dot(Qx, x) / 2, 4);
  for (const [i, row] of A.entries()) {
    expect(rowValue[i]).toBeCloseTo(dot(row, x), 4);
    expectComplementary(rowValue[i], model.rowLower[i], model.rowUpper[i], model.sense * rowDual[i]);
  }
  for (let j = 0; j < model.numCols; j++) {
    const priced = dot(
      A.map((row) => row[j]),
      rowDual,
    );
    expect(colDual[j]).toBeCloseTo(model.colCost[j] + Qx[j] - priced, 3);
    expectComplementary(x[j], model.colLower[j], model.colUpper[j], model.sense * colDual[j]);
  }
}

test("an LP's unscaled solution meets the optimality conditions", () => {
  const options = fc.constantFrom({}, { objective: true }, { base: 10, objective: true }, { round: false });
  fc.assert(
    fc.property(solvableModels(2), options, ({ clean, model, rowUnits: r, colUnits: c }, chosen) => {
      const scaled = scaleModel(model, chosen);
      const solution = unscaleSolution(solve(scaled.model, { presolve: "off" }), scaled.scaling);
      expect(solution.status).toBe(OPTIMAL);
      // In the clean units, one tolerance suits every line.
      expectOptimal(clean, {
        objectiveValue: solution.objectiveValue,
        colValue: solution.colValue.map((value, j) => value * c[j]),
        colDual: solution.colDual.map((value, j) => value / c[j]),
        rowValue: solution.rowValue.map((value, i) => value / r[i]),
        rowDual: solution.rowDual.map((value, i) => value * r[i]),
      });
    }),
    { numRuns: 60 },
  );
});

test.each([
  ["triangular", 1],
  ["square", 1],
  ["triangular", -1],
])("so does a QP's, with a %s Hessian and the sense %d", (format, sense) => {
  const curvature = [
    [200, 3, 0],
    [3, 0.5, 0],
    [0, 0, 0.02],
  ].map((row) => row.map((q) => sense * q));
  const original = modelOf(
    [
      [300, 20, 1],
      [0.1, 0, 0.004],
    ],
    {
      sense,
      offset: -2,
      colCost: [-400, -30, -2].map((cost) => sense * cost),
      colUpper: [10, 10, 500],
      rowUpper: [600, 0.3],
      hessian: hessianOf(curvature, format),
    },
  );
  const { model, scaling } = scaleModel(original, { objective: true });
  const solution = unscaleSolution(solve(model, { qp_regularization_value: 0 }), scaling);
  expect(solution.rowDual.some(Boolean)).toBe(true);
  expectOptimal(original, solution, curvature);
});

test("a MIP keeps its optimum", () => {
  fc.assert(
    fc.property(solvableModels(2), ({ clean, model, colUnits }) => {
      const integrality = colUnits.map((unit) => Number(unit === 1));
      const scaled = scaleModel({ ...model, integrality });
      const solution = unscaleSolution(solve(scaled.model), scaled.scaling);
      expect(solution.objectiveValue).toBeCloseTo(solve({ ...clean, integrality }).objectiveValue, 3);
      expect(largestViolations({ ...model, integrality }, solution, { tolerance: 1e-3 })).toEqual([]);
    }),
    { numRuns: 25 },
  );
});

test("free rows, empty lines, fixed and semi-continuous columns survive", () => {
  const original = modelOf(
    [
      [1e3, 2e-2, 5, 0],
      [7e4, 1, 1, 0],
      [0, 0, 0, 0],
    ],
    {
      sense: -1,
      colCost: [1e3, 1e-2, 1, 2],
      integrality: [2, 0, 0, 0],
      colLower: [0.5, 0, 4, 0],
      colUpper: [2, 1e30, 4, 3],
      rowUpper: [420, Infinity, 0],
    },
  );
  const { model, scaling } = scaleModel(original);
  const { colValue, objectiveValue } = unscaleSolution(solve(model), scaling);
  expect(Array.from(colValue)).toEqual([0, 2e4, 4, 3].map((value) => expect.closeTo(value, 6)));
  expect(objectiveValue).toBeCloseTo(210, 6);
});

test("a small cost beside a huge entry still counts", () => {
  const original = modelOf([[1e12]], { sense: -1, colCost: [0.01], colUpper: [Infinity], rowUpper: [3e12] });
  const { model, scaling } = scaleModel(original);
  expect(unscaleSolution(solve(model, { presolve: "off" }), scaling).colValue[0]).toBeCloseTo(3, 9);
});

test("a scaled starting point is the same point of the scaled model, and maps back exactly", () => {
  const original = modelOf(
    [
      [1e3, 2e-2],
      [7e4, 1],
    ],
    { colCost: [300, 500] },
  );
  const { model, scaling } = scaleModel(original, { objective: true });
  const start = {
    colValue: [0.3, 7],
    rowDual: Float64Array.of(1, 3),
    colDual: [2, 5],
    rowValue: [1, 1],
    objectiveValue: 3590,
  };
  const scaled = scaleSolution(start, scaling);
  expect(dot(model.colCost, scaled.colValue)).toBe(scaled.objectiveValue);
  expect(dot(denseOf(model.matrix)[0], scaled.colValue)).toBe(300.14 * scaling.rowFactors[0]);
  expect(unscaleSolution(scaled, scaling)).toEqual(start);
});

test("violations are named, in the original units, largest first", () => {
  const model = modelOf(
    [
      [1, 1, 0, 0],
      [0, 0, 0, 1e20],
    ],
    {
      rowNames: ["cap", "free"],
      colNames: ["x", "n", "semi", "off"],
      integrality: [0, 1, 2, 2],
      colLower: [0, 0, 5, 5],
      rowUpper: [1, 1e20],
    },
  );
  const solution = { colValue: [12, 1.25, 1, 0] };
  expect(largestViolations(model, solution)).toEqual([
    { kind: "row", index: 0, name: "cap", value: 13.25, nearest: 1, amount: 12.25 },
    { kind: "bound", index: 0, name: "x", value: 12, nearest: 10, amount: 2 },
    { kind: "bound", index: 2, name: "semi", value: 1, nearest: 0, amount: 1 },
    { kind: "integrality", index: 1, name: "n", value: 1.25, nearest: 1, amount: 0.25 },
  ]);
  expect(largestViolations(model, solution, { count: 1 })).toHaveLength(1);
  expect(largestViolations(model, solution, { tolerance: 1 })).toHaveLength(2);
  expect(largestViolations(model, { colValue: [0, 1, 0, 6] })).toEqual([]);
});
