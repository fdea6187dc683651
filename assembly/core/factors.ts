import { LANES, multiply, powerOfTwo, splat } from "lanes";
import { cols, matrix, rows, Side, settings } from "./job";
import { exp2Lanes } from "./math";
import { Doubles } from "./memory";
import { barrier, shareEnd, shareStart } from "./team";

/** Sets this thread's share of `factors` to base ** exponent. `areWhole` spares the series for a binary base. */
export function raise(exponents: Doubles, factors: Doubles, count: i32, areWhole: bool = false): Doubles {
  const log2Base = splat(settings.log2Base);
  const first = shareStart(count);
  const end = shareEnd(count);
  if (areWhole && !settings.decimal) {
    for (let k = first; k < end; k += LANES)
      factors.setLanes(k, powerOfTwo(multiply(exponents.lanes(k), log2Base)));
  } else {
    for (let k = first; k < end; k += LANES)
      factors.setLanes(k, exp2Lanes(multiply(exponents.lanes(k), log2Base)));
  }
  return factors;
}

/** Sets this thread's share of a side's factors from its exponents, which are whole if the settings round. */
export function raiseBase(side: Side): void {
  raise(side.exponents, side.factors, side.count, settings.round);
}

/** The last step of every job. */
export function computeFactors(): void {
  barrier();
  raiseBase(rows);
  if (!matrix.symmetric) raiseBase(cols);
}
