// The methods side by side. The rows stay, and only their figures change, so that the focus is never lost.
import type { Method } from "sparse-scale";
import { METHODS, PURPOSES } from "../methods.js";
import type { Outcome, View } from "../protocol.js";
import { byId, element } from "./dom.js";
import { absence, duration, fromLog10, grouped, objective, shareInTarget } from "./text.js";
import { outcomeOf, type Run, type Study } from "./workbench.js";

interface Column {
  text(view: View): string;
  /** The lowest is the best. Missing if neither direction is better. */
  rank?(view: View): number;
}

function lowest(value: (view: View) => number, format: (value: number) => string): Column {
  return { text: (view) => format(value(view)), rank: value };
}

/** In the order of the headings in index.html. */
const COLUMNS: Column[] = [
  { text: ({ analysis }) => (analysis.numNonzeros > 0 ? fromLog10(analysis.log10Smallest) : "none") },
  { text: ({ analysis }) => (analysis.numNonzeros > 0 ? fromLog10(analysis.log10Largest) : "none") },
  lowest(({ analysis }) => analysis.log10Spread, fromLog10),
  { text: shareInTarget, rank: ({ histogram }) => -histogram.inTarget },
  ...(["euclidean", "manhattan", "ideal"] as const).map((name) =>
    lowest(({ analysis }) => analysis.objectives[name], objective),
  ),
  // A lower bound that is lower proves nothing, so none is marked as the best.
  ...(["norm1", "norm2", "rowSum"] as const).map((name) => ({
    text: ({ analysis }: View) => fromLog10(analysis.log10ConditionLowerBounds[name]),
  })),
];
const RUN_COLUMNS = 2;

/** For each column, the text of its best figure. */
function bestTexts(views: View[]): (string | undefined)[] {
  return COLUMNS.map(({ text, rank }) => {
    if (!rank || views.every((view) => text(view) === text(views[0]))) return undefined;
    return text(views.reduce((best, view) => (rank(view) < rank(best) ? view : best)));
  });
}

function figures(view: View, best: (string | undefined)[]): HTMLElement[] {
  return COLUMNS.map(({ text }, k) =>
    element("td", {}, text(view) === best[k] ? element("strong", {}, text(view)) : text(view)),
  );
}

function runFigures({ iterations, converged, milliseconds }: Outcome): HTMLElement[] {
  return [
    element("td", {}, `${converged ? "" : "† "}${grouped(iterations)}`),
    element("td", {}, duration(milliseconds)),
  ];
}

interface Row {
  row: HTMLElement;
  radio: HTMLInputElement;
  /** The run whose absence the row explains. */
  explains?: Run;
}

export class MethodTable {
  private readonly rows = new Map<Method, Row>();
  private readonly choose: (method: Method) => void;

  constructor(choose: (method: Method) => void) {
    this.choose = choose;
    for (const method of METHODS) {
      const radio = element("input", { type: "radio", name: "method", value: method });
      radio.addEventListener("change", () => choose(method));
      const label = element(
        "label",
        {},
        radio,
        element("span", {}, method),
        element("small", {}, PURPOSES[method]),
      );
      const head = element("th", { scope: "row" }, label);
      const row = element("tr", { "data-method": method }, head);
      this.rows.set(method, { row, radio });
      byId("method-rows").append(row);
    }
  }

  show(study: Study): void {
    const before = study.overview.view;
    const best = bestTexts([before, ...METHODS.flatMap((method) => outcomeOf(study, method)?.view ?? [])]);
    fill(byId("unscaled"), [...figures(before, best), element("td", { colspan: `${RUN_COLUMNS}` })]);
    for (const [method, entry] of this.rows) {
      const run = study.runs[method];
      entry.radio.checked = method === study.chosen;
      // Arrow keys pass over every enabled radio button, and must not start long runs on their way.
      entry.radio.disabled = run.state !== "done" && method !== study.chosen;
      if (run.state === "done")
        fill(entry.row, [...figures(run.outcome.view, best), ...runFigures(run.outcome)]);
      else if (entry.explains !== run) fill(entry.row, [this.remark(method, run, entry.radio)]);
      entry.explains = run;
    }
  }

  private remark(method: Method, run: Run, radio: HTMLElement): HTMLElement {
    const cell = element("td", { colspan: `${COLUMNS.length + RUN_COLUMNS}`, class: "remark" }, absence(run));
    if (run.state !== "on request" && run.state !== "cancelled") return cell;
    const button = element("button", { type: "button", "aria-label": `Run ${method}` }, "Run");
    button.addEventListener("click", () => {
      this.choose(method);
      radio.focus();
    });
    cell.prepend(button);
    return cell;
  }
}

/** Replaces all but the row's heading. */
function fill(row: HTMLElement, cells: HTMLElement[]): void {
  for (const cell of row.querySelectorAll("td")) cell.remove();
  row.append(...cells);
}
