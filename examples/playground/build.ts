// Builds the playground into three static files. The library must be built first.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { type BuildOptions, build } from "esbuild";

const SHARED: BuildOptions = {
  bundle: true,
  minify: true,
  format: "iife",
  target: "es2022",
  // As esbuild does by itself for a package under node_modules.
  logOverride: { "ignored-bare-import": "silent" },
};

function beside(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}

/**
 * The worker goes into the page's script as text. A worker made from text is bound by the page's content
 * security policy, which forbids connections, and can be restarted without the server.
 */
export async function buildPlayground(outdir: string): Promise<void> {
  const { outputFiles } = await build({
    ...SHARED,
    entryPoints: [beside("worker/main.ts")],
    define: { BREWERY_MPS: JSON.stringify(readFileSync(beside("../brewery.mps"), "utf8")) },
    write: false,
  });
  await build({
    ...SHARED,
    entryPoints: { index: beside("index.html"), style: beside("style.css"), page: beside("page/main.ts") },
    loader: { ".html": "copy" },
    define: { WORKER_SOURCE: JSON.stringify(outputFiles[0].text) },
    outdir,
  });
}
