// Algorithm 2 of the paper: rows, then columns, each take the exponent that centres their entries,
//   x[i] = round(mean over the row of (-log|a| - ½ - y[j])),
// from exact sums and with one division, so that ties stay ties.
import {
  add,
  divide,
  LANES,
  Lanes,
  larger,
  loadIntegers,
  multiply,
  splat,
  storeIntegers,
  subtract,
  sumOfLanes,
} from "lanes";
import { exponentGrid, fixedStep } from "../core/fixed-log";
import { clampLanes, cols, matrix, outcome, rows, Side, settings } from "../core/job";
import { roundLanes } from "../core/math";
import { allocate, mark, release, Vector } from "../core/memory";
import {
  allocateCopies,
  barrier,
  Copies,
  columnBoundary,
  reportProgress,
  shareEnd,
  shareStart,
  teamAny,
  thread,
  threads,
} from "../core/team";
import { BLOCK_COLUMNS, blockCapacity, blockEnd } from "../scans/blocks";
import { gatherSums, scatterFew, scatterSums } from "../scans/flat-sums";
import { colTotals, rowTotals, Totals, totalLogs } from "../scans/log-totals";
import { symmetricSweeps } from "./gauss-seidel-symmetric";

/** After the first iteration few columns move. Below this share, visiting only those beats the flat loop. */
const FEW_MOVES: f64 = 0.3;

enum Step {
  GATHER = 1,
  MOVE = 2,
  SCATTER = 4,
}

function loadNumbers<T>(array: Vector<T>, k: i32): Lanes {
  return isFloat<T>() ? array.lanes(k) : loadIntegers(array.address(k));
}

function storeNumbers<T>(array: Vector<T>, k: i32, values: Lanes): void {
  if (isFloat<T>()) array.setLanes(k, values);
  else storeIntegers(array.address(k), values);
}

/**
 * Sets the exponents from `first` up to `end`, from their neighbours' sums, and returns the sum of their
 * squared moves. With `keepMoves`, each sum is replaced by its line's move.
 */
function centre<T>(
  side: Side,
  totals: Totals,
  first: i32,
  end: i32,
  sums: Vector<T>,
  exponents: Vector<T>,
  keepMoves: bool,
): f64 {
  const step = splat(-fixedStep());
  const grid = exponentGrid();
  const lower = side.lower;
  const upper = side.upper;
  const lowest = splat(0 - settings.maxExponent);
  const highest = splat(settings.maxExponent);
  let moved = splat(0);
  for (let k = first; k < end; k += LANES) {
    const count = totals.counts(k);
    const total = add(loadNumbers<T>(sums, k), multiply(count, splat(0.5)));
    const mean = divide(
      subtract(totals.logSums(k), multiply(total, step)),
      multiply(larger(count, splat(1)), step),
    );
    const exponent = clampLanes(roundLanes(mean, grid), k, lower, upper, lowest, highest);
    const move = subtract(exponent, loadNumbers<T>(exponents, k));
    moved = add(moved, multiply(move, move));
    storeNumbers<T>(exponents, k, exponent);
    if (keepMoves) storeNumbers<T>(sums, k, move);
  }
  return sumOfLanes(moved);
}

/** Adds the other threads' sums to the first's, and clears them. */
function mergeSums<T extends number>(sums: Copies<T>, first: i32, end: i32): Vector<T> {
  const merged = sums.of(0);
  for (let t = 1; t < threads; t++) {
    const more = sums.of(t);
    for (let k = first; k < end; k += LANES) {
      storeNumbers<T>(merged, k, add(loadNumbers<T>(merged, k), loadNumbers<T>(more, k)));
    }
    more.clear(first, end);
  }
  return merged;
}

function sweepRows<T extends number>(x: Vector<T>, rowSums: Copies<T>): bool {
  const first = shareStart(matrix.numRows);
  const end = shareEnd(matrix.numRows);
  return teamAny(centre<T>(rows, rowTotals, first, end, mergeSums<T>(rowSums, first, end), x, false) > 0);
}

/**
 * One scan serves two half-sweeps: a block's columns gather x and move, and then add their moves to the rows'
 * sums of y. The first gather of a cold start would only add zeros, and the last scatter is never read.
 */
function sweepColumns<T extends number>(x: Vector<T>, y: Vector<T>, rowSums: Vector<T>, steps: i32): bool {
  const workspace = mark();
  const buffer = allocateCopies<T>(blockCapacity()).own;
  const blockSums = allocateCopies<T>(BLOCK_COLUMNS).own;
  let anyMoved = false;
  for (let first = columnBoundary(thread), limit = columnBoundary(thread + 1); first < limit; ) {
    const end = blockEnd(first, limit);
    if (steps & Step.GATHER) gatherSums<T>(first, end, x, blockSums, buffer);
    else blockSums.clear(0, BLOCK_COLUMNS);
    const moves = steps & Step.MOVE ? blockSums.from(-first) : y;
    const moved = steps & Step.MOVE ? centre<T>(cols, colTotals, first, end, moves, y, true) : Infinity;
    if (moved > 0) anyMoved = true;
    if (steps & Step.SCATTER) {
      if (moved > FEW_MOVES * (end - first)) scatterSums<T>(first, end, moves, rowSums, buffer);
      else scatterFew<T>(first, end, moves, rowSums);
    }
    first = end;
  }
  release(workspace);
  return teamAny(anyMoved);
}

function importExponents<T>(side: Side, warm: bool): Vector<T> {
  const exponents = allocate<T>(side.count);
  const first = shareStart(side.count);
  const end = shareEnd(side.count);
  if (!warm) exponents.clear(first, end);
  else {
    for (let k = first; k < end; k += LANES) {
      storeNumbers<T>(exponents, k, roundLanes(side.exponents.lanes(k), exponentGrid()));
    }
  }
  return exponents;
}

function exportExponents<T>(side: Side, exponents: Vector<T>): void {
  const out = side.exponents;
  for (let k = shareStart(side.count), end = shareEnd(side.count); k < end; k += LANES) {
    out.setLanes(k, loadNumbers<T>(exponents, k));
  }
}

function alternate<T extends number>(iterations: i32, warm: bool): i32 {
  const x = importExponents<T>(rows, warm);
  const y = importExponents<T>(cols, warm);
  const rowSums = allocateCopies<T>(matrix.numRows);
  barrier();
  if (warm) sweepColumns<T>(x, y, rowSums.own, Step.SCATTER);

  let iteration = 0;
  let converged = false;
  while (!converged && iteration < iterations) {
    iteration++;
    reportProgress(iteration, iterations + 1);
    // The caller's rows go first. Once a half-sweep moves nothing, neither would the next.
    for (let half = 0; half < 2 && !converged; half++) {
      const isFirst = iteration === 1 && half === 0;
      const isLast = iteration === iterations && half === 1;
      const steps = Step.MOVE | (isFirst && !warm ? 0 : Step.GATHER) | (isLast ? 0 : Step.SCATTER);
      const moved =
        half === i32(matrix.transposed)
          ? sweepRows<T>(x, rowSums)
          : sweepColumns<T>(x, y, rowSums.own, steps);
      converged = !moved && !isFirst;
    }
  }
  exportExponents<T>(rows, x);
  exportExponents<T>(cols, y);
  return converged ? iteration : 0;
}

/** Whether the sum of any line's neighbours' exponents is sure to fit 32 bits. */
function sumsFitIntegers(): bool {
  const longestAllowed = i32.MAX_VALUE / (settings.maxExponent + 1);
  if (matrix.numEntries <= longestAllowed) return true;
  let fits = matrix.longestColumn <= longestAllowed;
  if (matrix.numCols > longestAllowed) {
    for (let i = 0; i < matrix.numRows && fits; i++) fits = rowTotals.count(i) <= longestAllowed;
  }
  return fits;
}

/** Needs `totalLogs`. Returns the iteration in which the exponents came to rest, or 0 if they did not. */
export function runSweeps(iterations: i32, warm: bool): i32 {
  if (matrix.symmetric) return symmetricSweeps(iterations, warm);
  // Narrow exponents keep the gathers in cache, and their running sums cost one cycle a step.
  return settings.round && sumsFitIntegers()
    ? alternate<i32>(iterations, warm)
    : alternate<f64>(iterations, warm);
}

export function gaussSeidel(): void {
  totalLogs(false);
  const restedAt = runSweeps(settings.iterations, settings.warm);
  outcome.finish(restedAt > 0 ? restedAt : settings.iterations, restedAt > 0);
}
