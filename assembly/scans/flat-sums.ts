// Sums over the pattern of a block of columns, with one running sum in place of a loop for each column.
// T is i32, which may wrap on the way, or f64 on a grid coarse enough for the sums to be exact.
import { matrix } from "../core/job";
import { Integers, Vector } from "../core/memory";

/** Takes entries k to k + 3 of a turn of the loop, and returns the running sum after them. */
function gatherFour<T extends number>(
  x: Vector<T>,
  indices: Integers,
  out: Vector<T>,
  k: i32,
  running: T,
): T {
  running += x[indices[k]];
  out[k] = running;
  running += x[indices[k + 1]];
  out[k + 1] = running;
  running += x[indices[k + 2]];
  out[k + 2] = running;
  running += x[indices[k + 3]];
  out[k + 3] = running;
  return running;
}

/** sums[j - first] = Σ x[i] over the rows i of column j. */
export function gatherSums<T extends number>(
  first: i32,
  end: i32,
  x: Vector<T>,
  sums: Vector<T>,
  buffer: Vector<T>,
): void {
  const stop = matrix.indices.address(matrix.starts[end]);
  let running = <T>0;
  let out = buffer.from(1);
  buffer[0] = running;
  for (
    let indices = matrix.indices.from(matrix.starts[first]);
    indices.address(0) < stop;
    indices = indices.from(8)
  ) {
    running = inline.always(gatherFour<T>(x, indices, out, 0, running));
    running = inline.always(gatherFour<T>(x, indices, out, 4, running));
    out = out.from(8);
  }
  takeDifferences<T>(first, end, buffer, sums);
  // The spare lane of an odd block.
  sums[end - first] = <T>0;
}

/** From the running sums before each entry of a block, the sum of each column, from `sums[0]` on. */
function takeDifferences<T extends number>(first: i32, end: i32, running: Vector<T>, sums: Vector<T>): void {
  const starts = matrix.starts;
  const byPosition = running.from(-starts[first]);
  let before = <T>0;
  for (
    let at = starts.address(first + 1), stop = starts.address(end), out = sums.address(0);
    at <= stop;
    at += 4, out += sizeof<T>()
  ) {
    const after = byPosition[load<i32>(at)];
    store<T>(out, after - before);
    before = after;
  }
}

function scatterFour<T extends number>(
  sums: Vector<T>,
  indices: Integers,
  steps: Vector<T>,
  k: i32,
  running: T,
): T {
  running += steps[k];
  sums.increase(indices[k], running);
  running += steps[k + 1];
  sums.increase(indices[k + 1], running);
  running += steps[k + 2];
  sums.increase(indices[k + 2], running);
  running += steps[k + 3];
  sums.increase(indices[k + 3], running);
  return running;
}

/** sums[i] += y[j] for the rows i of each column j. */
export function scatterSums<T extends number>(
  first: i32,
  end: i32,
  y: Vector<T>,
  sums: Vector<T>,
  buffer: Vector<T>,
): void {
  const starts = matrix.starts;
  // The buffer holds the step in y where a column starts, so its running sum is each entry's y.
  const steps = buffer.from(-starts[first]);
  steps.clear(starts[first], starts[end] + 8);
  let previous = <T>0;
  for (let j = first; j < end; j++) {
    const own = y[j];
    steps.increase(starts[j], own - previous);
    previous = own;
  }
  // Back to 0, for the entries that the unrolled loop takes past the end.
  steps.increase(starts[end], <T>0 - previous);

  const stop = matrix.indices.address(starts[end]);
  let running = <T>0;
  let next = buffer;
  for (
    let indices = matrix.indices.from(starts[first]);
    indices.address(0) < stop;
    indices = indices.from(8)
  ) {
    running = inline.always(scatterFour<T>(sums, indices, next, 0, running));
    running = inline.always(scatterFour<T>(sums, indices, next, 4, running));
    next = next.from(8);
  }
}

/** The same, for a y that is mostly 0. */
export function scatterFew<T extends number>(first: i32, end: i32, y: Vector<T>, sums: Vector<T>): void {
  const starts = matrix.starts;
  const indices = matrix.indices;
  for (let j = first; j < end; j++) {
    const own = y[j];
    if (own === <T>0) continue;
    for (let p = starts[j], stop = starts[j + 1]; p < stop; p++) sums.increase(indices[p], own);
  }
}
