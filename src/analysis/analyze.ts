import { ScaleError, show } from "../errors.js";
import { checkFactors } from "../factors.js";
import { resolveBackend } from "../kernel/backends.js";
import { withKernel } from "../kernel/cache.js";
import type { Kernel } from "../kernel/kernel.js";
import { type Layout, loadMatrix, memoryNeed } from "../kernel/load.js";
import { storeDoubles, storeMatrix } from "../kernel/store.js";
import { checkShape } from "../matrix/check.js";
import { checkOptions } from "../option-rules.js";
import { BACKEND, BASE, isBase, log2OfBase } from "../options.js";
import { callTogether } from "../threads/team.js";
import type { Backend, Factors, Matrix, Numbers, SparseMatrix } from "../types.js";
import { conditionBounds, type LineSummary, magnitudeRange, RECORD_LENGTH, summarizeLines } from "./lines.js";
import type { Analysis, AnalyzeOptions } from "./types.js";

/** The histogram of assembly/analyze.ts has the bin for 1 in its middle. */
const BINS = 2048;

interface Measures
  extends Pick<Analysis, "numNonzeros" | "smallest" | "largest" | "objectives" | "histogram"> {
  rows: LineSummary;
  cols: LineSummary;
}

function storeLines(kernel: Kernel, count: number, factors?: Numbers): [factors: number, records: number] {
  const address = factors ? storeDoubles(kernel, factors) : kernel.allocate(8 * count);
  if (!factors) kernel.doublesAt(address, count).fill(1);
  return [address, kernel.allocate(8 * RECORD_LENGTH * count)];
}

function occupiedBins(counts: Int32Array): Analysis["histogram"] {
  const first = counts.findIndex(Boolean);
  let end = BINS;
  while (end > 0 && counts[end - 1] === 0) end--;
  return Array.from(counts.subarray(first, end), (count, k) => ({ decade: first + k - BINS / 2, count }));
}

function measure(kernel: Kernel, matrix: SparseMatrix, scaling: Factors | undefined, base: number): Measures {
  const rowArrays = storeLines(kernel, matrix.numRows, scaling?.rowFactors);
  const colArrays = storeLines(kernel, matrix.numCols, scaling?.colFactors);
  const bins = kernel.allocate(4 * BINS);
  const counts = kernel.integers.subarray(bins / 4, bins / 4 + BINS).fill(0);
  const numNonzeros = callTogether(kernel, 1, [
    ["analyze", ...rowArrays, ...colArrays, bins, log2OfBase(base)],
  ]);
  const extreme = (k: number): number =>
    numNonzeros && Math.min(Math.max(kernel.detail(k), Number.MIN_VALUE), Number.MAX_VALUE);
  return {
    numNonzeros,
    smallest: extreme(0),
    largest: extreme(1),
    objectives: { euclidean: kernel.detail(2), manhattan: kernel.detail(3), ideal: kernel.detail(4) },
    histogram: occupiedBins(counts),
    rows: summarizeLines(kernel.doublesAt(rowArrays[1], RECORD_LENGTH * matrix.numRows)),
    cols: summarizeLines(kernel.doublesAt(colArrays[1], RECORD_LENGTH * matrix.numCols)),
  };
}

function loadAndMeasure(
  matrix: SparseMatrix,
  scaling?: Factors,
  base = 2,
  backend: Backend | "auto" = "auto",
): Measures {
  const layout: Layout = matrix.symmetric ? "full" : "as-given";
  const need = memoryNeed(matrix, layout, { perEntry: 4, perLine: 8 + 8 * RECORD_LENGTH });
  return withKernel(resolveBackend(backend), need, false, (kernel) => {
    loadMatrix(kernel, storeMatrix(kernel, matrix), layout, 1);
    return measure(kernel, matrix, scaling, base);
  });
}

/** log₁₀ ‖A‖ by p, for p = 1 and ∞, and a lower bound on it for p = 2. */
export function log10Norms(matrix: Matrix): Record<number, number> {
  const { rows, cols } = loadAndMeasure(checkShape(matrix));
  return {
    1: cols.norm1.high / Math.log2(10),
    2: Math.max(rows.norm2.high, cols.norm2.high) / Math.log2(10),
    [Infinity]: rows.norm1.high / Math.log2(10),
  };
}

/** Describes the matrix, or the matrix as the scaling would leave it. Neither is changed. */
export function analyze(
  input: Matrix,
  scaling?: Factors & { base?: number },
  options: AnalyzeOptions = {},
): Analysis {
  checkOptions(options, { base: BASE, backend: BACKEND });
  const matrix = checkShape(input);
  if (scaling !== undefined) checkFactors(scaling, matrix);
  const base = options.base ?? scaling?.base ?? 2;
  if (!isBase(base)) {
    throw new ScaleError("INVALID_SCALING", `the scaling's base must be ${BASE[0]}, got ${show(base)}`);
  }
  const { numRows, numCols } = matrix;
  const { rows, cols, ...totals } = loadAndMeasure(matrix, scaling, base, options.backend);
  return {
    numRows,
    numCols,
    numEmptyRows: numRows - rows.filled,
    numEmptyCols: numCols - cols.filled,
    base,
    ...totals,
    ...magnitudeRange(rows.entries.low, rows.entries.high),
    log10ConditionLowerBounds: conditionBounds(rows, cols),
    worstRows: rows.worst,
    worstCols: cols.worst,
  };
}
