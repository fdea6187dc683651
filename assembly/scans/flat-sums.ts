// Sums over the pattern of a block of columns, with one running sum in place of a loop for each column.
// T is i32, which may wrap on the way, or f64 on a grid coarse enough for the sums to be exact.
import { matrix } from "../core/job";
import { Vector } from "../core/memory";

/** sums[j - first] = Σ x[i] over the rows i of column j. */
export function gatherSums<T extends number>(
  first: i32,
  end: i32,
  x: Vector<T>,
  sums: Vector<T>,
  buffer: Vector<T>,
): void {
  const starts = matrix.starts;
  const size = sizeof<T>();
  const stop = matrix.indices.address(starts[end]);
  let running = <T>0;
  buffer[0] = running;
  for (
    let at = matrix.indices.address(starts[first]), out = buffer.address(1);
    at < stop;
    at += 16, out += 4 * size
  ) {
    running += x[load<i32>(at)];
    store<T>(out, running);
    running += x[load<i32>(at, 4)];
    store<T>(out, running, sizeof<T>());
    running += x[load<i32>(at, 8)];
    store<T>(out, running, 2 * sizeof<T>());
    running += x[load<i32>(at, 12)];
    store<T>(out, running, 3 * sizeof<T>());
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
  steps.clear(starts[first], starts[end] + 4);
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
  for (
    let at = matrix.indices.address(starts[first]), step = buffer.address(0);
    at < stop;
    at += 16, step += 4 * sizeof<T>()
  ) {
    running += load<T>(step);
    sums.increase(load<i32>(at), running);
    running += load<T>(step, sizeof<T>());
    sums.increase(load<i32>(at, 4), running);
    running += load<T>(step, 2 * sizeof<T>());
    sums.increase(load<i32>(at, 8), running);
    running += load<T>(step, 3 * sizeof<T>());
    sums.increase(load<i32>(at, 12), running);
  }
}
