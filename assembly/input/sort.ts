// Sorts one column's entries in place, by key. Equal keys go by falling magnitude, so that a sum of
// duplicates does not depend on the order they came in.
import { Doubles, Integers } from "../core/memory";

const LONGEST_FOR_INSERTION: i32 = 32;

function precedes(key: i32, value: f64, otherKey: i32, otherValue: f64): bool {
  if (key !== otherKey) return key < otherKey;
  return abs(value) === abs(otherValue) ? value < otherValue : abs(value) > abs(otherValue);
}

function insertionSort(keys: Integers, values: Doubles, count: i32): void {
  for (let next = 1; next < count; next++) {
    const key = keys[next];
    const value = values[next];
    let p = next;
    for (; p > 0 && precedes(key, value, keys[p - 1], values[p - 1]); p--) {
      keys[p] = keys[p - 1];
      values[p] = values[p - 1];
    }
    keys[p] = key;
    values[p] = value;
  }
}

/** Fills the heap's hole at p with the given entry, or with larger ones from below. */
function siftDown(keys: Integers, values: Doubles, count: i32, p: i32, key: i32, value: f64): void {
  for (let child = 2 * p + 1; child < count; child = 2 * p + 1) {
    if (child + 1 < count && precedes(keys[child], values[child], keys[child + 1], values[child + 1]))
      child++;
    if (!precedes(key, value, keys[child], values[child])) break;
    keys[p] = keys[child];
    values[p] = values[child];
    p = child;
  }
  keys[p] = key;
  values[p] = value;
}

function heapSort(keys: Integers, values: Doubles, count: i32): void {
  for (let p = (count >> 1) - 1; p >= 0; p--) siftDown(keys, values, count, p, keys[p], values[p]);
  for (let last = count - 1; last > 0; last--) {
    const key = keys[last];
    const value = values[last];
    keys[last] = keys[0];
    values[last] = values[0];
    siftDown(keys, values, last, 0, key, value);
  }
}

export function sortEntries(keys: Integers, values: Doubles, count: i32): void {
  let rising = 1;
  while (rising < count && keys[rising - 1] < keys[rising]) rising++;
  if (rising >= count) return;
  if (count <= LONGEST_FOR_INSERTION) insertionSort(keys, values, count);
  else heapSort(keys, values, count);
}
