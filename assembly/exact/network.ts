// The matrix as a network. Column j is node j, with potential -y[j]; row i is node numCols + i, with
// potential x[i]. Entry p is an edge, seen as arc p from its column and as arc twin[p] from its row.
//
// Every edge is kept in kilter: its flow is a subgradient of its penalty at its tension. That leaves the
// tension an interval, stored with each arc k from v to u as
//   potential[v] - drop[k] ≤ potential[u] ≤ potential[v] + rise[k].
import { matrix } from "../core/job";
import { allocate, Doubles, Integers, zeros } from "../core/memory";
import { firstTensionWith, slope } from "./penalty";

@unmanaged
export class Network {
  numNodes: i32;
  /** Node v has the arcs from `firstArc[v]` up to `firstArc[v + 1]`. */
  firstArc: Integers;
  head: Integers;
  twin: Integers;
  drop: Doubles;
  rise: Doubles;
  flow: Doubles;
  potential: Doubles;
  /** The slope of the objective in a node's potential, by the present flow. */
  excess: Doubles;
  /** A potential stays between `-depth` and `height`. */
  depth: Doubles;
  height: Doubles;
  /** See `flip`. */
  flipped: bool;
}

export let network: Network = changetype<Network>(0);

export function perNode(): Doubles {
  return allocate<f64>(network.numNodes);
}

/** Returns the largest degree, or 1. */
function linkArcs(firstArc: Integers, head: Integers, twin: Integers): i32 {
  const numCols = matrix.numCols;
  const starts = matrix.starts;
  const indices = matrix.indices;
  // Counted two places up, so that filling the rows leaves their starts behind.
  const nextArc = firstArc.from(numCols + 1);
  for (let p = 0; p < matrix.numEntries; p++) nextArc.increase(indices[p] + 1, 1);
  nextArc[0] = matrix.numEntries;
  let degree = 1;
  for (let i = 0; i < matrix.numRows; i++) {
    degree = max(degree, nextArc[i + 1]);
    nextArc.increase(i + 1, nextArc[i]);
  }
  for (let j = 0; j < numCols; j++) {
    const end = starts[j + 1];
    firstArc[j + 1] = end;
    degree = max(degree, end - starts[j]);
    for (let p = starts[j]; p < end; p++) {
      const i = indices[p];
      const k = nextArc[i];
      nextArc[i] = k + 1;
      head[p] = numCols + i;
      head[k] = j;
      twin[p] = k;
      twin[k] = p;
    }
  }
  return degree;
}

/** Returns the largest degree, or 1. */
export function buildNetwork(): i32 {
  const numArcs = 2 * matrix.numEntries;
  const net = changetype<Network>(allocate<i32>(offsetof<Network>()));
  network = net;
  net.numNodes = matrix.numRows + matrix.numCols;
  net.firstArc = zeros<i32>(net.numNodes + 2);
  net.head = allocate<i32>(numArcs);
  net.twin = allocate<i32>(numArcs);
  net.drop = allocate<f64>(numArcs);
  net.rise = allocate<f64>(numArcs);
  net.flow = allocate<f64>(matrix.numEntries);
  net.potential = perNode();
  net.excess = perNode();
  net.depth = perNode();
  net.height = perNode();
  net.flipped = false;
  return linkArcs(net.firstArc, net.head, net.twin);
}

/** Turns the network upside down, so that code that lowers potentials serves to raise them. */
export function flip(): void {
  const net = network;
  const potential = net.potential;
  const excess = net.excess;
  const drop = net.drop;
  const depth = net.depth;
  net.drop = net.rise;
  net.rise = drop;
  net.depth = net.height;
  net.height = depth;
  net.flipped = !net.flipped;
  for (let v = 0, end = net.numNodes; v < end; v++) {
    potential[v] = -potential[v];
    excess[v] = -excess[v];
  }
}

export function withinLimits(v: i32, potential: f64): f64 {
  const lowest = -network.depth[v];
  const highest = network.height[v];
  return potential < lowest ? lowest : potential > highest ? highest : potential;
}

/** The network must be upright. */
export function tensionOf(p: i32): f64 {
  const net = network;
  return net.potential[net.head[p]] - net.potential[net.head[net.twin[p]]];
}

export function setFlow(p: i32, flow: f64): void {
  const net = network;
  const drop = net.flipped ? net.rise : net.drop;
  const rise = net.flipped ? net.drop : net.rise;
  const k = net.twin[p];
  const down = -firstTensionWith(p, flow);
  const up = firstTensionWith(p, flow + 1);
  net.flow[p] = flow;
  drop[p] = down;
  rise[k] = down;
  rise[p] = up;
  drop[k] = up;
}

/** Gives each edge the smallest flow that is in kilter with the potentials. */
export function resetFlows(): void {
  const net = network;
  net.excess.clear(0, net.numNodes);
  for (let p = 0; p < matrix.numEntries; p++) {
    const tension = tensionOf(p);
    const left = slope(p, tension - 1);
    const flow = left > 0 ? left : min(slope(p, tension), 0);
    setFlow(p, flow);
    net.excess.increase(net.head[p], flow);
    net.excess.increase(net.head[net.twin[p]], -flow);
  }
}
