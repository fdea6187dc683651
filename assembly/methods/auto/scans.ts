// The scans of `auto`.
import { divide, LANES, multiply, squareRoot } from "lanes";
import { cols, matrix, rows } from "../../core/job";
import { ABSENT, Doubles, Integers, Vector } from "../../core/memory";
import { allocateCopies, columnBoundary, thread } from "../../core/team";
import { BLOCK_COLUMNS, blockCapacity, blockEnd } from "../../scans/blocks";
import { Norm, termOf } from "../../scans/norms";
import { Lines, moveRange, Rule } from "./lines";

// This thread's buffers for one block of columns.
/** What each entry adds to its lines' sums. */
let terms = ABSENT;
/** The address of each entry's column in `changes`, so that the scatter is one flat loop. */
let owners = changetype<Vector<usize>>(0);
/** What each column's move multiplies its terms by. */
let changes = ABSENT;

export function allocateBuffers(): void {
  terms = allocateCopies<f64>(blockCapacity()).own;
  owners = allocateCopies<usize>(blockCapacity()).own;
  changes = allocateCopies<f64>(BLOCK_COLUMNS).own;
}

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

function gatherTerms(first: i32, last: i32, colSums: Doubles, norm: Norm): void {
  const starts = matrix.starts;
  const indices = matrix.indices;
  const values = matrix.values;
  const rowFactors = rows.factors;
  const colFactors = cols.factors;
  const termAt = terms.from(-starts[first]);
  const ownerAt = owners.from(-starts[first]);
  for (let j = first, p = starts[first], owner = changes.address(0); j < last; j++, owner += 8) {
    const colFactor = colFactors[j];
    let sum: f64 = 0;
    for (const end = starts[j + 1]; p < end; p++) {
      const term = termOf(norm, values[p] * rowFactors[indices[p]] * colFactor);
      termAt[p] = term;
      ownerAt[p] = owner;
      sum += term;
    }
    colSums[j] = sum;
  }
}

/** Most scans are of squares, and get a loop with no test of the norm in it. */
function gatherSquares(first: i32, last: i32, colSums: Doubles): void {
  inline.always(gatherTerms(first, last, colSums, Norm.TWO));
}

/** Sets the sums of this thread's first block of columns, and returns where it ends. */
export function sampleColumns(colSums: Doubles): i32 {
  const first = columnBoundary(thread);
  const end = blockEnd(first, columnBoundary(thread + 1));
  gatherSquares(first, end, colSums);
  return end;
}

function scatterTerms(indices: Integers, count: i32, rowSums: Doubles): void {
  let term = terms.address(0);
  let owner = owners.address(0);
  let index = indices.address(0);
  for (const stop = indices.address(count - 1); index < stop; index += 8, owner += 8, term += 16) {
    rowSums.increase(load<i32>(index), load<f64>(term) * load<f64>(load<usize>(owner)));
    rowSums.increase(load<i32>(index, 4), load<f64>(term, 8) * load<f64>(load<usize>(owner, 4)));
  }
  if (count & 1) rowSums.increase(load<i32>(index), load<f64>(term) * load<f64>(load<usize>(owner)));
}

function scatterRoots(indices: Integers, count: i32, rowSums: Doubles): void {
  const ownTerms = terms;
  const ownOwners = owners;
  for (let p = 0; p < count; p++) rowSums.increase(indices[p], sqrt(ownTerms[p] * load<f64>(ownOwners[p])));
}

/** Moves the block's columns, and notes the changes. */
function moveColumns(first: i32, end: i32, columns: Lines, norm: Norm, rule: Rule, byMean: bool): void {
  const factors = cols.factors;
  const change = changes.from(-first);
  for (let j = first; j < end; j += LANES) change.setLanes(j, factors.lanes(j));
  moveRange(columns, first, end, rule, byMean);
  for (let j = first; j < end; j += LANES) {
    const ratio = divide(factors.lanes(j), change.lanes(j));
    change.setLanes(j, norm === Norm.TWO ? multiply(ratio, ratio) : squareRoot(ratio));
  }
}

/**
 * Two half-sweeps in one scan: this thread's columns gather their sums and move, and then add their new
 * terms to `rowSums` and the roots of those to `rootSums`. Either may be absent; for 1-norms both are.
 */
export function sweepColumns(
  columns: Lines,
  norm: Norm,
  rule: Rule,
  byMean: bool,
  rowSums: Doubles,
  rootSums: Doubles,
): void {
  for (let first = columnBoundary(thread), limit = columnBoundary(thread + 1); first < limit; ) {
    const end = blockEnd(first, limit);
    const indices = matrix.indices.from(matrix.starts[first]);
    const count = matrix.starts[end] - matrix.starts[first];
    if (norm === Norm.TWO) gatherSquares(first, end, columns.sums);
    else gatherTerms(first, end, columns.sums, norm);
    moveColumns(first, end, columns, norm, rule, byMean);
    if (rowSums.exists) scatterTerms(indices, count, rowSums);
    if (rootSums.exists) scatterRoots(indices, count, rootSums);
    first = end;
  }
}
