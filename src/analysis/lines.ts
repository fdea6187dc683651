// Sums up the records that assembly/analyze.ts keeps for each line.
import type { Analysis, LineRange, MagnitudeRange } from "./types.js";

/** log₂ of the smallest and largest magnitude; the sum and the sum of squares, relative to the largest. */
export const RECORD_LENGTH = 4;
const WORST_COUNT = 5;

/** The extremes of some logarithms to base 2. */
class Extremes {
  low = Infinity;
  high = -Infinity;

  include(log: number): void {
    if (log < this.low) this.low = log;
    if (log > this.high) this.high = log;
  }
}

export interface LineSummary {
  /** How many lines have entries. */
  filled: number;
  entries: Extremes;
  norm1: Extremes;
  norm2: Extremes;
  normInf: Extremes;
  worst: LineRange[];
}

function decades(low: number, high: number): number {
  return Number.isFinite(high) ? (high - low) / Math.log2(10) : 0;
}

export function magnitudeRange(low: number, high: number): MagnitudeRange {
  return { log10Smallest: decades(0, low), log10Largest: decades(0, high), log10Spread: decades(low, high) };
}

function widestLines(records: Float64Array): LineRange[] {
  const widest: { index: number; low: number; high: number }[] = [];
  let toBeat = 0;
  for (let at = 0; at < records.length; at += RECORD_LENGTH) {
    if (records[at + 1] - records[at] <= toBeat) continue;
    widest.push({ index: at / RECORD_LENGTH, low: records[at], high: records[at + 1] });
    widest.sort((a, b) => b.high - b.low - (a.high - a.low)).splice(WORST_COUNT);
    const last = widest[WORST_COUNT - 1];
    if (last) toBeat = last.high - last.low;
  }
  return widest.map(({ index, low, high }) => ({ index, ...magnitudeRange(low, high) }));
}

export function summarizeLines(records: Float64Array): LineSummary {
  const [entries, norm1, norm2, normInf] = Array.from({ length: 4 }, () => new Extremes());
  let filled = 0;
  for (let at = 0; at < records.length; at += RECORD_LENGTH) {
    const high = records[at + 1];
    if (high === -Infinity) continue;
    filled++;
    entries.include(records[at]);
    entries.include(high);
    normInf.include(high);
    norm1.include(high + Math.log2(records[at + 2]));
    norm2.include(high + Math.log2(records[at + 3]) / 2);
  }
  return { filled, entries, norm1, norm2, normInf, worst: widestLines(records) };
}

/**
 * ‖A‖ is at least any column's norm, and ‖A⁺‖ at least its reciprocal if the columns are independent. Those
 * of a wide matrix never are, so it is bounded through its transpose, which swaps the 1-norm and the max-norm.
 */
export function conditionBounds(rows: LineSummary, cols: LineSummary): Analysis["log10ConditionLowerBounds"] {
  const [norm1, norm2, normInf] =
    cols.filled > rows.filled
      ? [rows.normInf, rows.norm2, rows.norm1]
      : [cols.norm1, cols.norm2, cols.normInf];
  return {
    norm1: decades(norm1.low, norm1.high),
    norm2: decades(norm2.low, norm2.high),
    normInf: decades(normInf.low, normInf.high),
    rowSum: decades(normInf.low, rows.norm1.high),
  };
}
