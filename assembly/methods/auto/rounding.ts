import { LANES, splat, subtract } from "lanes";
import { takeExponents } from "../../core/balance";
import { raiseBase } from "../../core/factors";
import { Side, settings } from "../../core/job";
import { roundEven, roundLanes } from "../../core/math";
import { allocateCopies, barrier, shareEnd, shareStart, teamSum } from "../../core/team";
import { Lines } from "./lines";

const BINS: i32 = 16;

/** A common factor does not change κ, so take the one after which rounding moves the exponents least. */
function bestOffset(lines: Lines): f64 {
  const exponents = lines.side.exponents;
  const counts = lines.counts;
  const bins = allocateCopies<i32>(BINS).own;
  for (let k = shareStart(lines.side.count), end = shareEnd(lines.side.count); k < end; k++) {
    bins.increase(<i32>roundEven(exponents[k] * BINS) & (BINS - 1), i32(counts[k] > 0));
  }
  let best = 0;
  let lowestCost = Infinity;
  for (let offset = 0; offset < BINS; offset++) {
    let cost: f64 = 0;
    for (let gap = -BINS / 2; gap < BINS / 2; gap++)
      cost += <f64>bins[(offset + gap) & (BINS - 1)] * (gap * gap);
    cost = teamSum(cost);
    if (cost < lowestCost) {
      lowestCost = cost;
      best = offset;
    }
  }
  // Below a half in magnitude, so that an exponent of 0 stays 0. A half itself ties to 0.
  return <f64>(best > BINS / 2 ? best - BINS : best) / BINS;
}

/** Sets the exponents from the factors, rounds them if the settings say so, and sets the factors to match. */
export function settle(lines: Lines): void {
  const side: Side = lines.side;
  takeExponents(side, false);
  if (settings.round) {
    // Pinned lines could not follow a common factor.
    const offset = splat(side.lower.exists ? 0 : bestOffset(lines));
    for (let k = shareStart(side.count), end = shareEnd(side.count); k < end; k += LANES) {
      side.exponents.setLanes(
        k,
        side.clampLanes(k, roundLanes(subtract(side.exponents.lanes(k), offset), 1)),
      );
    }
    raiseBase(side);
  }
  barrier();
}
