// Gives each line the largest factor that keeps its entries at most 1, given the other lines. Products are
// taken as they come: one that overflows or underflows asks for a factor past the limit anyway.
import {
  binaryExponent,
  firstLane,
  larger,
  loadOne,
  magnitude,
  multiply,
  powerOfTwo,
  splat,
  storeOne,
} from "lanes";
import { cols, matrix, outcome, rows, Side, settings } from "../core/job";
import { exp2, log2 } from "../core/math";
import { allocate, Doubles } from "../core/memory";

/** The size of a line without entries. */
const EMPTY: f64 = -1;
const NO_DIAGONAL: i32 = -1;
const JUST_BELOW_ONE: f64 = 1 - f64.EPSILON / 2;
/** Covers the error of a logarithm, so that an exponent that should be whole is not rounded down. */
const MARGIN: f64 = 1e-11;
const TWO_TO_64: f64 = 4294967296.0 * 4294967296.0;

/** Raised when a line does not get the factor it asks for, so that the others are fitted again. */
let passes = 0;
/** In the last pass, such a line was not pinned. */
let fellShort = false;
/** The magnitude of the entry that `gather` last left out. */
let diagonalSize: f64 = EMPTY;

function fill(array: Doubles, count: i32, value: f64): void {
  for (let k = 0; k < count; k++) array[k] = value;
}

/** The largest entry of column j, scaled by the rows' factors, leaving out row `diagonal`. */
function gather(j: i32, diagonal: i32): f64 {
  const indices = matrix.indices;
  const values = matrix.values;
  const factors = rows.factors;
  let size = splat(EMPTY);
  for (let p = matrix.starts[j], end = matrix.starts[j + 1]; p < end; p++) {
    const i = indices[p];
    if (i === diagonal) diagonalSize = abs(values[p]);
    else size = larger(size, multiply(magnitude(loadOne(values.address(p))), loadOne(factors.address(i))));
  }
  return firstLane(size);
}

/** Raises the rows' sizes to the entries of some columns, scaled by the columns' factors, but for a symmetric diagonal. */
function scatter(first: i32, last: i32, sizes: Doubles): void {
  const starts = matrix.starts;
  const indices = matrix.indices;
  const values = matrix.values;
  for (let j = first, p = starts[first]; j < last; j++) {
    const factor = loadOne(cols.factors.address(j));
    const diagonal = matrix.symmetric ? j : NO_DIAGONAL;
    for (const end = starts[j + 1]; p < end; p++) {
      if (indices[p] === diagonal) continue;
      const size = sizes.address(indices[p]);
      storeOne(size, larger(multiply(magnitude(loadOne(values.address(p))), factor), loadOne(size)));
    }
  }
}

function isExact(): bool {
  return settings.round && !settings.decimal;
}

/** log₂ of a size. For exact factors it is rounded up by its bits, which tell 1 + ε from 1 at any scale. */
function bitsOf(size: f64): f64 {
  if (!isExact()) return log2(size < f64.MAX_VALUE ? size : f64.MAX_VALUE);
  const isTiny = size < 1 / TWO_TO_64;
  const below = (isTiny ? size * TWO_TO_64 : size) * JUST_BELOW_ONE;
  return firstLane(binaryExponent(splat(below))) + (isTiny ? -63 : 1);
}

/** Sets an exponent and its factor: rounded down if the settings round, and within the line's limits. */
export function setExponent(side: Side, k: i32, real: f64): void {
  const wanted = settings.round ? floor(real + MARGIN) : real + 0;
  const exponent = side.clamp(k, wanted);
  if (exponent !== wanted) {
    // Lines that give way to this one in the second pass leave room for their neighbours in a third.
    passes = matrix.symmetric ? 3 : 2;
    if (!side.isPinned(k) && abs(exponent - wanted) > MARGIN) fellShort = true;
  }
  const bits = exponent * settings.log2Base;
  side.exponents[k] = exponent;
  side.factors[k] = isExact() ? firstLane(powerOfTwo(splat(bits))) : exp2(max(bits, -1022));
}

function fitLine(side: Side, k: i32, size: f64): void {
  setExponent(side, k, size === EMPTY ? 0 : -bitsOf(size) / settings.log2Base);
}

function fitSide(side: Side, sizes: Doubles): void {
  if (side === rows) {
    fill(sizes, side.count, EMPTY);
    scatter(0, matrix.numCols, sizes);
  }
  for (let k = 0; k < side.count; k++) fitLine(side, k, side === rows ? sizes[k] : gather(k, NO_DIAGONAL));
}

/**
 * Bunch's pass: each line in turn, given the current factors of the others, where 0 stands for a line that
 * is still to come. A stored triangle has half of each line in other columns, and that half is scattered.
 */
function fitInTurn(sizes: Doubles, isFirstPass: bool): void {
  const order = matrix.numCols;
  fill(sizes, order, EMPTY);
  if (matrix.upper) scatter(0, order, sizes);
  for (let j = 0; j < order; j++) {
    diagonalSize = EMPTY;
    const size = max(gather(j, j), sizes[j]);
    if (diagonalSize !== EMPTY) {
      // The diagonal entry takes the factor twice.
      const bits = bitsOf(diagonalSize) / 2;
      setExponent(rows, j, -(size > 0 ? max(bits, bitsOf(size)) : bits) / settings.log2Base);
    } else if (size === 0 && isFirstPass) {
      // All its entries lie in lines to come. They are fitted to the factor 1, and then it is fitted to them.
      setExponent(rows, j, 0);
      passes = max(passes, 2);
    } else fitLine(rows, j, size);
    if (!matrix.upper) scatter(j, j + 1, sizes);
  }
}

/**
 * Fits the side `first` to the current factors of the other, and then the other; or each line of a symmetric
 * matrix. Returns false if a limit kept a free line from its factor.
 */
export function fitLines(first: Side, fewestPasses: i32): bool {
  const sizes = allocate<f64>(matrix.numRows);
  passes = fewestPasses;
  for (let pass = 0; pass < passes; pass++) {
    fellShort = false;
    if (matrix.symmetric) fitInTurn(sizes, pass === 0);
    else {
      fitSide(first, sizes);
      fitSide(first === rows ? cols : rows, sizes);
    }
  }
  return !fellShort;
}

/** The factor with which `fitLines` should find a line of a symmetric matrix that has none yet. */
export function leaveOpen(k: i32): void {
  rows.factors[k] = f64(rows.isPinned(k));
}

export function maxScaling(): void {
  const second = matrix.transposed ? rows : cols;
  if (matrix.symmetric) for (let k = 0; k < rows.count; k++) leaveOpen(k);
  else fill(second.factors, second.count, 1);
  outcome.finish(1, fitLines(second === rows ? cols : rows, 1));
}
