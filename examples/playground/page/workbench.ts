// What the page knows, and the queue of work that adds to it. Nothing here touches the document.
import type { Method } from "sparse-scale";
import { METHODS, mayTakeLong } from "../methods.js";
import type { Download, Failure, Outcome, Overview, Subject, Written } from "../protocol.js";
import type { Engine } from "./engine.js";

export type Run =
  | { state: "on request" | "queued" | "running" | "cancelled" }
  | { state: "failed"; failure: Failure }
  | { state: "done"; outcome: Outcome };

/** A subject that could be read, and what the methods have made of it so far. */
export interface Study {
  subject: Subject;
  overview: Overview;
  runs: Record<Method, Run>;
  chosen: Method;
}

export interface Listener {
  changed(): void;
  failed(heading: string, message: string): void;
  written(study: Study, download: Download, written: Written): void;
}

/** Starts a request. The next job starts when it calls back. */
type Job = (finished: () => void) => void;

export class Workbench {
  study: Study | undefined;
  /** Until this has been read, the last study stays, so that a bad file or a cancel loses nothing. */
  opening: Subject | undefined;
  busy = false;
  private queue: Job[] = [];
  private readonly engine: Pick<Engine, "ask" | "stop">;
  private readonly listener: Listener;

  constructor(engine: Pick<Engine, "ask" | "stop">, listener: Listener) {
    this.engine = engine;
    this.listener = listener;
  }

  open(subject: Subject): void {
    this.dropWork();
    this.opening = subject;
    this.queue.push((finished) =>
      this.engine.ask({ subject, task: "open", details: [] }, (answer) => {
        this.opening = undefined;
        if ("result" in answer) this.begin(subject, answer.result);
        else this.listener.failed(`Could not open ${subject.name}`, answer.failure.message);
        finished();
      }),
    );
    this.advance();
  }

  /** Shows a method's result, and runs the method if there is none yet. */
  choose(method: Method): void {
    const { study } = this;
    if (!study) return;
    study.chosen = method;
    const { state } = study.runs[method];
    if (state === "on request" || state === "cancelled") this.enqueue(study, method);
    this.advance();
  }

  /** Goes ahead of the methods that are waiting. */
  download(download: Download): void {
    const { study } = this;
    if (!study) return;
    this.queue.unshift((finished) =>
      this.engine.ask({ subject: study.subject, task: "write", details: [download] }, (answer) => {
        if ("result" in answer) this.listener.written(study, download, answer.result);
        else this.listener.failed("Could not write the file", answer.failure.message);
        finished();
      }),
    );
    this.advance();
  }

  cancel(): void {
    this.dropWork();
    this.advance();
  }

  private begin(subject: Subject, overview: Overview): void {
    const chosen = this.study?.subject.id === subject.id ? this.study.chosen : "auto";
    const runs = Object.fromEntries(METHODS.map((method) => [method, { state: "on request" }]));
    const study = { subject, overview, runs: runs as Study["runs"], chosen };
    const quick = METHODS.filter((method) => !mayTakeLong(method, overview.view.analysis.numNonzeros));
    this.study = study;
    for (const method of new Set([chosen, ...quick])) this.enqueue(study, method);
  }

  private enqueue({ subject, runs }: Study, method: Method): void {
    runs[method] = { state: "queued" };
    this.queue.push((finished) => {
      runs[method] = { state: "running" };
      this.engine.ask({ subject, task: "solve", details: [method] }, (answer) => {
        runs[method] =
          "result" in answer ? { state: "done", outcome: answer.result } : { state: "failed", ...answer };
        finished();
      });
    });
  }

  private dropWork(): void {
    this.engine.stop();
    this.queue = [];
    this.busy = false;
    this.opening = undefined;
    const runs = this.study?.runs;
    for (const method of METHODS) {
      if (runs?.[method].state === "queued" || runs?.[method].state === "running") {
        runs[method] = { state: "cancelled" };
      }
    }
  }

  private advance(): void {
    const job = this.busy ? undefined : this.queue.shift();
    this.busy ||= job !== undefined;
    job?.(() => {
      this.busy = false;
      this.advance();
    });
    this.listener.changed();
  }
}

export function outcomeOf({ runs }: Study, method: Method): Outcome | undefined {
  const run = runs[method];
  return run.state === "done" ? run.outcome : undefined;
}
