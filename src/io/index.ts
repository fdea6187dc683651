export { readAnyStream, readMatrixMarket, readMatrixMarketStream, readMps, readMpsStream } from "./read.js";
export type {
  ParsedFile,
  ParsedMatrix,
  ParsedModel,
  ReadOptions,
  ReadProgress,
  ReadStreamOptions,
  Source,
  WriteMatrixMarketOptions,
  WriteMpsOptions,
  WriteStreamOptions,
} from "./types.js";
export { writeMatrixMarket, writeMatrixMarketStream, writeMps, writeMpsStream } from "./write.js";
