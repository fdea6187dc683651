import { once } from "node:events";
import { request } from "node:http";
import { finished } from "node:stream/promises";
import { closePool, configurePool, scale, scaleAsync } from "sparse-scale";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { createService } from "../examples/service/server.js";
import { decodeFactors, encodeMatrix } from "../examples/service/wire.js";
import { banded, endlessJob } from "./pool/support.js";

const MATRIX = banded(500);
const BODY = encodeMatrix(MATRIX);
const PATH = `/scale?rows=${MATRIX.numRows}&cols=${MATRIX.numCols}`;

afterEach(async () => {
  await closePool();
  configurePool();
});

async function serve(limits) {
  const server = createService(limits).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const post = (path = PATH, body = BODY, extra = {}) =>
    fetch(origin + path, { method: "POST", body, ...extra });
  return { server, origin, post };
}

async function expectFactors(answer, options) {
  const response = await answer;
  const { rowFactors, colFactors } = scale(MATRIX, options);
  expect(response.status).toBe(200);
  expect(decodeFactors(await response.arrayBuffer(), MATRIX.numRows)).toEqual({ rowFactors, colFactors });
}

async function expectRefusal(answer, status, code) {
  const response = await answer;
  expect([response.status, await response.json()]).toEqual([status, { code, message: expect.any(String) }]);
  return response;
}

/** Keeps the only worker busy until the returned function is called. */
function occupyPool(maxQueue) {
  configurePool({ workers: 1, maxQueue });
  const [[matrix, options], controller] = [endlessJob(1000), new AbortController()];
  scaleAsync(matrix, { ...options, signal: controller.signal }).catch(() => undefined);
  onTestFinished(() => controller.abort());
  return () => controller.abort();
}

test("answers with the factors of scale", async () => {
  const { post } = await serve();
  await expectFactors(post());
  await expectFactors(post(`${PATH}&method=gauss-seidel&base=16`), { method: "gauss-seidel", base: 16 });
});

test("names what is wrong with a request, and goes on", async () => {
  const { post, origin } = await serve({ bodyBytes: BODY.length });
  const withNaN = encodeMatrix({ ...MATRIX, values: MATRIX.values.with(3, Number.NaN) });
  await expectRefusal(fetch(origin + PATH), 404, "NOT_FOUND");
  await expectRefusal(post("/other"), 404, "NOT_FOUND");
  await expectRefusal(post(PATH, new Blob([BODY]).stream(), { duplex: "half" }), 411, "LENGTH_REQUIRED");
  await expectRefusal(post(PATH, Buffer.alloc(BODY.length + 1)), 413, "TOO_LARGE");
  await expectRefusal(post("/scale?rows=99999999&cols=1"), 413, "TOO_LARGE");
  await expectRefusal(post("/scale?rows=-1&cols=1"), 400, "INVALID_MATRIX");
  await expectRefusal(post(PATH, BODY.subarray(1)), 400, "INVALID_MATRIX");
  await expectRefusal(post(PATH, ""), 400, "INVALID_MATRIX");
  await expectRefusal(post(`/scale?rows=2&cols=${MATRIX.numCols}`), 400, "INVALID_INDEX");
  await expectRefusal(post(PATH, withNaN), 400, "INVALID_VALUE");
  await expectRefusal(post(`${PATH}&method=best`), 400, "INVALID_OPTION");
  await expectRefusal(post(`${PATH}&base=x`), 400, "INVALID_OPTION");
  await expectFactors(post());
});

test("answers 503 while the pool is full", async () => {
  const { post } = await serve();
  const release = occupyPool(0);
  const response = await expectRefusal(post(), 503, "QUEUE_FULL");
  expect(response.headers.get("retry-after")).toBe("1");
  release();
  await expectFactors(post());
});

test("answers 503 while uploads hold its memory, and frees that of a broken one", async () => {
  const { post, origin, server } = await serve({ heldBytes: BODY.length });
  const upload = request(origin + PATH, { method: "POST", headers: { "content-length": BODY.length } });
  upload.on("error", () => undefined).write(BODY.subarray(0, 8));
  await once(server, "request");
  await expectRefusal(post(), 503, "QUEUE_FULL");
  upload.destroy();
  await vi.waitFor(() => expectFactors(post()), { timeout: 20_000 });
});

test("drops the job of a client that leaves", async () => {
  const { post, server } = await serve();
  const release = occupyPool(1);
  const controller = new AbortController();
  const leaving = post(PATH, BODY, { signal: controller.signal }).catch(() => undefined);
  const [upload, response] = await once(server, "request");
  await finished(upload);
  await expectRefusal(post(), 503, "QUEUE_FULL");
  controller.abort();
  await Promise.all([leaving, once(response, "close")]);
  const next = scaleAsync(MATRIX);
  release();
  expect(await next).toEqual(scale(MATRIX));
});

test("answers 504 when the time is up", async () => {
  const { post } = await serve({ milliseconds: 200 });
  const release = occupyPool(1);
  await expectRefusal(post(), 504, "ABORTED");
  release();
});

test("answers 500 for the job of a dead worker, and goes on", async () => {
  const { post } = await serve();
  process.once("worker", (worker) => worker.terminate());
  await expectRefusal(post(), 500, "WORKER_FAILED");
  await expectFactors(post());
});
