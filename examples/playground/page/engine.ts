// The page's end of the worker.
import type { Failure, OnProgress, Reply, Request, Subject, Tasks } from "../protocol.js";

export type Answer<Task extends keyof Tasks> = { result: ReturnType<Tasks[Task]> } | { failure: Failure };

export class Engine {
  private worker: Worker | undefined;
  private pending: ((answer: never) => void) | undefined;
  private readonly url: string;
  private readonly onProgress: OnProgress;

  constructor(source: string, onProgress: OnProgress) {
    this.url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    this.onProgress = onProgress;
  }

  /** One at a time. */
  ask<Task extends keyof Tasks>(
    request: { subject: Subject; task: Task; details: Parameters<Tasks[Task]> } & Request,
    onAnswer: (answer: Answer<Task>) => void,
  ): void {
    this.pending = onAnswer;
    this.worker ??= this.start();
    this.worker.postMessage(request);
  }

  /** Drops the request in hand. Only ending the worker interrupts a running kernel. */
  stop(): void {
    if (!this.pending) return;
    this.worker?.terminate();
    this.worker = this.pending = undefined;
  }

  private start(): Worker {
    const worker = new Worker(this.url);
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      if (worker !== this.worker) return;
      if ("progress" in data) return this.onProgress(data.progress);
      const { pending } = this;
      this.pending = undefined;
      pending?.(data as never);
    });
    worker.addEventListener("error", ({ message }) => {
      if (worker !== this.worker) return;
      const { pending } = this;
      this.stop();
      pending?.({ failure: { message: message || "the browser would not run the page's worker" } } as never);
    });
    return worker;
  }
}
