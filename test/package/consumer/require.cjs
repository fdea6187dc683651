const assert = require("node:assert");
const library = require("sparse-scale");
const { readMatrixMarket } = require("sparse-scale/io");
const { everyRoute } = require("./diagonal.cjs");

assert.throws(() => readMatrixMarket("no matrix"), library.ScaleError);
everyRoute(library, { method: "ruiz", threads: 2 });
