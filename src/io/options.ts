import { ScaleError, show } from "../errors.js";

function isEncoding(value: unknown): boolean {
  try {
    return typeof value === "string" && !new TextDecoder(value).encoding.startsWith("utf-16");
  } catch {
    return false;
  }
}

const isFunction = (value: unknown): boolean => typeof value === "function";

const RULES = {
  onWarning: { wanted: "a function", accepts: isFunction },
  onProgress: { wanted: "a function", accepts: isFunction },
  encoding: { wanted: 'a code page such as "windows-1251"', accepts: isEncoding },
  signal: {
    wanted: "an AbortSignal",
    accepts: (value: unknown): boolean => isFunction((value as AbortSignal | null)?.addEventListener),
  },
  gzip: { wanted: "true or false", accepts: (value: unknown): boolean => typeof value === "boolean" },
  format: {
    wanted: '"coordinate" or "array"',
    accepts: (value: unknown): boolean => value === "coordinate" || value === "array",
  },
};

type OptionName = keyof typeof RULES;

export function checkOptions(options: unknown, known: readonly OptionName[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new ScaleError("INVALID_OPTION", `options must be an object, not ${show(options)}`);
  }
  for (const [key, value] of Object.entries(options)) {
    const name = known.find((candidate) => candidate === key);
    if (!name) {
      throw new ScaleError("INVALID_OPTION", `unknown option ${show(key)}; known are ${known.join(", ")}`);
    }
    if (value !== undefined && !RULES[name].accepts(value)) {
      throw new ScaleError("INVALID_OPTION", `${name} must be ${RULES[name].wanted}, not ${show(value)}`);
    }
  }
}
