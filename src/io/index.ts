export { readAnyStream, readMatrixMarket, readMatrixMarketStream, readMps, readMpsStream } from "./read.js";
export type {
  ParsedFile,
  ParsedMatrix,
  ParsedModel,
  ReadOptions,
  ReadProgress,
  ReadStreamOptions,
  Source,
} from "./types.js";
