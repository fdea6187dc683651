// The host's own types fit the library's. The readers and writers name its streams, so they need them.
import { configurePool, scaleAsync } from "sparse-scale";
import { readMatrixMarket } from "sparse-scale/io";

configurePool({ workerUrl: new URL("worker.js", import.meta.url) });
scaleAsync(readMatrixMarket(""), { signal: AbortSignal.timeout(1) });

// @ts-expect-error The types must be real, not `any`.
readMatrixMarket(1);
