// Short columns cost a mispredicted branch each. So the hottest scans run one flat loop over a block of
// columns, through a buffer that stays in the first-level cache.
import { matrix } from "../core/job";

export const BLOCK_COLUMNS: i32 = 128;
const BLOCK_ENTRIES: i32 = 2048;

/** How many elements a block's buffer needs. Two very long columns still make a block. */
export function blockCapacity(): i32 {
  return max(min(BLOCK_ENTRIES, matrix.numEntries), 2 * matrix.longestColumn) + 8;
}

/** Where the block that starts at column `first` ends: on an even column, for the lanes, or at `limit`. */
export function blockEnd(first: i32, limit: i32): i32 {
  const starts = matrix.starts;
  let width = BLOCK_COLUMNS;
  while (width > 2 && starts[min(first + width, limit)] - starts[first] > BLOCK_ENTRIES) width >>= 1;
  return min(first + width, limit);
}

/** Where the block that ends before column `end` starts. */
export function blockStart(end: i32): i32 {
  const starts = matrix.starts;
  let width = min(BLOCK_COLUMNS, end);
  while (width > 1 && starts[end] - starts[end - width] > BLOCK_ENTRIES) width >>= 1;
  return end - width;
}
