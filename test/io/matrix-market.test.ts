import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readMatrixMarket, writeMatrixMarket } from "../../src/io/index.js";
import {
  denseMatrices,
  everyLayout,
  expectScaleError,
  fromEntries,
  symmetricMatrices,
} from "../support/matrices.js";
import { BANNER, doubles, entriesOf, withWarnings } from "./support.js";

/** A file from the end of its banner and its lines, which are set apart by slashes. */
const file = (kind, lines) => `%%MatrixMarket ${kind}\n${lines.replaceAll("/", "\n")}\n`;
const spelled = (matrix) =>
  entriesOf(matrix)
    .map((entry) => entry.join(" "))
    .join("/");

function toDense(matrix) {
  const dense = Array.from({ length: matrix.numRows }, () => new Array(matrix.numCols).fill(0));
  for (const [i, j, value] of entriesOf(matrix)) {
    dense[i][j] += value;
    if (matrix.symmetric && i !== j) dense[j][i] += value;
  }
  return dense;
}

describe("readMatrixMarket", () => {
  it("gives typed coordinates in the order of the file, with duplicates and zeros", () => {
    expect(readMatrixMarket(`${BANNER}2 3 3\n2 3 1.5\n1 1 0\n2 3 -4`)).toStrictEqual({
      format: "coo",
      numRows: 2,
      numCols: 3,
      rowIndices: Int32Array.of(1, 0, 1),
      colIndices: Int32Array.of(2, 0, 2),
      values: Float64Array.of(1.5, 0, -4),
    });
  });

  it.each([
    ["matrix coordinate integer general", "2 2 1/1 2 -7", "0 1 -7", {}],
    ["matrix coordinate pattern symmetric", "2 2 2/2 1/2 2", "1 0 1/1 1 1", { symmetric: true }],
    ["matrix coordinate complex general", "2 2 1/1 2 3 -4", "0 1 3 -4", {}],
    ["matrix coordinate real symmetric", "2 2 1/1 2 3", "1 0 3", { symmetric: true }],
    ["matrix coordinate real skew-symmetric", "2 2 1/1 2 3", "1 0 -3", { symmetry: "skew-symmetric" }],
    ["matrix coordinate complex skew-symmetric", "2 2 1/1 2 3 4", "1 0 -3 -4", { symmetric: true }],
    ["matrix coordinate complex symmetric", "2 2 1/1 2 3 4", "1 0 3 4", { symmetric: true }],
    ["matrix coordinate complex hermitian", "2 2 1/1 2 3 4", "1 0 3 -4", { symmetry: "hermitian" }],
    ["matrix coordinate real general", "0 0 0", "", { numRows: 0, numCols: 0 }],
    ["matrix coordinate real general", "9 9 1/3.0 2.000000e+00 5 % note", "2 1 5", {}],
    ["matrix array real general", "2 3/1/2/0/4/5/6", "0 0 1/1 0 2/1 1 4/0 2 5/1 2 6", { numCols: 3 }],
    ["matrix array real symmetric", "2 2/1/2/3", "0 0 1/1 0 2/1 1 3", { symmetric: true }],
    ["matrix array real skew-symmetric", "3 3/1/2/3", "1 0 1/2 0 2/2 1 3", { symmetric: true }],
    ["matrix array complex hermitian", "2 2/1 0/0 2/0 0", "0 0 1 0/1 0 0 2", { symmetric: true }],
    ["vector coordinate real general", "4 2/4 1.5/1 2", "3 0 1.5/0 0 2", { numRows: 4, numCols: 1 }],
    ["vector array integer general", "3/7/0/9", "0 0 7/2 0 9", { numRows: 3, numCols: 1 }],
  ])("reads %s: %s", (kind, lines, entries, fields) => {
    const [matrix, warnings] = withWarnings(readMatrixMarket, file(kind, lines));
    expect([spelled(matrix), warnings]).toEqual([entries, []]);
    expect(matrix).toMatchObject(fields);
  });

  it.each([
    ["real symmetric", "2 2 2/1 2 3/2 1 3", "1 0 3", /counted once/],
    ["real skew-symmetric", "2 2 2/1 2 -3/2 1 3", "1 0 3", /counted once/],
    ["real skew-symmetric", "2 2 2/2 1 1//2 2 3", "1 0 1/1 1 3", /^line 5: .* should be zero/],
    ["complex hermitian", "2 2 1/2 2 3 1", "1 1 3 1", /^line 3: .* should be real/],
    ["pattern general", "2 2 1/1 2 6", "0 1 1", /^line 3: .* pattern/],
  ])("warns of %s: %s", (kind, lines, entries, warning) => {
    const [matrix, warnings] = withWarnings(readMatrixMarket, file(`matrix coordinate ${kind}`, lines));
    expect([spelled(matrix), warnings]).toEqual([entries, [expect.stringMatching(warning)]]);
  });

  it.each([
    ["2 2 1/1 1 1,5", "PARSE_ERROR", /^line 3: "1,5" has a comma/],
    ["2 2 1/1;1;5", "PARSE_ERROR", /^line 3: expected row, column, value.* 1 field/],
    ["2 2 1/1 1 5 6", "PARSE_ERROR", /^line 3: .* 4 fields/],
    ["2 2 1/1 1-5", "PARSE_ERROR", /^line 3: .* 2 fields/],
    ["2 2 2/1 1 5", "PARSE_ERROR", /^line 3: too few entries.* 2.* 1/],
    ["2 2 1/1 1 5//2 2 5", "PARSE_ERROR", /^line 5: too many entries/],
    ["2 2 1/0 1 5", "INVALID_INDEX", /^line 3: row index 0 .* counts from 1/],
    ["2 2 1/1 3 5", "INVALID_INDEX", /^line 3: column index 3 is outside 1 to 2/],
    ["2 2 1/4294967297 1 5", "INVALID_INDEX", /4294967297/],
    ["2 2 1/1.5 1 5", "PARSE_ERROR", /row index must be a whole number/],
    ["2000 2 1/1.000 1 5", "PARSE_ERROR", /"1.000"/],
    ["2 2", "PARSE_ERROR", /^line 2: expected the numbers of rows, columns, entries/],
    ["2 -2 0", "PARSE_ERROR", /number of columns/],
    ["% only a comment", "PARSE_ERROR", /ends before/],
    ["3000000000 2 1/1 1 1", "TOO_LARGE", /^line 2: .* limit/],
    ["2 2 3000000000/1 1 1", "TOO_LARGE", /^line 2: .* limit/],
    ["2 2 1/1 1 \x1b[2J", "PARSE_ERROR", /"\\u\{1b\}\[2J"/],
  ])("refuses %j", (lines, code, message) => {
    expectScaleError(() => readMatrixMarket(file("matrix coordinate real general", lines)), code, message);
  });

  it.each([
    ["matrix coordinate real", "1 1 0", "PARSE_ERROR", /^line 1: .* no symmetry/],
    ["matrix sparse real general", "1 1 0", "PARSE_ERROR", /unknown format "sparse"/],
    ["matrix array pattern general", "1 1", "PARSE_ERROR", /cannot be a pattern/],
    ["vector array real symmetric", "1/1", "PARSE_ERROR", /cannot be symmetric/],
    ["matrix array real general", "2 2/1 2/3 4", "PARSE_ERROR", /^line 3: expected value/],
    ["matrix array real general", "100000 100000", "TOO_LARGE", /limit/],
    ["matrix coordinate real symmetric", "2 3 0", "PARSE_ERROR", /must be square/],
    [
      "matrix coordinate real symmetric",
      "2 2 2/2 1 3/%//1 2 4",
      "NOT_SYMMETRIC",
      /^line 6: entries \(1, 2\)/,
    ],
    ["matrix coordinate complex hermitian", "2 2 2/2 1 3 1/1 2 3 1", "NOT_SYMMETRIC", /^line 4/],
  ])("refuses %s: %s", (kind, lines, code, message) => {
    expectScaleError(() => readMatrixMarket(file(kind, lines)), code, message);
  });

  it("needs a banner", () => {
    for (const text of ["", "1 1 0\n", "%%Matrix Market\n"]) {
      expectScaleError(() => readMatrixMarket(text), "PARSE_ERROR", /^line 1: .*%%MatrixMarket/);
    }
  });

  it("allocates for the entries that are there, not for those that the header claims", () => {
    const before = process.memoryUsage().arrayBuffers;
    expectScaleError(() => readMatrixMarket(`${BANNER}9 9 250000000\n1 1 1\n`), "PARSE_ERROR", /too few/);
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(1e6);
  });
});

describe("writeMatrixMarket", () => {
  it("writes the plain format", () => {
    const text = writeMatrixMarket([
      [1.5, 0],
      [-1e-7, 2],
    ]);
    expect(text).toBe(`${BANNER}2 2 3\n1 1 1.5\n2 1 -1e-7\n2 2 2\n`);
  });

  it.each(["coordinate", "array"])("keeps every bit in the %s format", (format) => {
    const nonZero = doubles.filter((value) => !Object.is(value, 0));
    const property = fc.property(fc.array(fc.tuple(nonZero, doubles)), fc.boolean(), (pairs, isComplex) => {
      const matrix = fromEntries(
        "coo",
        pairs.length,
        1,
        pairs.map(([value], i) => [i, 0, value]),
      );
      if (isComplex) matrix.imaginary = Float64Array.from(pairs, (pair) => pair[1]);
      expect(readMatrixMarket(writeMatrixMarket(matrix, { format }))).toEqual(matrix);
    });
    fc.assert(property);
  });

  it.each([false, true])("takes every layout and leaves it unchanged (symmetric: %s)", (isSymmetric) => {
    const property = fc.property(isSymmetric ? symmetricMatrices(5) : denseMatrices(5), (dense) => {
      for (const matrix of everyLayout(dense, isSymmetric)) {
        const before = structuredClone(matrix);
        for (const format of ["coordinate", "array"]) {
          const text = writeMatrixMarket(matrix, { format });
          const [read, warnings] = withWarnings(readMatrixMarket, text);
          expect([toDense(read), warnings, read.symmetric ?? false]).toEqual([dense, [], isSymmetric]);
          const lines = text
            .split("\n")
            .slice(2, -1)
            .map((line) => line.split(" ").map(Number));
          if (isSymmetric && format === "coordinate") expect(lines.filter(([i, j]) => i < j)).toEqual([]);
        }
        expect(matrix).toEqual(before);
      }
    });
    fc.assert(property, { numRuns: 25 });
  });

  it.each([
    ["skew-symmetric", undefined, "real skew-symmetric", "2 1 -3"],
    ["hermitian", [4], "complex hermitian", "2 1 3 -4"],
    ["hermitian", undefined, "real symmetric", "2 1 3"],
  ])("mirrors a %s upper triangle", (symmetry, imaginary, kind, entry) => {
    const matrix = fromEntries("csr", 2, 2, [[0, 1, 3]], { symmetric: true, symmetry, imaginary });
    expect(writeMatrixMarket(matrix)).toBe(file(`matrix coordinate ${kind}`, `2 2 1/${entry}`));
  });

  it("refuses what no valid file holds", () => {
    const write = (entries, extra, options) => () =>
      writeMatrixMarket(fromEntries("coo", 2, 2, entries, extra), options);
    const array = { format: "array" };
    const huge = [0, 0, 1e308];
    expectScaleError(write([[0, 2, 1]]), "INVALID_INDEX", /colIndices\[0\]/);
    expectScaleError(write([[0, 1, Number.NaN]]), "INVALID_VALUE", /NaN/);
    expectScaleError(
      write(
        [
          [0, 1, 1],
          [1, 0, 2],
        ],
        { symmetric: true },
      ),
      "NOT_SYMMETRIC",
      /row 0, column 1/,
    );
    expectScaleError(write([huge, huge], {}, array), "OVERFLOW", /row 0, column 0/);
    const skew = { symmetric: true, symmetry: "skew-symmetric" };
    expectScaleError(write([[1, 1, 1]], skew, array), "NOT_SYMMETRIC", /diagonal entry in row 1/);
    expectScaleError(write([], { numRows: 1e5, numCols: 1e5 }, array), "TOO_LARGE", /limit/);
    expectScaleError(write([], {}, { format: "dense" }), "INVALID_OPTION", /"dense"/);
    expectScaleError(write([], {}, { gzip: true }), "INVALID_OPTION", /unknown option "gzip"/);
  });
});
