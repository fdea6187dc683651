import { BOOLEAN, checkOptions as checkByRules, type Rule } from "../option-rules.js";

function isCodePage(value: unknown): boolean {
  try {
    return typeof value === "string" && !new TextDecoder(value).encoding.startsWith("utf-16");
  } catch {
    return false;
  }
}

const CALLBACK: Rule = ["a function", (value: unknown) => typeof value === "function"];

const RULES = {
  onWarning: CALLBACK,
  onProgress: CALLBACK,
  encoding: ['a code page such as "windows-1251"', isCodePage],
  signal: ["an AbortSignal", (signal: AbortSignal | null) => typeof signal?.addEventListener === "function"],
  gzip: BOOLEAN,
  format: ['"coordinate" or "array"', (format: unknown) => format === "coordinate" || format === "array"],
} satisfies Record<string, Rule>;

export function checkOptions(options: object, known: readonly (keyof typeof RULES)[]): void {
  checkByRules(options, Object.fromEntries(known.map((name) => [name, RULES[name]])));
}
