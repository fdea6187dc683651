export { type ApplyOptions, applyScaling } from "./apply.js";
export { ScaleError, type ScaleErrorCode } from "./errors.js";
export { useWasmModule } from "./kernel/backends.js";
export { scaleRhs, unscaleVector } from "./linear-system.js";
export type { Hessian, Model, Solution } from "./model/types.js";
export { type PreparedMatrix, prepare } from "./prepare.js";
export { scale } from "./scale.js";
export type {
  Backend,
  CompressedMatrix,
  CoordinateMatrix,
  Factors,
  Matrix,
  Method,
  Numbers,
  ScaleOptions,
  Scaling,
  SparseMatrix,
} from "./types.js";
