import type { KernelCall } from "../kernel/abi.js";
import type { Kernel } from "../kernel/kernel.js";
import type { Layout, Workspace } from "../kernel/load.js";
import type { Settings } from "../options.js";
import type { Scaling, SparseMatrix } from "../types.js";

export type MethodOption = "initial" | "tolerance" | "norm" | "range" | "gamma";

/** All that the wrapper knows of a method. */
export interface MethodSpec {
  /** The kernel to run, with its own arguments. It leaves its result in the exponents of `rows` and `cols`. */
  call(settings: Settings): KernelCall;
  layout: Layout;
  /** An upper bound for one thread. Each further thread gets `perLine` again. */
  workspace: Workspace;
  /** Those it takes beyond the ones that every method takes. */
  options: readonly MethodOption[];
  iterations: number;
  tolerance?: number;
  /** Takes the place of `tolerance` when the exponents are not rounded. */
  realTolerance?: number;
  /** The kernel splits its work as assembly/core/team.ts describes. */
  threaded?: boolean;
  /** Throws for a matrix that the method cannot take. */
  check?(matrix: SparseMatrix): void;
  /** Further fields of the result, copied out of the kernel. */
  report?(kernel: Kernel, matrix: SparseMatrix): Partial<Scaling>;
}
