// All that the page shows of a study, redrawn only where it has changed.
import type { Method } from "sparse-scale";
import { METHODS } from "../methods.js";
import { showComparison } from "./comparison.js";
import { byId, element, setText } from "./dom.js";
import { MethodTable } from "./method-table.js";
import { counted, duration, printable } from "./text.js";
import { outcomeOf, type Run, type Study } from "./workbench.js";

function showOverview({ subject, overview }: Study): void {
  const { kind, isModel, numIntegerCols, warnings, view } = overview;
  const { numRows, numCols, numNonzeros, numEmptyRows, numEmptyCols } = view.analysis;
  const facts = [kind, `${counted(numRows, "row")} × ${counted(numCols, "column")}`];
  facts.push(counted(numNonzeros, "non-zero"));
  if (numEmptyRows > 0) facts.push(counted(numEmptyRows, "empty row"));
  if (numEmptyCols > 0) facts.push(counted(numEmptyCols, "empty column"));
  if (numIntegerCols > 0) facts.push(`${counted(numIntegerCols, "integer column")}, left unscaled`);
  setText(byId("name"), printable(subject.name));
  byId("facts").replaceChildren(...facts.map((fact) => element("li", {}, fact)));
  setText(byId("objective-base"), `${subject.base}`);
  byId("model-note").hidden = !isModel;
  byId("warnings").hidden = warnings.length === 0;
  setText(byId("warning-count"), `${counted(warnings.length, "warning")} from the reader`);
  byId("warning-list").replaceChildren(...warnings.map((text) => element("li", {}, printable(text))));
}

function showChoice(study: Study): void {
  const outcome = outcomeOf(study, study.chosen);
  const select = byId<HTMLSelectElement>("method");
  for (const option of select.options) {
    option.disabled = option.value !== study.chosen && !outcomeOf(study, option.value as Method);
  }
  select.value = study.chosen;
  for (const id of ["save-scaled", "save-factors"]) byId<HTMLButtonElement>(id).disabled = !outcome;
  const took = outcome && `${study.chosen} took ${duration(outcome.milliseconds)} on ${outcome.backend}`;
  setText(byId("strategy"), took ? `${took}${outcome.strategy ? `: ${outcome.strategy}` : ""}.` : "");
}

export class Results {
  private readonly table: MethodTable;
  private shown: { study: Study; run: Run } | undefined;

  constructor(choose: (method: Method) => void) {
    this.table = new MethodTable(choose);
    const select = byId<HTMLSelectElement>("method");
    select.append(...METHODS.map((method) => element("option", {}, method)));
    select.addEventListener("change", () => choose(select.value as Method));
    byId("extreme").addEventListener("change", () => this.shown && showComparison(this.shown.study));
  }

  show(study: Study): void {
    const run = study.runs[study.chosen];
    if (this.shown?.study !== study) showOverview(study);
    if (this.shown?.run !== run) showComparison(study);
    this.shown = { study, run };
    showChoice(study);
    this.table.show(study);
    byId("results").hidden = false;
  }
}
