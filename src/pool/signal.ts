/** The part of `AbortSignal` that is used, so that the declarations need neither DOM nor Node types. */
export interface Signal {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

interface Watch {
  actions: Set<() => void>;
  listener: () => void;
}

const watches = /* @__PURE__ */ new WeakMap<Signal, Watch>();

function newWatch(signal: Signal): Watch {
  const actions = new Set<() => void>();
  const listener = (): void => {
    for (const action of actions) action();
  };
  signal.addEventListener("abort", listener);
  return { actions, listener };
}

/** Returns what ends the watch. A batch of jobs shares one listener, since Node warns of more than ten. */
export function watchSignal(signal: Signal, action: () => void): () => void {
  const watch = watches.get(signal) ?? newWatch(signal);
  watches.set(signal, watch);
  watch.actions.add(action);
  return () => {
    if (!watch.actions.delete(action) || watch.actions.size > 0) return;
    signal.removeEventListener("abort", watch.listener);
    watches.delete(signal);
  };
}
