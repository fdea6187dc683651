// Divides each row, then each column, by √(smallest × largest) of its entries, again and again. In
// logarithms that centres each line's range on 0, and nothing can overflow.
import { larger, loadOne, smaller, splat, storeOne } from "lanes";
import { fixedLogs, fixedStep } from "../core/fixed-log";
import { cols, matrix, outcome, rows, Side, settings } from "../core/job";
import { exp2 } from "../core/math";
import { allocate, Doubles, Integers } from "../core/memory";
import { reportProgress } from "../core/team";
import { expandStarts } from "../input/collect";

/** Ties all go up, even with a logarithm's error: to even, lines a whole step apart would go different ways. */
const HALF: f64 = 0.5 + 4e-6;

let logs = changetype<Integers>(0);
let columnOf = changetype<Integers>(0);
/** The lowest and the highest logarithm of each line of one side, without the line's own exponent. */
let ranges = changetype<Doubles>(0);
/** How far a limit has kept a free line from its exponent in this pass. */
let shortfall: f64 = 0;

/** One flat loop serves rows and columns alike, and short lines cost it no branches. */
function widenRanges(
  lineOf: Integers,
  otherOf: Integers,
  others: Doubles,
  logs: Integers,
  ranges: Doubles,
): void {
  const step = fixedStep();
  for (let p = 0, end = matrix.numEntries; p < end; p++) {
    const log = splat(logs[p] + step * others[otherOf[p]]);
    const range = ranges.from(2 * lineOf[p]);
    storeOne(range.address(0), smaller(loadOne(range.address(0)), log));
    storeOne(range.address(1), larger(loadOne(range.address(1)), log));
  }
}

/** Centres the lines of one side, and returns the longest move. */
function centre(side: Side): f64 {
  for (let k = 0; k < side.count; k++) {
    ranges[2 * k] = Infinity;
    ranges[2 * k + 1] = -Infinity;
  }
  const symmetric = matrix.symmetric;
  if (symmetric || side === rows) widenRanges(matrix.indices, columnOf, cols.exponents, logs, ranges);
  if (symmetric || side === cols) widenRanges(columnOf, matrix.indices, rows.exponents, logs, ranges);

  const twoSteps = 2 * fixedStep();
  let longest: f64 = 0;
  for (let k = 0; k < side.count; k++) {
    const old = side.exponents[k];
    const centred = (0 - ranges[2 * k] - ranges[2 * k + 1]) / twoSteps;
    // A symmetric matrix moves both ends of every entry at once, so each goes half the way.
    const wanted = ranges[2 * k] === Infinity ? 0 : symmetric ? (old + centred) / 2 : centred;
    const exponent = side.clamp(k, wanted);
    if (exponent !== wanted && !side.isPinned(k)) shortfall = max(shortfall, abs(exponent - wanted));
    if (abs(exponent - old) > longest) longest = abs(exponent - old);
    side.exponents[k] = exponent;
  }
  return longest;
}

function isTolerated(move: f64): bool {
  return exp2(move * settings.log2Base * (matrix.symmetric ? 2 : 1)) - 1 <= settings.tolerance;
}

function roundExponents(side: Side): void {
  for (let k = 0; k < side.count; k++) side.exponents[k] = floor(side.exponents[k] + HALF);
}

export function geometric(): void {
  logs = allocate<i32>(matrix.numEntries);
  fixedLogs(0, matrix.numEntries, logs);
  columnOf = expandStarts();
  ranges = allocate<f64>(2 * max(matrix.numRows, matrix.numCols));
  const first = matrix.transposed ? cols : rows;
  const second = matrix.transposed ? rows : cols;

  let pass = 0;
  let hasSettled = false;
  while (!hasSettled && pass < settings.iterations) {
    reportProgress(++pass, settings.iterations + 1);
    shortfall = 0;
    if (!matrix.symmetric) centre(first);
    // That leaves the second side centred, and the first off by no more than the second moved.
    hasSettled = isTolerated(centre(second));
  }
  outcome.finish(pass, hasSettled && isTolerated(shortfall));

  if (!settings.round) return;
  roundExponents(first);
  if (matrix.symmetric) return;
  centre(second);
  roundExponents(second);
}
