/** Stable names for what went wrong. Messages may change; these do not. */
export type ScaleErrorCode =
  | "INVALID_MATRIX"
  | "INVALID_INDEX"
  | "INVALID_VALUE"
  | "INVALID_OPTION"
  | "INVALID_SCALING"
  | "INVALID_MODEL"
  | "INVALID_SOLUTION"
  | "NOT_SYMMETRIC"
  | "OVERFLOW"
  | "TOO_LARGE"
  | "PARSE_ERROR"
  | "UNSUPPORTED"
  | "BACKEND_UNAVAILABLE"
  | "DISPOSED"
  | "ABORTED"
  | "QUEUE_FULL"
  | "WORKER_FAILED";

/** The one error type of the library. */
export class ScaleError extends Error {
  override readonly name = "ScaleError";
  readonly code: ScaleErrorCode;
  /** The 1-based line, when the cause is in a file. */
  declare readonly line?: number;

  constructor(code: ScaleErrorCode, message: string, details: { line?: number; cause?: unknown } = {}) {
    super(message, "cause" in details ? { cause: details.cause } : undefined);
    this.code = code;
    if (details.line !== undefined) this.line = details.line;
  }
}

const LONGEST_QUOTE = 60;

/** Spells out control and direction characters, so that a terminal or page shows them and obeys none. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`);
}

/** A caller's value as a message shows it: short, and safe to print. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    return `"${printable(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value)}"`;
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return printable(String(value));
  if (value instanceof BigInt64Array || value instanceof BigUint64Array) return "an array of bigints";
  return Array.isArray(value) || ArrayBuffer.isView(value) ? "an array" : "an object";
}
