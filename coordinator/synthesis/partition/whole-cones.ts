/** The logic that no boundary may cross. */

import type { LutNetwork } from "../../../shared/netlist/lut-network.js";
import { popcount } from "../../../shared/util/bits.js";
import { DisjointSets } from "../../../shared/util/disjoint-sets.js";
import { type Times, timesOf } from "../budget/through-cells.js";

/** A support is kept as a set of input numbers modulo 256, which is near enough for the small ones that matter. */
const SUPPORT_WORDS = 8;

/** Narrow cones that share logic stay together if they have this many inputs at most, and this many ANDs an input. */
const DENSE_LOGIC: readonly { coneInputs: number; inputs: number; density: number }[] = [
  // A substitution box, or a table.
  { coneInputs: 10, inputs: 32, density: 16 },
  // An instruction decoder, whose outputs each read a few of its inputs.
  { coneInputs: 12, inputs: 128, density: 40 },
  // Two-level control logic, which collapsing can shrink many times over.
  { coneInputs: 64, inputs: 110, density: 40 },
];

/** No group is more than this many times the size asked for. */
const MAX_ALLOWANCE = 6;

/** A level is a bottleneck if it has less than this share of the critical connections that a level has on average. */
const BOTTLENECK_SHARE = 0.5;

/** A large job holds up its round. Long paths repay that; in shallow logic nearly all is critical, and little is won. */
function criticalAllowance(depth: number): number {
  return Math.min(Math.max((depth - 5) / 2, 0.5), MAX_ALLOWANCE);
}

function supportSizes(network: LutNetwork): Uint16Array {
  const supports = new Int32Array(network.size * SUPPORT_WORDS);
  const sizes = new Uint16Array(network.size);
  for (let net = network.inputCount; net < network.size; net++) {
    const own = net * SUPPORT_WORDS;
    for (let pin = 0; pin < network.faninCounts[net]; pin++) {
      const fanin = network.fanin(net, pin);
      if (!network.isLut(fanin)) supports[own + ((fanin >> 5) % SUPPORT_WORDS)] |= 1 << fanin;
      else
        for (let word = 0; word < SUPPORT_WORDS; word++) supports[own + word] |= supports[fanin * SUPPORT_WORDS + word];
    }
    for (let word = 0; word < SUPPORT_WORDS; word++) sizes[net] += popcount(supports[own + word]);
  }
  return sizes;
}

function joinDenseLogic(network: LutNetwork, sizes: Float64Array, maxSize: number, whole: DisjointSets): void {
  const supports = supportSizes(network);
  for (const { coneInputs, inputs, density } of DENSE_LOGIC) {
    const narrow: number[] = [];
    for (let net = network.inputCount; net < network.size; net++) if (supports[net] <= coneInputs) narrow.push(net);
    const groups = new DisjointSets(sizes);
    for (const net of narrow) {
      for (let pin = 0; pin < network.faninCounts[net]; pin++) {
        if (network.isLut(network.fanin(net, pin))) groups.join(net, network.fanin(net, pin));
      }
    }
    const read = new Map<number, Set<number>>();
    for (const net of narrow) {
      const size = groups.weightOf(net);
      if (size < density || size > maxSize) continue;
      const group = read.get(groups.find(net)) ?? new Set<number>();
      read.set(groups.find(net), group);
      for (let pin = 0; pin < network.faninCounts[net] && group.size <= inputs; pin++) {
        if (!network.isLut(network.fanin(net, pin))) group.add(network.fanin(net, pin));
      }
    }
    for (const net of narrow) {
      const count = read.get(groups.find(net))?.size ?? Number.POSITIVE_INFINITY;
      if (count <= inputs && groups.weightOf(net) >= density * count) whole.join(net, groups.find(net));
    }
  }
}

/** The connections into levels that have few of them. Many paths run through these, so a level is won cheaply there. */
export function bottlenecks(pairs: number[], levels: Int32Array, depth: number): number[] {
  const counts = new Int32Array(depth + 1);
  for (let at = 1; at < pairs.length; at += 2) counts[levels[pairs[at]]]++;
  return pairs.filter((_, at) => counts[levels[pairs[at | 1]]] < (BOTTLENECK_SHARE * pairs.length) / (2 * depth));
}

/** Joins the connections with less slack than `share` of the depth, or with as much less as keeps groups in size. */
function joinCriticalLogic(network: LutNetwork, options: WholeOptions, whole: DisjointSets): void {
  const { critical: share, times: { depth, arrivals, deadlines } = timesOf(network) } = options;
  const maxSize = criticalAllowance(network.depth()) * options.size;
  const levels = network.levels(arrivals);
  const required = network.requiredLevels(deadlines);
  const bySlack = Array.from({ length: Math.ceil(share * depth) }, (): number[] => []);
  for (let net = network.inputCount; net < network.size; net++) {
    for (let pin = 0; pin < network.faninCounts[net]; pin++) {
      const fanin = network.fanin(net, pin);
      if (network.isLut(fanin)) bySlack[required[net] - 1 - levels[fanin]]?.push(fanin, net);
    }
  }
  // A group that outgrows the limit is better cut by the partitioner than wherever it happened to fill up.
  const trial = whole.clone();
  for (const pairs of [bottlenecks(bySlack[0] ?? [], levels, depth), ...bySlack]) {
    for (let at = 0; at < pairs.length; at += 2) trial.join(pairs[at], pairs[at + 1]);
    for (let at = 0; at < pairs.length; at += 2)
      if (trial.weightOf(pairs[at]) <= maxSize) whole.join(pairs[at], pairs[at + 1]);
  }
}

export interface WholeOptions {
  /** The size of partition that was asked for, in ANDs. */
  size: number;
  /** The largest fanout-free cone. */
  cone: number;
  /** Connections with less slack than this share of the depth are critical. */
  critical: number;
  times?: Times;
}

/** Labels each net with its group. */
export function wholeCones(network: LutNetwork, sizes: Float64Array, options: WholeOptions): Int32Array {
  const whole = new DisjointSets(sizes);
  joinDenseLogic(network, sizes, MAX_ALLOWANCE * options.size, whole);
  if (options.critical > 0) joinCriticalLogic(network, options, whole);
  // Going backwards, a net joins its sinks if they all are in one group.
  const [UNREAD, SHARED] = [-1, -2];
  const sinks = new Int32Array(network.size).fill(UNREAD);
  for (const net of network.outputs) sinks[net] = SHARED;
  for (let net = network.size - 1; net >= network.inputCount; net--) {
    if (sinks[net] >= 0 && whole.weightOf(sinks[net]) + whole.weightOf(net) <= options.cone)
      whole.join(net, sinks[net]);
    for (let pin = 0; pin < network.faninCounts[net]; pin++) {
      const fanin = network.fanin(net, pin);
      const together = sinks[fanin] === UNREAD || (sinks[fanin] >= 0 && whole.find(sinks[fanin]) === whole.find(net));
      sinks[fanin] = together ? net : SHARED;
    }
  }
  return new Int32Array(network.size).map((_, net) => whole.find(net));
}
