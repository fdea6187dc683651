// The scans of `auto`.
import { firstLane, multiply, splat } from "lanes";
import { matrix, rows } from "../../core/job";
import { Doubles } from "../../core/memory";
import { columnBoundary, thread } from "../../core/team";
import { Norm, SLICE, termOf } from "../../scans/norms";
import { Lines, Rule, stepFor, within } from "./lines";

/** Adds this thread's columns to the counts. For a symmetric matrix, pass the same array twice. */
export function countEntries(rowCounts: Doubles, colCounts: Doubles): void {
  const starts = matrix.starts;
  const indices = matrix.indices;
  const first = columnBoundary(thread);
  const last = columnBoundary(thread + 1);
  for (let at = indices.address(starts[first]), stop = indices.address(starts[last]); at < stop; at += 4) {
    rowCounts.increase(load<i32>(at), 1);
  }
  for (let j = first; j < last; j++) {
    colCounts.increase(
      j,
      starts[j + 1] - starts[j] - i32(matrix.symmetric && matrix.diagonalPosition(j) >= 0),
    );
  }
}

function sweepSlice(
  first: i32,
  last: i32,
  columns: Lines,
  norm: Norm,
  rule: Rule,
  byMean: bool,
  rowSums: Doubles,
  terms: Doubles,
): void {
  const starts = matrix.starts;
  const rowFactors = rows.factors;
  const colFactors = columns.side.factors;
  let index = matrix.indices.address(starts[first]);
  let value = matrix.values.address(starts[first]);
  for (let j = first; j < last; j++) {
    const start = index;
    const stop = matrix.indices.address(starts[j + 1]);
    const old = colFactors[j];
    let sum: f64 = 0;
    for (let term = terms.address(0); index < stop; index += 4, value += 8, term += 8) {
      const own = termOf(norm, load<f64>(value) * rowFactors[load<i32>(index)] * old);
      store<f64>(term, own);
      sum += own;
    }
    const total = splat(sum);
    const target = splat(byMean ? columns.counts[j] : 1);
    const step = inline.always(stepFor(rule, total, target));
    const factor = firstLane(
      within(multiply(splat(old), step), splat(columns.lower[j]), splat(columns.upper[j])),
    );
    colFactors[j] = factor;
    const change = termOf(norm, factor / old);
    for (let at = start, term = terms.address(0); at < stop; at += 4, term += 8) {
      rowSums.increase(load<i32>(at), load<f64>(term) * change);
    }
  }
}

/**
 * Two half-sweeps in one scan: each of this thread's columns gathers its sum and moves, and then adds its
 * new terms to the rows' sums. `terms` has room for the longest column.
 */
export function sweepColumns(
  columns: Lines,
  norm: Norm,
  rule: Rule,
  byMean: bool,
  rowSums: Doubles,
  terms: Doubles,
): void {
  for (let j = columnBoundary(thread), end = columnBoundary(thread + 1); j < end; j += SLICE) {
    sweepSlice(j, min(j + SLICE, end), columns, norm, rule, byMean, rowSums, terms);
  }
}
