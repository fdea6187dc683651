// The site of this folder, built in the three ways that users do, with no settings for the library.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build as esbuild } from "esbuild";
import { build as vite } from "vite";

/** Each reads the site in `root` and writes to `out`. */
const BUILDERS = {
  async plain(root, out) {
    cpSync(join(root, "site"), out, { recursive: true });
    const source = readFileSync(join(out, "scenarios.js"), "utf8")
      .replace('"sparse-scale"', '"/node_modules/sparse-scale/dist/index.js"')
      .replace('"sparse-scale/io"', '"/node_modules/sparse-scale/dist/io.js"');
    writeFileSync(join(out, "scenarios.js"), source);
  },
  async esbuild(root, out) {
    const entryPoints = ["page.js", "worker.js"].map((name) => join(root, "site", name));
    await esbuild({ entryPoints, bundle: true, minify: true, format: "esm", outdir: out });
    cpSync(join(root, "site/index.html"), join(out, "index.html"));
  },
  async vite(root, outDir) {
    await vite({
      root: join(root, "site"),
      base: "./",
      configFile: false,
      logLevel: "error",
      build: { outDir },
    });
  },
};

export const BUILDS = Object.keys(BUILDERS);

export async function buildSites(root) {
  cpSync(new URL("site", import.meta.url), join(root, "site"), { recursive: true });
  for (const name of ["package.json", "dist"]) {
    const from = new URL(`../../${name}`, import.meta.url);
    cpSync(from, join(root, "node_modules/sparse-scale", name), { recursive: true });
  }
  for (const name of BUILDS) await BUILDERS[name](root, join(root, name));
}
