// Algorithm 1 of the paper: for each line, the sum of its logarithms and the count of its entries.
import { Lanes, loadEveryOther } from "lanes";
import { fixedLogs, fixedStep } from "../core/fixed-log";
import { matrix, settings } from "../core/job";
import { log2 } from "../core/math";
import { allocate, Doubles, Integers, mark, release } from "../core/memory";
import { allocateCopies, barrier, columnBoundary, thread } from "../core/team";
import { blockCapacity, blockEnd } from "./blocks";
import { mergeCopies } from "./merge";

/** For each line two doubles side by side, so that one vector addition serves both. */
@unmanaged
export class Totals {
  @inline address(k: i32): usize {
    return changetype<usize>(this) + ((<usize>k) << 4);
  }
  /** In the units of `fixedLogs`. Exact below 2 ** 53: eight million entries of the wildest size. */
  @inline logSum(k: i32): f64 {
    return load<f64>(this.address(k));
  }
  @inline count(k: i32): f64 {
    return load<f64>(this.address(k), 8);
  }
  @inline logSums(k: i32): Lanes {
    return loadEveryOther(this.address(k));
  }
  @inline counts(k: i32): Lanes {
    return loadEveryOther(this.address(k) + 8);
  }
  @inline set(k: i32, logSum: f64, count: f64): void {
    store<f64>(this.address(k), logSum);
    store<f64>(this.address(k), count, 8);
  }
  @inline increase(k: i32, logSum: f64, count: f64): void {
    this.set(k, this.logSum(k) + logSum, this.count(k) + count);
  }
}

/** The results of `totalLogs`. For a symmetric matrix they are one, and cover both triangles. */
export let rowTotals = changetype<Totals>(0);
export let colTotals = changetype<Totals>(0);

function addPair(address: usize, pair: v128): void {
  v128.store(address, f64x2.add(v128.load(address), pair));
}

/** (a, b) becomes (a, a + b). */
function withRunningSum(pair: v128): v128 {
  return f64x2.add(pair, i32x4.shuffle(f64x2.splat(0), pair, 2, 3, 4, 5));
}

function lastOfPair(pair: v128): v128 {
  return i32x4.shuffle(pair, pair, 2, 3, 2, 3);
}

/** Adds each log to its row, and leaves the running sum before each entry in `running`. */
function scatterLogs(indices: Integers, logs: Integers, count: i32, totals: Totals, running: Doubles): void {
  let p = 0;
  running[0] = 0;
  if (ASC_FEATURE_SIMD) {
    const ones = f64x2.splat(1);
    let sum = f64x2.splat(0);
    for (; p + 4 <= count; p += 4) {
      const at = indices.address(p);
      const ab = f64x2.convert_low_i32x4_s(v128.load64_zero(logs.address(p)));
      const cd = f64x2.convert_low_i32x4_s(v128.load64_zero(logs.address(p), 8));
      addPair(totals.address(load<i32>(at)), f64x2.shuffle(ab, ones, 0, 2));
      addPair(totals.address(load<i32>(at, 4)), f64x2.shuffle(ab, ones, 1, 3));
      addPair(totals.address(load<i32>(at, 8)), f64x2.shuffle(cd, ones, 0, 2));
      addPair(totals.address(load<i32>(at, 12)), f64x2.shuffle(cd, ones, 1, 3));
      // Sums within the four come first, so that the chain through `sum` is one addition long.
      const first = withRunningSum(ab);
      const second = f64x2.add(withRunningSum(cd), lastOfPair(first));
      v128.store(running.address(p), f64x2.add(sum, first), 8);
      v128.store(running.address(p), f64x2.add(sum, second), 24);
      sum = f64x2.add(sum, lastOfPair(second));
    }
  }
  for (let sum = running[p]; p < count; p++) {
    const log = <f64>logs[p];
    totals.increase(indices[p], log, 1);
    sum += log;
    running[p + 1] = sum;
  }
}

/** The same from logarithms to full precision, whose sums are not exact. */
function scatterPreciseLogs(start: i32, count: i32, totals: Totals, running: Doubles): void {
  const unit = fixedStep() / settings.log2Base;
  running[0] = 0;
  for (let p = 0; p < count; p++) {
    const log = log2(matrix.values[start + p]) * unit;
    totals.increase(matrix.indices[start + p], log, 1);
    running[p + 1] = running[p] + log;
  }
}

function totalColumns(first: i32, end: i32, byPosition: Doubles, totals: Totals): void {
  const starts = matrix.starts;
  for (let j = first, start = starts[first]; j < end; j++) {
    const next = starts[j + 1];
    totals.set(j, byPosition[next] - byPosition[start], next - start);
    start = next;
  }
}

/** A triangle's column belongs to the same line as its row, which has the diagonal entry already. */
function foldColumns(first: i32, end: i32, byPosition: Doubles, totals: Totals): void {
  for (let j = first; j < end; j++) {
    const hasDiagonal = matrix.diagonalPosition(j) >= 0;
    const start = matrix.starts[j] + i32(hasDiagonal && !matrix.upper);
    const next = matrix.starts[j + 1] - i32(hasDiagonal && matrix.upper);
    totals.increase(j, byPosition[next] - byPosition[start], next - start);
  }
}

export function totalLogs(precise: bool): void {
  const rowCopies = allocateCopies<f64>(2 * matrix.numRows);
  const own = changetype<Totals>(rowCopies.own);
  rowTotals = changetype<Totals>(rowCopies.of(0));
  colTotals = matrix.symmetric ? rowTotals : changetype<Totals>(allocate<f64>(2 * matrix.numCols));
  const workspace = mark();
  const logs = allocateCopies<i32>(blockCapacity()).own;
  const running = allocateCopies<f64>(blockCapacity()).own;

  for (let first = columnBoundary(thread), limit = columnBoundary(thread + 1); first < limit; ) {
    const end = blockEnd(first, limit);
    const start = matrix.starts[first];
    const count = matrix.starts[end] - start;
    if (precise) scatterPreciseLogs(start, count, own, running);
    else {
      fixedLogs(start, start + count, logs);
      scatterLogs(matrix.indices.from(start), logs, count, own, running);
    }
    if (matrix.symmetric) foldColumns(first, end, running.from(-start), own);
    else totalColumns(first, end, running.from(-start), colTotals);
    first = end;
  }
  barrier();
  mergeCopies(rowCopies, 2 * matrix.numRows, false);
  barrier();
  release(workspace);
}
