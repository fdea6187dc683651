// An HTTP service on scaleAsync. Every request gets the factors, or JSON with a code and a message.
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { availableParallelism } from "node:os";
import { type Method, type PoolOptions, ScaleError, type Scaling, scaleAsync } from "sparse-scale";
import { decodeMatrix } from "./wire.js";

/** One core is left to the event loop. */
export const POOL: PoolOptions = { workers: Math.max(availableParallelism() - 1, 1), maxQueue: 64 };

const LIMITS = {
  bodyBytes: 32 * 2 ** 20,
  /** Of all requests together. The pool's queue counts jobs, and knows nothing of uploads. */
  heldBytes: 256 * 2 ** 20,
  /** Rows cost memory in the worker, and none in the body. */
  lines: 2 ** 21,
  milliseconds: 30_000,
};
type Limits = typeof LIMITS;

/** Any other code means a bad request. */
const STATUS: Record<string, number> = {
  NOT_FOUND: 404,
  LENGTH_REQUIRED: 411,
  TOO_LARGE: 413,
  INTERNAL: 500,
  WORKER_FAILED: 500,
  QUEUE_FULL: 503,
  ABORTED: 504,
};

function refuse(response: ServerResponse, code: string, message: string): void {
  if (code === "QUEUE_FULL") response.setHeader("retry-after", 1);
  response.writeHead(STATUS[code] ?? 400, { "content-type": "application/json" });
  response.end(JSON.stringify({ code, message }));
}

function dimension(query: URLSearchParams, name: string, limit: number): number {
  const text = query.get(name) ?? "";
  if (!/^\d+$/.test(text)) throw new ScaleError("INVALID_MATRIX", `${name} must be a whole number`);
  if (Number(text) > limit) throw new ScaleError("TOO_LARGE", `${name} must be at most ${limit}`);
  return Number(text);
}

async function readBody(request: IncomingMessage, length: number): Promise<ArrayBuffer> {
  const body = new Uint8Array(length);
  let filled = 0;
  for await (const chunk of request) {
    body.set(chunk, filled);
    filled += chunk.length;
  }
  return body.buffer;
}

/** Fires when the client leaves or the time is up. */
function signalFor(response: ServerResponse, milliseconds: number): AbortSignal {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), milliseconds);
  response.once("close", () => {
    clearTimeout(timer);
    if (!response.writableEnded) controller.abort();
  });
  return controller.signal;
}

async function scaleRequest(
  request: IncomingMessage,
  length: number,
  limits: Limits,
  signal: AbortSignal,
): Promise<Scaling> {
  const query = new URLSearchParams(request.url?.split("?")[1]);
  const [numRows, numCols] = ["rows", "cols"].map((name) => dimension(query, name, limits.lines));
  const matrix = decodeMatrix(await readBody(request, length), numRows, numCols);
  const method = (query.get("method") ?? undefined) as Method | undefined;
  return scaleAsync(matrix, { method, base: Number(query.get("base") ?? 2), signal, transfer: true });
}

function sendFactors(response: ServerResponse, { rowFactors, colFactors }: Scaling): void {
  const length = rowFactors.byteLength + colFactors.byteLength;
  response.writeHead(200, { "content-type": "application/octet-stream", "content-length": length });
  response.write(new Uint8Array(rowFactors.buffer));
  response.end(new Uint8Array(colFactors.buffer));
}

export function createService(overrides: Partial<Limits> = {}): Server {
  const limits = { ...LIMITS, ...overrides };
  let heldBytes = 0;
  return createServer({ requestTimeout: limits.milliseconds }, async (request, response) => {
    const length = Number(request.headers["content-length"]);
    if (request.method !== "POST" || request.url?.split("?")[0] !== "/scale") {
      return refuse(response, "NOT_FOUND", "POST a matrix to /scale");
    }
    if (Number.isNaN(length)) return refuse(response, "LENGTH_REQUIRED", "send a Content-Length");
    if (length > limits.bodyBytes)
      return refuse(response, "TOO_LARGE", `send at most ${limits.bodyBytes} bytes`);
    if (heldBytes + length > limits.heldBytes)
      return refuse(response, "QUEUE_FULL", "too much work is waiting");
    heldBytes += length;
    try {
      sendFactors(
        response,
        await scaleRequest(request, length, limits, signalFor(response, limits.milliseconds)),
      );
    } catch (error) {
      if (error instanceof ScaleError) refuse(response, error.code, error.message);
      // Anything else is a broken upload, which nobody waits for, or a bug.
      else if (request.complete) {
        console.error(error);
        refuse(response, "INTERNAL", "the service failed");
      }
    } finally {
      heldBytes -= length;
    }
  });
}
