// A cheap guess at the potentials: sweeps that move each node to a weighted mean of what its entries ask
// for. Equal weights at first, then weights that fall with the residual, which turns the mean into a median.
import { matrix } from "../core/job";
import { roundEven } from "../core/math";
import { Doubles } from "../core/memory";
import { network, withinLimits } from "./network";
import { highKink, lowKink, stepsPerPower } from "./penalty";

const SWEEPS: i32 = 16;
const OVER_RELAXATION: f64 = 1.6;
/** In powers of the base. Residuals well below this weigh alike. */
const SOFTNESS: f64 = 0.25;

function sweep(offsets: Doubles, softness: f64, relaxation: f64): void {
  const net = network;
  const firstArc = net.firstArc;
  const head = net.head;
  const potential = net.potential;
  for (let v = net.numNodes - 1; v >= 0; v--) {
    const own = potential[v];
    let pull: f64 = 0;
    let weights: f64 = 0;
    for (let k = firstArc[v], end = firstArc[v + 1]; k < end; k++) {
      const residual = potential[head[k]] + offsets[k] - own;
      const weight = 1 / (abs(residual) + softness);
      pull += weight * residual;
      weights += weight;
    }
    if (weights > 0) potential[v] = withinLimits(v, own + (relaxation * pull) / weights);
  }
}

export function guessPotentials(): void {
  const net = network;
  // No flow exists yet, so the intervals' memory is free.
  const offsets = net.drop;
  for (let p = 0; p < matrix.numEntries; p++) {
    const middle = 0.5 * (lowKink(p) + highKink(p));
    offsets[p] = -middle;
    offsets[net.twin[p]] = middle;
  }
  for (let s = 0; s < SWEEPS; s++) {
    const isEarly = s < 2;
    sweep(
      offsets,
      (isEarly ? 1e9 : SOFTNESS) * stepsPerPower,
      isEarly || s === SWEEPS - 1 ? 1 : OVER_RELAXATION,
    );
  }
  for (let v = 0; v < net.numNodes; v++) net.potential[v] = roundEven(net.potential[v]);
}
