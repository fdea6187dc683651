export { readAnyStream, readMatrixMarket, readMatrixMarketStream, readMps, readMpsStream } from "./read.js";
export type {
  ParsedFile,
  ParsedMatrix,
  ParsedModel,
  ReadOptions,
  ReadStreamOptions,
  Source,
  WriteMatrixMarketOptions,
  WriteMpsOptions,
} from "./types.js";
export { writeMatrixMarket, writeMatrixMarketStream, writeMps, writeMpsStream } from "./write.js";
