// The one colour scale of both pictures, both histograms and the legend.
import type { Analysis } from "sparse-scale";

type Colour = [red: number, green: number, blue: number];

/**
 * From too small, through the target, to too large. In OKLab the lightness falls by 0.1 a step on both
 * sides, so equally far looks equally strong, and the sides differ as blue from orange, which survives
 * colour blindness. All of them stand out from the dark ground of the plots.
 */
const STOPS: Colour[] = [
  [78, 97, 237],
  [59, 147, 247],
  [72, 191, 245],
  [139, 226, 235],
  [242, 242, 242],
  [239, 205, 121],
  [244, 153, 60],
  [236, 95, 48],
  [211, 29, 72],
];
const FEWEST_DECADES = 4;
/** A few wild entries get the strongest colour, and do not wash out all others. */
const SHARE_COVERED = 0.98;

/** In decades: the target runs from `targetLow` to 0, and the colours from `-reach` to `reach`. */
export interface ColourScale {
  targetLow: number;
  reach: number;
}

/** It depends on the unscaled matrix alone, so that it holds still while methods are compared. */
export function colourScaleFor({ histogram, numNonzeros, base }: Analysis): ColourScale {
  const within = (reach: number): number =>
    histogram.reduce((sum, { decade, count }) => (decade >= -reach && decade < reach ? sum + count : sum), 0);
  let reach = FEWEST_DECADES;
  while (within(reach) < SHARE_COVERED * numNonzeros) reach += 2;
  return { targetLow: -Math.log10(base), reach };
}

export function colourOf(log: number, { targetLow, reach }: ColourScale): Colour {
  const away = log > 0 ? log / reach : Math.min(0, log - targetLow) / (reach + targetLow);
  const position = ((Math.max(-1, Math.min(away, 1)) + 1) / 2) * (STOPS.length - 1);
  const k = Math.min(Math.floor(position), STOPS.length - 2);
  return STOPS[k].map((from, c) => Math.round(from + (position - k) * (STOPS[k + 1][c] - from))) as Colour;
}

export function cssColour(log: number, scale: ColourScale): string {
  return `rgb(${colourOf(log, scale).join(" ")})`;
}
