// What crosses the border between TypeScript and the kernels.

/** A function that assembly/index.ts exports. Addresses go in as they are, and come out signed. */
type KernelFunction = (...values: (number | boolean)[]) => number;
export type KernelExports = Record<string, KernelFunction>;
export type KernelCall = readonly [name: string, ...values: (number | boolean)[]];

/** A `WebAssembly.Module`, named so that the declarations need no DOM types. */
export type WasmModule = object;

/** The functions of assembly/core/host.ts. */
export interface Host {
  outOfMemory(): void;
  meet(): void;
  progress(fraction: number): void;
}

export function importsFor(memory: object, host: Host): Record<string, Record<string, never>> {
  return { env: { memory }, host } as never;
}

/** Makes the calls in order, and returns the last one's result. */
export function makeCalls(exports: KernelExports, calls: readonly KernelCall[]): number {
  let result = 0;
  for (const [name, ...values] of calls) result = exports[name](...values);
  return result;
}
