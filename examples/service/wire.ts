// The service's format is raw little-endian arrays: parsing a million entries of JSON would stall the event loop.
//   request:  POST /scale?rows=R&cols=C[&method=M][&base=B], the values (f64), row indices and starts (i32) of CSC
//   response: the row factors, then the column factors (f64)
import { type CompressedMatrix, type Factors, ScaleError } from "sparse-scale";

export function encodeMatrix({ values, indices, starts }: CompressedMatrix): Buffer<ArrayBuffer> {
  const parts = [Float64Array.from(values), Int32Array.from(indices), Int32Array.from(starts)];
  return Buffer.concat(parts.map((part) => new Uint8Array(part.buffer)));
}

/** The three views fill the body's buffer, so `transfer` moves it without a copy. */
export function decodeMatrix(body: ArrayBuffer, numRows: number, numCols: number): CompressedMatrix {
  const count = (body.byteLength - 4 * (numCols + 1)) / 12;
  if (!Number.isInteger(count) || count < 0) {
    throw new ScaleError("INVALID_MATRIX", `${body.byteLength} bytes are no matrix of ${numCols} columns`);
  }
  const values = new Float64Array(body, 0, count);
  const indices = new Int32Array(body, 8 * count, count);
  return { format: "csc", numRows, numCols, values, indices, starts: new Int32Array(body, 12 * count) };
}

export function decodeFactors(body: ArrayBuffer, numRows: number): Factors {
  return { rowFactors: new Float64Array(body, 0, numRows), colFactors: new Float64Array(body, 8 * numRows) };
}
