// One side's state while `auto` runs, and the rules by which its factors move.
import {
  add,
  choose,
  divide,
  isAbove,
  LANES,
  Lanes,
  larger,
  multiply,
  smaller,
  splat,
  squareRoot,
} from "lanes";
import { countFilled } from "../../core/balance";
import { clampLanes, Side } from "../../core/job";
import { allocate, Doubles } from "../../core/memory";
import { shareEnd, shareStart } from "../../core/team";

/** What a factor is multiplied by, where t is its line's sum over its target. */
export enum Rule {
  /** 1 / t: all the way for a sum of magnitudes, half of it for a sum of their roots. */
  RECIPROCAL = 0,
  /** 1 / t²: all the way for a sum of roots. */
  SQUARE = 1,
  /** 1 / √t: all the way for a sum of squares. */
  ROOT = 2,
  /** About 1.75 times as far as ROOT, and at most √2 beyond it. Uncapped, this could diverge. */
  OVERSHOOT = 3,
  /** Half as far as ROOT, for when both ends of each entry move at once. */
  HALF_ROOT = 4,
}

@unmanaged
export class Lines {
  side: Side;
  counts: Doubles;
  /** Of the last scan. Moving the factors clears them. */
  sums: Doubles;
  /** Limits on the factors. An empty line has 1 for both, which spares every step a test. */
  lower: Doubles;
  upper: Doubles;
  /** How many lines are not empty. */
  filled: f64;
}

export function newLines(side: Side, counts: Doubles, sums: Doubles): Lines {
  // Every thread writes the same values here.
  const lines = changetype<Lines>(allocate<u8>(offsetof<Lines>()));
  lines.side = side;
  lines.counts = counts;
  lines.sums = sums;
  lines.lower = allocate<f64>(side.count);
  lines.upper = allocate<f64>(side.count);
  lines.filled = countFilled(counts, side.count);
  fence(lines, Infinity);
  return lines;
}

/** Keeps each factor within `reach` of where it is now, besides its own limits. */
export function fence(lines: Lines, reach: f64): void {
  const side = lines.side;
  const one = splat(1);
  const smallest = splat(side.smallestFactor);
  const largest = splat(side.largestFactor);
  for (let k = shareStart(side.count), end = shareEnd(side.count); k < end; k += LANES) {
    const isFilled = isAbove(lines.counts.lanes(k), splat(0));
    const factor = choose(isFilled, side.factors.lanes(k), one);
    const lowest = clampLanes(
      multiply(factor, splat(1 / reach)),
      k,
      side.lowerFactors,
      side.upperFactors,
      smallest,
      largest,
    );
    const highest = clampLanes(
      multiply(factor, splat(reach)),
      k,
      side.lowerFactors,
      side.upperFactors,
      smallest,
      largest,
    );
    lines.lower.setLanes(k, choose(isFilled, lowest, one));
    lines.upper.setLanes(k, choose(isFilled, highest, one));
  }
}

/** `lowest` for NaN. */
function within(value: Lanes, lowest: Lanes, highest: Lanes): Lanes {
  return smaller(larger(lowest, value), highest);
}

/** A sum that has overflowed gives a shorter step the right way. */
function stepFor(rule: Rule, sum: Lanes, target: Lanes): Lanes {
  const finite = smaller(sum, splat(1e300));
  if (rule === Rule.OVERSHOOT) {
    // (7 + t) / (1 + 7t) is t ** -¾ near 1, without its two square roots. The clamp keeps it within [½, 2].
    const near = within(finite, multiply(target, splat(5.0 / 13)), multiply(target, splat(13.0 / 5)));
    const above = add(multiply(target, splat(7)), near);
    const below = add(target, multiply(near, splat(7)));
    return squareRoot(divide(multiply(above, target), multiply(below, finite)));
  }
  const step = divide(target, finite);
  if (rule === Rule.RECIPROCAL) return step;
  if (rule === Rule.SQUARE) return multiply(step, step);
  return rule === Rule.ROOT ? squareRoot(step) : squareRoot(squareRoot(step));
}

/** Moves the factors from `first` up to `end`. Each line's target is 1, or its count if `byMean`. */
export function moveRange(lines: Lines, first: i32, end: i32, rule: Rule, byMean: bool): void {
  const factors = lines.side.factors;
  const counts = lines.counts;
  const sums = lines.sums;
  const lower = lines.lower;
  const upper = lines.upper;
  for (let k = first; k < end; k += LANES) {
    const sum = sums.lanes(k);
    const target = byMean ? counts.lanes(k) : splat(1);
    const step = inline.always(stepFor(rule, sum, target));
    factors.setLanes(k, within(multiply(factors.lanes(k), step), lower.lanes(k), upper.lanes(k)));
    sums.setLanes(k, splat(0));
  }
}

/** The same for this thread's share. */
export function move(lines: Lines, rule: Rule, byMean: bool): void {
  moveRange(lines, shareStart(lines.side.count), shareEnd(lines.side.count), rule, byMean);
}

/** A heavy-ball step towards 2-norms of 1: 1.5 times HALF_ROOT plus ¾ of the last step, capped. */
export function moveWithMomentum(lines: Lines, lastSteps: Doubles, isFirst: bool): void {
  const factors = lines.side.factors;
  for (let k = shareStart(lines.side.count), end = shareEnd(lines.side.count); k < end; k += LANES) {
    const last = isFirst ? splat(1) : lastSteps.lanes(k);
    const plain = stepFor(Rule.HALF_ROOT, lines.sums.lanes(k), splat(1));
    const extra = squareRoot(multiply(multiply(plain, last), squareRoot(last)));
    const step = multiply(plain, within(extra, splat(0.25), splat(4)));
    lastSteps.setLanes(k, step);
    factors.setLanes(k, within(multiply(factors.lanes(k), step), lines.lower.lanes(k), lines.upper.lanes(k)));
    lines.sums.setLanes(k, splat(0));
  }
}
