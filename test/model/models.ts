// Models to test with, and HiGHS to solve them.
import fc from "fast-check";
import loadHighs from "highs";
import { sparse } from "../support/matrices.js";

export const highs = await loadHighs();

/** Costs of 1, columns from 0 to 10 and rows up to 1, unless `fields` says otherwise. */
export function modelOf(dense, fields = {}) {
  const [numRows, numCols] = [dense.length, dense[0].length];
  return {
    numRows,
    numCols,
    matrix: sparse(dense),
    colCost: Array(numCols).fill(1),
    colLower: Array(numCols).fill(0),
    colUpper: Array(numCols).fill(10),
    rowLower: Array(numRows).fill(-Infinity),
    rowUpper: Array(numRows).fill(1),
    ...fields,
  };
}

/** Of compressed columns. */
export function denseOf({ starts, indices, values, dimension, numRows = dimension, numCols = dimension }) {
  const dense = Array.from({ length: numRows }, () => Array(numCols).fill(0));
  for (let j = 0; j < numCols; j++) {
    for (let p = starts[j]; p < starts[j + 1]; p++) dense[indices[p]][j] += values[p];
  }
  return dense;
}

export function hessianOf(dense, format = "triangular") {
  const stored = dense.map((row, i) => row.map((value, j) => (format === "square" || j <= i ? value : 0)));
  const { starts, indices, values } = sparse(stored);
  return { format, dimension: dense.length, starts, indices, values };
}

export function magnitudesOf(matrix) {
  return Array.from(matrix.values, Math.abs).filter(Boolean);
}

export function spreadOf(magnitudes) {
  return Math.max(...magnitudes) / Math.min(...magnitudes);
}

export function withSolved(model, read, options = {}) {
  return highs.withModel((solver) => {
    solver.options.set({ output_flag: false, mip_rel_gap: 0, ...options });
    if (typeof model === "string") solver.readModel({ format: "mps", data: model });
    else solver.passModel(model);
    solver.run();
    return read(solver);
  });
}

export function solve(model, options = {}) {
  const read = (solver) => ({
    ...solver.getSolution(),
    objectiveValue: solver.getObjectiveValue(),
    status: solver.getModelStatus(),
  });
  return withSolved(model, read, options);
}

const whole = (min, max, length) =>
  fc.array(fc.integer({ min, max }), { minLength: length, maxLength: length });

/** Bounded and feasible, with small whole numbers, and with units to put it in: powers of ten for each line. */
export function solvableModels(decades = 3) {
  return fc
    .tuple(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 6 }))
    .chain(([m, n]) =>
      fc.record({
        dense: fc.array(whole(-4, 4, n), { minLength: m, maxLength: m }),
        point: whole(0, 5, n),
        costs: whole(-9, 9, n),
        slacks: whole(0, 3, m),
        sense: fc.constantFrom(1, -1),
        rowDecades: whole(-decades, decades, m),
        colDecades: whole(-decades, decades, n),
      }),
    )
    .map(({ dense, point, costs, slacks, sense, rowDecades, colDecades }) => {
      const activities = dense.map((row) => row.reduce((sum, value, j) => sum + value * point[j], 0));
      const inUnits = (r, c) =>
        modelOf(
          dense.map((row, i) => row.map((value, j) => r[i] * value * c[j])),
          {
            sense,
            offset: 7,
            colCost: costs.map((cost, j) => cost * c[j]),
            colLower: c.map((unit) => -1 / unit),
            colUpper: c.map((unit) => 6 / unit),
            rowLower: activities.map((value, i) =>
              slacks[i] === 3 ? -Infinity : r[i] * (value - slacks[i]),
            ),
            rowUpper: activities.map((value, i) => r[i] * (value + slacks[i])),
          },
        );
      const [rowUnits, colUnits] = [rowDecades, colDecades].map((list) => list.map((k) => 10 ** k));
      const ones = (list) => list.map(() => 1);
      return {
        clean: inUnits(ones(rowUnits), ones(colUnits)),
        model: inUnits(rowUnits, colUnits),
        rowUnits,
        colUnits,
      };
    });
}
