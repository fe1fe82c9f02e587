import type { LutNetwork, NetId } from "../../../shared/netlist/lut-network.js";
import { type Times, timesOf } from "../budget/through-cells.js";
import type { BlockGraph } from "./block-graph.js";

/** Unlike in the paper, a connection with slack still counts: cutting it costs area. */
const LEAST_WEIGHT = 0.3;
/** Reading a design input from another partition cuts no path. It only parts LUTs that might have shared logic. */
const INPUT_WEIGHT = 0.3;
/** How much dearer it is to cut again where the last round did. */
const OLD_BOUNDARY_WEIGHT = 4;

/**
 * A block for each net, and a connection for each LUT pin, weighted by its criticality. A net's weight is shared among
 * its sinks, since it is cut only once however many there are. `previous` holds each net's last partition.
 */
export function graphOfLuts(
  network: LutNetwork,
  totalSize: number,
  previous?: Int32Array,
  times: Times = timesOf(network),
): BlockGraph {
  const depth = Math.max(times.depth, 1);
  const levels = network.levels(times.arrivals);
  const required = network.requiredLevels(times.deadlines);
  const fanouts = network.fanoutCounts();
  const weightOf = (fanin: NetId, sink: NetId): number => {
    if (!network.isLut(fanin)) return INPUT_WEIGHT / fanouts[fanin];
    const criticality = 1 - Math.min(required[sink] - 1 - levels[fanin], depth) / depth;
    const wasCut = previous !== undefined && previous[fanin] !== previous[sink];
    return ((LEAST_WEIGHT + criticality ** 2) * (wasCut ? OLD_BOUNDARY_WEIGHT : 1)) / Math.sqrt(fanouts[fanin]);
  };

  const starts = new Int32Array(network.size + 1);
  let gates = 0;
  for (let net = network.inputCount; net < network.size; net++) {
    starts[net + 1] += network.faninCounts[net];
    gates += Math.max(network.faninCounts[net] - 1, 0);
    for (let pin = 0; pin < network.faninCounts[net]; pin++) starts[network.fanin(net, pin) + 1]++;
  }
  for (let net = 0; net < network.size; net++) starts[net + 1] += starts[net];

  const graph: BlockGraph = {
    sizes: new Float64Array(network.size),
    pins: new Float64Array(network.size),
    starts,
    neighbours: new Int32Array(starts[network.size]),
    weights: new Float32Array(starts[network.size]),
  };
  const filled = starts.slice();
  const connect = (from: NetId, to: NetId, weight: number): void => {
    graph.neighbours[filled[from]] = to;
    graph.weights[filled[from]++] = weight;
    graph.pins[from] += weight;
  };
  for (let net = network.inputCount; net < network.size; net++) {
    // The design's ANDs are shared out by how many gates it takes to join each LUT's inputs.
    graph.sizes[net] = (totalSize * Math.max(network.faninCounts[net] - 1, 0)) / Math.max(gates, 1);
    for (let pin = 0; pin < network.faninCounts[net]; pin++) {
      const fanin = network.fanin(net, pin);
      const weight = weightOf(fanin, net);
      connect(net, fanin, weight);
      connect(fanin, net, weight);
    }
  }
  return graph;
}
