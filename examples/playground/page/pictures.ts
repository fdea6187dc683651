// The matrix as a picture, and the legend of its colours.
import type { Picture, View } from "../protocol.js";
import { type ColourScale, colourOf, cssColour } from "./colours.js";
import { element, placed } from "./dom.js";
import { decadeLabel, rangeOf, shareInTarget } from "./text.js";

const LEGEND_STEPS = 64;
/** In pixels. The browser shrinks a canvas this large smoothly, so that all cells look the same size. */
const SHARP_SIDE = 960;

/** Which of its entries colours a cell. */
export type Extreme = "largest" | "smallest";

function paint(canvas: HTMLCanvasElement, picture: Picture, extreme: Extreme, scale: ColourScale): void {
  const { width, height } = picture;
  const context = canvas.getContext("2d");
  if (!context) return;
  const image = context.createImageData(width, height);
  for (const [k, log] of picture[extreme].entries()) {
    if (Number.isFinite(log)) image.data.set([...colourOf(log, scale), 255], 4 * k);
  }
  const small = element("canvas", { width: `${width}`, height: `${height}` });
  small.getContext("2d")?.putImageData(image, 0, 0);
  context.imageSmoothingEnabled = false;
  context.drawImage(small, 0, 0, canvas.width, canvas.height);
}

export function pictureOf(view: View, extreme: Extreme, scale: ColourScale, title: string): HTMLElement {
  const { shape } = view.picture;
  const canvas = element("canvas", {
    width: `${Math.round(SHARP_SIDE * Math.min(1, shape))}`,
    height: `${Math.round(SHARP_SIDE * Math.min(1, 1 / shape))}`,
    role: "img",
    "aria-label": `The matrix ${title}, coloured by magnitude: ${rangeOf(view)}, ${shareInTarget(view)} in the target range`,
  });
  paint(canvas, view.picture, extreme, scale);
  return canvas;
}

export function legendOf(scale: ColourScale): HTMLElement[] {
  const { reach, targetLow } = scale;
  const along = (log: number): number => (log + reach) / (2 * reach);
  const colours = Array.from({ length: LEGEND_STEPS + 1 }, (_, k) =>
    cssColour(reach * ((2 * k) / LEGEND_STEPS - 1), scale),
  );
  const target = placed(element("span", { class: "target" }), {
    left: along(targetLow),
    right: 1 - along(0),
  });
  const ramp = element("div", { class: "ramp" }, target);
  ramp.style.backgroundImage = `linear-gradient(to right, ${colours.join(", ")})`;
  const tick = (decade: number, sign: string = ""): HTMLElement =>
    placed(element("span", {}, sign + decadeLabel(decade)), { left: along(decade) });
  const ticks = [tick(-reach, "≤ "), tick(-reach / 2), tick(0), tick(reach / 2), tick(reach, "≥ ")];
  return [ramp, element("div", { class: "ticks" }, ...ticks)];
}
