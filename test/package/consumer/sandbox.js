// Runs a bundle in a context where the engine itself refuses to compile, as edge runtimes do.
import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";

const module = new WebAssembly.Module(readFileSync(new URL(import.meta.resolve("sparse-scale/kernel.wasm"))));
const script = `${readFileSync(process.argv[2], "utf8")}
  const before = library.scale([[4, 1e6]]);
  library.useWasmModule(module);
  JSON.stringify([before, library.scale([[4, 1e6]])]);`;
console.log(runInNewContext(script, { module }, { contextCodeGeneration: { strings: false, wasm: false } }));
