// The paper's algorithms and metrics, line by line on dense arrays, as the oracle for the kernels.
import { entriesOf } from "./matrices.js";

function logarithm(value, base) {
  return base === 10 ? Math.log10(Math.abs(value)) : Math.log2(Math.abs(value)) / Math.log2(base);
}

/** The paper's ā. */
export function target(value, base) {
  return -logarithm(value, base) - 0.5;
}

/** Rounds half to even. `closest` records how near to a tie, without being one, any argument came. */
function rounder() {
  const round = (value) => {
    const below = Math.floor(value);
    const gap = Math.abs(value - below - 0.5);
    if (gap > 0) round.closest = Math.min(round.closest, gap);
    const up = gap === 0 ? below % 2 !== 0 : value - below > 0.5;
    return below + (up ? 1 : 0) + 0;
  };
  round.closest = 1;
  return round;
}

const zeros = (length) => new Array(length).fill(0);

/** Algorithms 1 and 2, with each division by a count put off until its sum is complete. */
export function algorithm2(dense, base, k, { rounded = true, start = undefined } = {}) {
  const entries = entriesOf(dense);
  const [m, n] = [dense.length, dense[0].length];
  const [R, C, a, b] = [zeros(m), zeros(n), zeros(m), zeros(n)];
  for (const [i, j, value] of entries) {
    const t = target(value, base);
    R[i] += 1;
    C[j] += 1;
    a[i] += t;
    b[j] += t;
  }
  const round = rounder();
  const settle = (t, counts) =>
    t.map((sum, l) => (counts[l] === 0 ? 0 : rounded ? round(sum / counts[l]) : sum / counts[l]));
  let x = zeros(m);
  let y = start ?? zeros(n);
  for (let l = 0; l < k; l++) {
    let t = [...a];
    for (const [i, j] of entries) t[i] -= y[j];
    x = settle(t, R);
    t = [...b];
    for (const [i, j] of entries) t[j] -= x[i];
    y = settle(t, C);
  }
  return { x, y, closest: round.closest };
}

/** Algorithm 3, with t ← 0 in its third line. */
export function algorithm3(dense, base) {
  const round = rounder();
  const x = zeros(dense.length);
  for (let j = dense.length - 1; j >= 0; j--) {
    let c = 0;
    let t = 0;
    if (dense[j][j] !== 0) {
      t = target(dense[j][j], base) / 2;
      c = 1;
    }
    for (let i = j + 1; i < dense.length; i++) {
      if (dense[i][j] === 0) continue;
      t += 2 * target(dense[i][j], base) - 2 * x[i];
      c += 2;
    }
    if (c > 0) x[j] = round(t / c);
  }
  return { x, y: x, closest: round.closest };
}

/** Sets ∂Π₂/∂x[j] to zero for each j in turn. */
export function symmetricSweeps(dense, base, k, start = zeros(dense.length)) {
  const round = rounder();
  const x = [...start];
  for (let l = 0; l < k; l++) {
    dense.forEach((row, j) => {
      let t = 0;
      let c = 0;
      row.forEach((value, i) => {
        if (value === 0) return;
        t += target(value, base) - (i === j ? 0 : x[i]);
        c += i === j ? 2 : 1;
      });
      x[j] = c === 0 ? 0 : round(t / c);
    });
  }
  return { x, y: x, closest: round.closest };
}

export function objectives(dense, x, y, base) {
  const residuals = entriesOf(dense).map(([i, j, value]) => Math.abs(x[i] + y[j] - target(value, base)));
  const total = (penalty) => residuals.reduce((sum, r) => sum + penalty(r), 0);
  return {
    euclidean: total((r) => (r * r) / 2),
    manhattan: total((r) => r),
    ideal: total((r) => Math.max(0, r - 0.5)),
  };
}

const powersOfTen = (exponents) => exponents.map((row) => row.map((exponent) => Number(`1e${exponent}`)));

export const EXAMPLE_2_1 = powersOfTen([
  [0, 10, 20],
  [10, 30, 50],
  [20, 40, 80],
]);
export const EXAMPLE_3_1 = powersOfTen([
  [0, 20, 10, 0],
  [20, 20, 0, 40],
  [10, 0, 40, 50],
  [0, 40, 50, 0],
]);
