/** 4 times the identity, large enough for two threads. */
const order = 140_000;
const starts = new Int32Array(order + 1).map((_, j) => j);
const values = new Float64Array(order).fill(4);
const matrix = {
  format: "csc",
  numRows: order,
  numCols: order,
  starts,
  indices: starts.slice(0, -1),
  values,
};

/** What ran, and the distinct entries of the scaled matrix. */
function summary({ backend, threads, rowFactors, colFactors }) {
  return { backend, threads, entries: [...new Set(values.map((a, k) => rowFactors[k] * a * colFactors[k]))] };
}

async function everyRoute({ scale, scaleAsync, prepare }, options) {
  const results = [scale(matrix, options), await scaleAsync(matrix, options), prepare(matrix).scale(options)];
  console.log(JSON.stringify(results.map(summary)));
}

module.exports = { everyRoute };
