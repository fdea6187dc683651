import { add, LANES, larger } from "lanes";
import { Doubles } from "../core/memory";
import { Copies, shareEnd, shareStart, threads } from "../core/team";

/**
 * For this thread's share: folds the other threads' copies into the first by sum or by maximum, and
 * clears them. A barrier must lie between the scatter and this.
 */
export function mergeCopies(copies: Copies<f64>, count: i32, byMaximum: bool): Doubles {
  const merged = copies.of(0);
  const first = shareStart(count);
  const end = shareEnd(count);
  for (let t = 1; t < threads; t++) {
    const more = copies.of(t);
    for (let k = first; k < end; k += LANES) {
      merged.setLanes(
        k,
        byMaximum ? larger(merged.lanes(k), more.lanes(k)) : add(merged.lanes(k), more.lanes(k)),
      );
    }
    more.clear(first, end);
  }
  return merged;
}
