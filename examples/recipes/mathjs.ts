// Solve A x = b with a mathjs sparse matrix, whose storage is compressed columns.
import { flatten, lusolve, type Matrix as MathMatrix, matrix, reviver, sparse } from "mathjs";
import { applyScaling, type CompressedMatrix, scale, scaleRhs, unscaleVector } from "sparse-scale";

function fromMathjs(sparseMatrix: MathMatrix): CompressedMatrix {
  const { size, ptr, index, values } = sparseMatrix.toJSON();
  return { format: "csc", numRows: size[0], numCols: size[1], starts: ptr, indices: index, values };
}

function toMathjs({ numRows, numCols, starts, indices, values }: CompressedMatrix): MathMatrix {
  const json = { mathjs: "SparseMatrix", size: [numRows, numCols], ptr: starts, index: indices, values };
  return JSON.parse(JSON.stringify(json), reviver);
}

// The solution is (1, 2, 3). The first equation's units make its smallest entry look like a good pivot.
const A = sparse([
  [3, 1e15, 2e15],
  [1, 0.7, 0],
  [1, 0, 0.1],
]);
const b = [8e15 + 3, 2.4, 1.3];

function solve(system: MathMatrix, rhs: number[]): number[] {
  return flatten(lusolve(system, matrix(rhs), 0, 1)).toArray() as number[];
}

// `fromMathjs` shares the arrays of A. Neither call changes them.
const columns = fromMathjs(A);
const scaling = scale(columns);
const y = solve(toMathjs(applyScaling(columns, scaling)), Array.from(scaleRhs(b, scaling)));
console.log(
  "as given",
  solve(A, b)
    .map((value) => value.toFixed(6))
    .join(" "),
);
console.log(
  "scaled",
  Array.from(unscaleVector(y, scaling))
    .map((value) => value.toFixed(6))
    .join(" "),
);
