// What only a whole process shows: when it exits, and what memory it holds. Runs the built package.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

const PRELUDE = `
  import { setTimeout as sleep } from "node:timers/promises";
  import { closePool, scaleAsync } from "sparse-scale";
  const diagonal = (order) => {
    const starts = new Int32Array(order + 1).map((_, j) => j);
    const values = new Float64Array(order).fill(4);
    return { format: "csc", numRows: order, numCols: order, starts, indices: starts.slice(0, -1), values };
  };
`;

/** Throws if the process does not end by itself. */
function outputOf(script) {
  const flags = ["--expose-gc", "--input-type=module", "--eval", PRELUDE + script];
  return execFileSync(process.execPath, flags, { encoding: "utf8", timeout: 30_000 }).trim();
}

test("a busy pool keeps Node alive, and an idle one does not", () => {
  const script = `
    const run = () => scaleAsync(diagonal(140_000), { method: "gauss-seidel", threads: 2 });
    run().then(() => sleep(50)).then(run).then(({ threads }) => console.log("threads", threads));`;
  expect(outputOf(script)).toBe("threads 2");
});

test("a worker that lost its job while starting does not keep Node alive", () => {
  const script = `
    const controller = new AbortController();
    process.on("worker", () => controller.abort());
    scaleAsync([[1]], { signal: controller.signal }).catch(({ code }) => console.log(code));`;
  expect(outputOf(script)).toBe("ABORTED");
});

test("closing an idle pool can be awaited", () => {
  expect(outputOf(`await scaleAsync([[1]]); await closePool(); console.log("closed");`)).toBe("closed");
});

test("memory comes back after a large job", () => {
  const script = `
    await scaleAsync([[1]]);
    const before = process.memoryUsage.rss();
    const grown = () => (gc(), process.memoryUsage.rss() - before);
    await scaleAsync(diagonal(2e6), { method: "gauss-seidel", transfer: true }).then(() => undefined);
    const peak = grown();
    for (let tries = 0; tries < 200 && grown() > peak / 4; tries++) await sleep(100);
    console.log(JSON.stringify([peak, grown()]));`;
  const [peak, end] = JSON.parse(outputOf(script));
  expect(peak).toBeGreaterThan(100e6);
  expect(end).toBeLessThanOrEqual(peak / 4);
});
