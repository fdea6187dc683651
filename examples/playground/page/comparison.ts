// Before and after: pictures, histograms, and the worst rows and columns.
import type { NamedLine, View } from "../protocol.js";
import { sharedAxes } from "./axes.js";
import { type ColourScale, colourScaleFor } from "./colours.js";
import { byId, element, setText } from "./dom.js";
import { histogramOf } from "./histograms.js";
import { type Extreme, legendOf, pictureOf } from "./pictures.js";
import { absence, fromLog10, grouped, printable, rangeOf, shareInTarget } from "./text.js";
import { outcomeOf, type Study } from "./workbench.js";

const SIDES = ["before", "after"] as const;

function worstTable(caption: string, lines: NamedLine[]): HTMLElement {
  const heads = [caption, "Smallest", "Largest", "Ratio"].map((text) =>
    element("th", { scope: "col" }, text),
  );
  const rows = lines
    .filter((line) => line.log10Spread > 0)
    .map(({ name, log10Smallest, log10Largest, log10Spread }) =>
      element(
        "tr",
        {},
        element("th", { scope: "row" }, element("bdi", {}, printable(name))),
        ...[log10Smallest, log10Largest, log10Spread].map((log) => element("td", {}, fromLog10(log))),
      ),
    );
  const none = element("td", { colspan: "4", class: "remark" }, "None has entries of different sizes.");
  return element(
    "table",
    { "aria-label": caption },
    element("thead", {}, element("tr", {}, ...heads)),
    element("tbody", {}, ...(rows.length > 0 ? rows : [element("tr", {}, none)])),
  );
}

function headline(view: View): string {
  const bound = fromLog10(view.analysis.log10ConditionLowerBounds.norm1);
  return view.analysis.numNonzeros > 0 ? `${rangeOf(view)} · κ₁ ≥ ${bound}` : rangeOf(view);
}

function showKey({ picture, analysis: { numRows, numCols, base } }: View, scale: ColourScale): void {
  byId("legend").replaceChildren(...legendOf(scale));
  setText(byId("target-range"), `${1 / base} to 1`);
  byId("binning").hidden = picture.height >= numRows && picture.width >= numCols;
  const span = (count: number, cells: number): string => grouped(Math.ceil(count / cells));
  setText(byId("cell-size"), `${span(numRows, picture.height)} × ${span(numCols, picture.width)}`);
}

export function showComparison(study: Study): void {
  const before = study.overview.view;
  const views = [before, outcomeOf(study, study.chosen)?.view];
  const scale = colourScaleFor(before.analysis);
  const extreme = byId<HTMLSelectElement>("extreme").value as Extreme;
  const histograms = views.flatMap((view) => (view ? [view.histogram] : []));
  const axes = sharedAxes(histograms, scale.targetLow);
  const missing = (): HTMLElement => element("p", { class: "missing" }, absence(study.runs[study.chosen]));
  for (const [k, side] of SIDES.entries()) {
    const view = views[k];
    const title = `${side} scaling`;
    setText(byId(`${side}-range`), view ? headline(view) : "");
    setText(byId(`${side}-share`), view ? `${shareInTarget(view)} in target` : "");
    byId(`${side}-picture`).replaceChildren(view ? pictureOf(view, extreme, scale, title) : missing());
    byId(`${side}-histogram`).replaceChildren(
      view ? histogramOf(view, axes.bars[k], axes, scale, title) : missing(),
    );
    byId(`${side}-worst`).replaceChildren(
      ...(view ? [worstTable("Rows", view.worstRows), worstTable("Columns", view.worstCols)] : [missing()]),
    );
  }
  for (const name of document.querySelectorAll<HTMLElement>(".chosen-name")) setText(name, study.chosen);
  showKey(before, scale);
}
