import { printable, ScaleError } from "../../errors.js";
import { concatenate, isGzip, pieces } from "./encoding.js";
import type { Piece } from "./source.js";

/** Writes one piece at a time, so that progress on the source does not run ahead of the parser. */
async function feed(
  writer: WritableStreamDefaultWriter<BufferSource>,
  head: Uint8Array,
  rest: AsyncIterable<Piece>,
): Promise<void> {
  // The inflater works later, on a copy, as the source may fill its buffer again.
  const write = (bytes: Uint8Array): Promise<boolean> =>
    writer.write(bytes.slice()).then(
      () => true,
      () => false,
    );
  if (!(await write(head))) return;
  for await (const piece of rest) {
    if (typeof piece === "string") throw new ScaleError("PARSE_ERROR", "gzip data must come as bytes");
    if (!(await write(piece))) return;
  }
  // A fault in the data shows on the reading side.
  await writer.close().catch(() => undefined);
}

function gzipError(cause: unknown): ScaleError {
  const detail = cause instanceof Error && cause.message ? ` (${printable(cause.message)})` : "";
  return new ScaleError("PARSE_ERROR", `the gzip data is cut short or damaged${detail}`, { cause });
}

async function* inflate(head: Uint8Array, rest: AsyncIterable<Piece>): AsyncGenerator<Piece> {
  const { readable, writable } = new DecompressionStream("gzip");
  const reader = readable.getReader();
  const stop = (): Promise<void> => reader.cancel().catch(() => undefined);
  let sourceFailure: { error: unknown } | undefined;
  feed(writable.getWriter(), head, rest).catch((error: unknown) => {
    sourceFailure = { error };
    return stop();
  });
  try {
    for (;;) {
      const { done, value } = await reader.read().catch((cause: unknown) => {
        throw sourceFailure ? sourceFailure.error : gzipError(cause);
      });
      if (sourceFailure) throw sourceFailure.error;
      if (done) return;
      yield* pieces(value);
    }
  } finally {
    void stop();
  }
}

/** The same pieces, or what they hold if they begin like gzip. */
export async function* gunzipIfNeeded(source: AsyncGenerator<Piece>): AsyncGenerator<Piece> {
  try {
    let head: Uint8Array = new Uint8Array(0);
    while (head.length < 2) {
      const { done, value } = await source.next();
      if (done) break;
      if (typeof value === "string") {
        yield* [head, value];
        return yield* source;
      }
      head = concatenate(head, value);
    }
    if (isGzip(head)) return yield* inflate(head, source);
    yield head;
    yield* source;
  } finally {
    void source.return(undefined);
  }
}
