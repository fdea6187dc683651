// Compiles assembly/ into the three backends, as modules under src/generated.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { difference } from "./difference.js";
import { rotateLoops } from "./rotate-loops.js";

export const GENERATED = "src/generated";
/** In expression nodes. Accessors and arithmetic fit; loops stay functions, which engines optimise sooner. */
const LARGEST_INLINED = 50;

async function compile(target: "simd" | "scalar"): Promise<binaryen.Module> {
  let bytes = new Uint8Array();
  const { error, stderr } = await asc.main(["--target", target, "--debug", "--outFile", "kernel.wasm"], {
    transforms: [rotateLoops as never],
    writeFile: (_name: string, content: string | Uint8Array): void => {
      if (typeof content !== "string") bytes = content.slice();
    },
  });
  if (error) throw new Error(`${error.message}\n${stderr.toString()}`);

  const module = binaryen.readBinary(bytes);
  const { BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt, SIMD128 } =
    binaryen.Features;
  const common = BulkMemory | BulkMemoryOpt | MutableGlobals | SignExt;
  module.setFeatures(target === "simd" ? common | SIMD128 | NontrappingFPToInt : common);
  // Function names make a profile readable, and the module larger.
  binaryen.setDebugInfo(process.env.KERNEL_NAMES !== undefined);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  // Folds small constants into offsets. That needs only that no array starts in the first 1024 bytes.
  binaryen.setLowMemoryUnused(true);
  binaryen.setOneCallerInlineMaxSize(0);
  binaryen.setFlexibleInlineMaxSize(LARGEST_INLINED);
  // These look small until their series are inlined into them.
  for (const name of ["log2", "exp2"]) {
    binaryen.setPassArgument("no-inline", `*/math/${name}`);
    module.runPasses(["no-inline"]);
  }
  module.optimize();
  module.optimize();
  // Data would overwrite the job's records, and would be written again by every thread.
  if (module.emitText().includes("\n (data "))
    throw new Error("Kernels must use no strings, tables or static arrays.");
  if (!module.validate()) throw new Error(`The ${target} kernel is not valid.`);
  return module;
}

/** One character a byte. That gzips far better than base 64, which hides the repeats. */
function embeddedSource(mark: string, simd: Uint8Array, scalar: Uint8Array): string {
  const [simdText, scalarText] = [simd, scalar].map((bytes) => Buffer.from(bytes).toString("latin1"));
  const constants = {
    KERNEL_MARK: mark,
    SIMD_BYTES: simdText,
    SCALAR_PATCH: difference(simdText, scalarText),
  };
  return Object.entries(constants)
    .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};\n`)
    .join("");
}

/**
 * wasm2js makes a module that instantiates itself at import; only its function is wanted. Memory never
 * grows, and without the code for that an engine treats the views of the heap as constants.
 */
function fallbackSource(module: binaryen.Module): string {
  const source = module.emitAsmjs();
  const body = source
    .slice(0, source.indexOf("var memasmFunc"))
    .replace(/^import .*$|^ memory\.grow = .*$/gm, "")
    .replace(/^ function __wasm_memory_grow[\s\S]*?^ }$/m, "")
    .replace(/^ var (HEAP|Math_)/gm, " const $1");
  return `export function instantiateFallback(imports) {\n${body}\nreturn asmFunc(imports);\n}\n`;
}

function sourceHash(): string {
  const sources = ["assembly", "src/build"].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => `${folder}/${name}`),
  );
  const hash = createHash("sha256").update(`${asc.version} ${process.env.KERNEL_NAMES}`);
  for (const path of sources.filter((name) => name.endsWith(".ts")).sort()) hash.update(readFileSync(path));
  hash.update(readFileSync("asconfig.json"));
  return hash.digest("hex");
}

export async function buildKernels(): Promise<void> {
  const stamp = `${GENERATED}/kernels.sha256`;
  const hash = sourceHash();
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === hash) return;
  // The mark tells a precompiled module of this build from one of another.
  const mark = `build-${hash.slice(0, 8)}`;
  const simdModule = await compile("simd");
  simdModule.addCustomSection(mark, Uint8Array.of(0));
  const simd = simdModule.emitBinary();
  const scalar = await compile("scalar");
  rmSync(GENERATED, { recursive: true, force: true });
  mkdirSync(GENERATED, { recursive: true });
  writeFileSync(`${GENERATED}/simd.wasm`, simd);
  writeFileSync(`${GENERATED}/wasm.ts`, embeddedSource(mark, simd, scalar.emitBinary()));
  // Not as TypeScript, which would read `a < b & c > (d)` as a call with type arguments.
  writeFileSync(`${GENERATED}/fallback.js`, fallbackSource(scalar));
  writeFileSync(
    `${GENERATED}/fallback.d.ts`,
    "export function instantiateFallback(imports: object): object;\n",
  );
  writeFileSync(stamp, hash);
}
