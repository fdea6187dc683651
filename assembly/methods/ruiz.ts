// Ruiz's equilibration: each pass divides every row and every column, at once, by the square root of its norm.
import {
  choose,
  divide,
  isAbove,
  LANES,
  larger,
  largestLane,
  magnitude,
  multiply,
  smaller,
  splat,
  squareRoot,
  subtract,
} from "lanes";
import { countFilled, startFactors, takeExponents } from "../core/balance";
import { clampLanes, cols, matrix, outcome, rows, Side, settings } from "../core/job";
import { Doubles } from "../core/memory";
import {
  allocateCleared,
  allocateCopies,
  barrier,
  reportProgress,
  shareEnd,
  shareStart,
  teamMax,
} from "../core/team";
import { mergeCopies } from "../scans/merge";
import { Norm, scanNorms } from "../scans/norms";

/** Moves this thread's share of the factors and clears its norms. Returns how far a free line was off. */
function step(side: Side, norms: Doubles, norm: Norm, wanted: f64): f64 {
  const factors = side.factors;
  const lower = side.lowerFactors;
  const upper = side.upperFactors;
  const smallest = splat(side.smallestFactor);
  const largest = splat(side.largestFactor);
  const zero = splat(0);
  const one = splat(1);
  const perWanted = splat(1 / wanted);
  let worst = zero;
  for (let k = shareStart(side.count), end = shareEnd(side.count); k < end; k += LANES) {
    const isFilled = isAbove(norms.lanes(k), zero);
    // A norm that has overflowed gives a shorter step the right way, and the next pass goes on.
    const power = smaller(multiply(norms.lanes(k), perWanted), splat(f64.MAX_VALUE));
    const excess = choose(isFilled, norm === Norm.TWO ? squareRoot(power) : power, one);
    const old = choose(isFilled, factors.lanes(k), one);
    const moved = clampLanes(divide(old, squareRoot(excess)), k, lower, upper, smallest, largest);
    const hasMoved = isAbove(magnitude(subtract(moved, old)), zero);
    worst = larger(worst, choose(hasMoved, magnitude(subtract(excess, one)), zero));
    factors.setLanes(k, moved);
    norms.setLanes(k, zero);
  }
  return largestLane(worst);
}

export function ruiz(norm: Norm): void {
  const rowCopies = allocateCopies<f64>(matrix.numRows);
  const colNorms = matrix.symmetric ? rowCopies.own : allocateCleared<f64>(matrix.numCols);
  startFactors(rows);
  startFactors(cols);
  barrier();

  let wantedOfRows: f64 = 1;
  let pass = 0;
  let converged = false;
  while (!converged && pass < settings.iterations) {
    reportProgress(++pass, settings.iterations + 1);
    scanNorms(norm, rowCopies.own, colNorms);
    barrier();
    const rowNorms = mergeCopies(rowCopies, matrix.numRows, norm === Norm.MAX);
    // Rows and columns have the same total, so m rows and n columns can be level only at √(n/m) and √(m/n).
    if (pass === 1 && norm !== Norm.MAX && !matrix.symmetric) {
      wantedOfRows = sqrt(countFilled(colNorms, matrix.numCols) / countFilled(rowNorms, matrix.numRows));
    }
    const rowsOff = step(rows, rowNorms, norm, wantedOfRows);
    const colsOff = matrix.symmetric ? 0 : step(cols, colNorms, norm, 1 / wantedOfRows);
    converged = teamMax(max(rowsOff, colsOff)) <= settings.tolerance;
  }
  takeExponents(rows, settings.round);
  if (!matrix.symmetric) takeExponents(cols, settings.round);
  outcome.finish(pass, converged);
}
