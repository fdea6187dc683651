import type { Matrix, Numbers } from "../types.js";

/** The quadratic term ½ xᵀQx of the objective, in compressed columns. */
export interface Hessian {
  /** `triangular` stores the lower triangle, `square` both. */
  format: "triangular" | "square";
  dimension: number;
  starts: Numbers;
  indices: Numbers;
  values: Numbers;
}

/** An LP, MIP or QP, with the field names of the npm package `highs`. */
export interface Model {
  numCols: number;
  numRows: number;
  /** 1 minimises, -1 maximises. Default: 1. */
  sense?: 1 | -1;
  /** The objective's constant. */
  offset?: number;
  colCost: Numbers;
  colLower: Numbers;
  colUpper: Numbers;
  rowLower: Numbers;
  rowUpper: Numbers;
  matrix: Matrix;
  hessian?: Hessian;
  /** Per column: 0 continuous, 1 integer, 2 semi-continuous, 3 semi-integer, 4 implicit integer. */
  integrality?: Numbers;
  colNames?: readonly string[];
  rowNames?: readonly string[];
  modelName?: string;
  /** The name of the objective row in an MPS file. */
  objectiveName?: string;
}

/** Any part may be missing. */
export interface Solution {
  colValue?: Numbers;
  rowValue?: Numbers;
  colDual?: Numbers;
  rowDual?: Numbers;
  objectiveValue?: number;
}
