// One face for Node's worker threads and the browser's workers. Workers start from source text and Node's
// module is fetched at run time, so that bundlers have nothing to resolve.
import type * as NodeThreads from "node:worker_threads";

export interface Port<Outgoing, Incoming> {
  post(message: Outgoing, transfer?: ArrayBuffer[]): void;
  onMessage(listener: (message: Incoming) => void): void;
}

export interface WorkerPort<Outgoing, Incoming> extends Port<Outgoing, Incoming> {
  /** Called when the worker fails or exits, perhaps more than once. */
  onDeath(listener: (cause: unknown) => void): void;
  /** Whether the worker keeps Node alive. Call it after `onMessage`, which would undo it. */
  keepAlive(wanted: boolean): void;
  terminate(): void;
}

export function nodeThreads(): typeof NodeThreads | undefined {
  return globalThis.process?.getBuiltinModule?.("node:worker_threads");
}

function nodePort<Outgoing, Incoming>(
  port: NodeThreads.Worker | NodeThreads.MessagePort,
): Port<Outgoing, Incoming> {
  return {
    post: (message, transfer) => port.postMessage(message, transfer),
    onMessage: (listener) => void port.on("message", listener),
  };
}

function webPort<Outgoing, Incoming>(port: Worker): Port<Outgoing, Incoming> {
  return {
    post: (message, transfer = []) => port.postMessage(message, transfer),
    onMessage: (listener) => port.addEventListener("message", (event) => listener(event.data)),
  };
}

/** Throws where the host has no workers. */
export function startWorker<Outgoing, Incoming>(source: string): WorkerPort<Outgoing, Incoming> {
  const node = nodeThreads();
  if (node) {
    // The parent's flags may name loaders or an input type that do not suit this source.
    const worker = new node.Worker(source, { eval: true, execArgv: [] });
    return {
      ...nodePort(worker),
      onDeath: (listener) => void worker.on("error", listener).on("exit", listener),
      keepAlive: (wanted) => (wanted ? worker.ref() : worker.unref()),
      terminate: () => void worker.terminate(),
    };
  }
  const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  const worker = new Worker(url);
  return {
    ...webPort(worker),
    onDeath: (listener) => worker.addEventListener("error", listener),
    keepAlive: () => undefined,
    terminate: () => {
      worker.terminate();
      URL.revokeObjectURL(url);
    },
  };
}

/** Inside a worker: the port to whoever started it. */
export function parentPort<Outgoing, Incoming>(): Port<Outgoing, Incoming> {
  const port = nodeThreads()?.parentPort;
  return port ? nodePort(port) : webPort(globalThis as unknown as Worker);
}
