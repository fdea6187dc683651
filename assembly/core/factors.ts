import { LANES, multiply, powerOfTwo, splat } from "lanes";
import { cols, matrix, rows, Side, settings } from "./job";
import { exp2Lanes } from "./math";
import { barrier, shareEnd, shareStart } from "./team";

/** Sets this thread's share of the factors to base ** exponent. */
export function raiseBase(side: Side): void {
  const exponents = side.exponents;
  const factors = side.factors;
  const log2Base = splat(settings.log2Base);
  const isExact = settings.round && !settings.decimal;
  for (let k = shareStart(side.count), end = shareEnd(side.count); k < end; k += LANES) {
    const bits = multiply(exponents.lanes(k), log2Base);
    factors.setLanes(k, isExact ? powerOfTwo(bits) : exp2Lanes(bits));
  }
}

/** The last step of every job. */
export function computeFactors(): void {
  barrier();
  raiseBase(rows);
  if (!matrix.symmetric) raiseBase(cols);
}
