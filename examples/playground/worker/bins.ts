// One scan that bins the entries by place, for a picture, and by size, for a histogram.
import type { Factors, Numbers } from "sparse-scale";
import type { Grid, Histogram, Picture } from "../protocol.js";
import type { Magnitudes } from "./magnitudes.js";

/** Few enough that a lone entry is still a visible dot. */
const MOST_CELLS = 160;
/** A long, thin matrix is stretched, so that its short side can be made out. */
const LONGEST_SHAPE = 2.5;
const BINS_PER_OCTAVE = 4;
/** Beyond any product of three doubles. */
const MOST_DECADES = 1000;
/** In bins. Keeps an entry on the edge of the target inside it, whatever its logarithms were rounded to. */
const SLACK = 1e-9;

export function gridFor(numRows: number, numCols: number): Grid {
  const shape = Math.max(1 / LONGEST_SHAPE, Math.min(numCols / numRows || 1, LONGEST_SHAPE));
  const cellsAlong = (count: number, share: number): number =>
    Math.max(1, Math.min(count, Math.round(MOST_CELLS * Math.min(share, 1))));
  return { width: cellsAlong(numCols, shape), height: cellsAlong(numRows, 1 / shape), shape };
}

function logsOf(factors: Numbers | undefined, count: number): Float64Array {
  const logs = new Float64Array(count);
  if (factors) for (let k = 0; k < count; k++) logs[k] = Math.log10(factors[k]);
  return logs;
}

/** For each row, where its row of cells begins. */
function cellOffsets(numRows: number, { width, height }: Grid): Int32Array {
  const offsets = new Int32Array(numRows);
  for (let i = 0; i < numRows; i++) offsets[i] = Math.floor((i * height) / numRows) * width;
  return offsets;
}

function occupied(counts: Int32Array, zero: number): Pick<Histogram, "first" | "counts"> {
  const first = counts.findIndex(Boolean);
  if (first < 0) return { first: 0, counts: [] };
  return { first: first - zero, counts: [...counts.subarray(first, counts.findLastIndex(Boolean) + 1)] };
}

/** The target is the magnitudes from 1 / base to 1, both included. */
export function binEntries(
  { numRows, numCols, starts, indices, logs }: Magnitudes,
  base: number,
  factors?: Factors,
): { picture: Picture; histogram: Histogram } {
  const grid = gridFor(numRows, numCols);
  const offsets = cellOffsets(numRows, grid);
  const [rowLogs, colLogs] = [logsOf(factors?.rowFactors, numRows), logsOf(factors?.colFactors, numCols)];
  const middle = -Math.log10(base) / 2;
  const targetBins = BINS_PER_OCTAVE * Math.round(Math.log2(base));
  const binsPerDecade = targetBins / Math.log10(base);
  const zero = Math.ceil(MOST_DECADES * binsPerDecade);
  const counts = new Int32Array(2 * zero);
  const smallest = new Float32Array(grid.width * grid.height).fill(Infinity);
  const largest = new Float32Array(smallest.length).fill(-Infinity);
  for (let j = 0; j < numCols; j++) {
    const x = Math.floor((j * grid.width) / numCols);
    for (let p = starts[j]; p < starts[j + 1]; p++) {
      const i = indices[p];
      const log = rowLogs[i] + logs[p] + colLogs[j];
      counts[zero + Math.floor(log * binsPerDecade + (log < middle ? SLACK : -SLACK))]++;
      const cell = offsets[i] + x;
      if (log < smallest[cell]) smallest[cell] = log;
      if (log > largest[cell]) largest[cell] = log;
    }
  }
  const inTarget = counts.subarray(zero - targetBins, zero).reduce((sum, count) => sum + count);
  return {
    picture: { ...grid, smallest, largest },
    histogram: { binWidth: 1 / binsPerDecade, ...occupied(counts, zero), inTarget },
  };
}
