// Runs the built command in a folder of its own.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const COMMAND = resolve("dist/cli.js");
export const MATRIX =
  "%%MatrixMarket matrix coordinate real general\n2 2 4\n1 1 3e4\n2 1 5\n1 2 7\n2 2 1e-5\n";

/** A fresh folder with `model.mps`, `a.mtx` and the given files. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "sparse-scale-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = (name) => join(folder, name);
  const write = (name, content) => writeFileSync(path(name), content);
  copyFileSync("examples/brewery.mps", path("model.mps"));
  for (const [name, content] of Object.entries({ "a.mtx": MATRIX, ...files })) write(name, content);
  return {
    folder,
    path,
    write,
    read: (name) => readFileSync(path(name), "utf8"),
    list: () => readdirSync(folder).sort(),
    run: (words, options = {}) =>
      spawnSync(process.execPath, [COMMAND, ...words.split(" ").filter(Boolean)], {
        cwd: folder,
        encoding: "utf8",
        maxBuffer: 2 ** 28,
        ...options,
      }),
  };
}
