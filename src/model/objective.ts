// The objective's factor, chosen once the columns have theirs.
import { Room, SMALLEST_NORMAL } from "./limits.js";
import type { ModelSettings } from "./settings.js";
import { entryCeiling, entryFloor } from "./thresholds.js";
import type { Model } from "./types.js";

/** Brings the median coefficient near 1. A mean or a maximum would follow round-off or a penalty cost. */
export function objectiveExponent(model: Model, settings: ModelSettings): number {
  const room = new Room(1, settings);
  const magnitudes: number[] = [];
  for (const cost of Array.from(model.colCost, Math.abs)) {
    room.keepFinite(0, cost, 1);
    if (cost > 0 && cost < settings.infinity) magnitudes.push(cost);
  }
  for (const entry of Array.from(model.hessian?.values ?? [], Math.abs)) {
    room.keep(0, entry, 1, entryFloor(entry), entryCeiling(entry));
    if (entry > 0) magnitudes.push(entry);
  }
  room.keep(0, model.offset ?? 0, 1, SMALLEST_NORMAL, settings.infinity);
  if (magnitudes.length === 0) return 0;
  const median = Float64Array.from(magnitudes).sort()[magnitudes.length >> 1];
  const wanted = -Math.log2(median) / settings.log2Base;
  const allowed = Math.min(
    Math.max(settings.round ? Math.round(wanted) : wanted, room.lower[0]),
    room.upper[0],
  );
  return (settings.round ? Math.trunc(allowed) : allowed) + 0;
}
