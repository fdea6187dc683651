import { readFileSync } from "node:fs";
import * as library from "sparse-scale";
import { everyRoute } from "./diagonal.cjs";

const module = new WebAssembly.Module(readFileSync(new URL(import.meta.resolve("sparse-scale/kernel.wasm"))));
await import("./forbid-bytes.js");
library.configurePool({ workerUrl: new URL("strict-worker.js", import.meta.url) });
if (process.argv[2] === "supply") library.useWasmModule(module);
await everyRoute(library, { method: "ruiz" });
