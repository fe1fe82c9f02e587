/** Runs the resubstitution of `assembly/` on a LUT network. */

import type { Patterns } from "../../../shared/logic/simulation/patterns.js";
import { LutBuilder, type Mapping } from "../../../shared/netlist/lut-builder.js";
import { type LutNetwork, MAX_LUT_SIZE } from "../../../shared/netlist/lut-network.js";
import { openKernel } from "../kernel.js";

export interface LutResubstitutionOptions {
  lutSize: number;
  arrivals: Int32Array;
  deadlines: Int32Array;
  patterns: Patterns;
  /** Also gives up a second fanin to make room, which finds more and takes longer. */
  thorough: boolean;
}

/** The LUTs of a network that has lost its topological order, as far as they are still read. */
function inOrder(network: LutNetwork, levels: Int32Array, fanouts: Int32Array): Mapping {
  const builder = new LutBuilder(network.inputCount, network.size);
  const signals = new Int32Array(network.size).map((_, net) => (network.isLut(net) ? -1 : 2 * net + 2));
  const fanins = new Int32Array(MAX_LUT_SIZE);
  const live = [...signals.keys()].filter((net) => network.isLut(net) && fanouts[net] > 0);
  for (const net of live.sort((a, b) => levels[a] - levels[b] || a - b)) {
    for (let pin = 0; pin < network.faninCounts[net]; pin++) fanins[pin] = signals[network.fanin(net, pin)];
    signals[net] = builder.add(fanins, network.faninCounts[net], network.truths[2 * net], network.truths[2 * net + 1]);
  }
  return builder.finish(
    signals,
    network.outputs.map((net) => signals[net]),
  );
}

/** Rewires LUTs so that others can be dropped, and so that late ones come sooner. No deadline that is met is lost. */
export function resubstituteLuts(source: LutNetwork, options: LutResubstitutionOptions): Mapping {
  const { lutSize, arrivals, deadlines, patterns, thorough } = options;
  const network = source.clone();
  const levels = source.levels(arrivals);
  // An output that misses its deadline already may stay as late as it is.
  const required = source.requiredLevels(source.outputs.map((net, index) => Math.max(levels[net], deadlines[index])));
  const fanouts = new Int32Array(source.size);
  for (const net of source.outputs) fanouts[net] = 1;

  const kernel = openKernel((model) => patterns.store(model));
  const columns = [network.faninCounts, network.fanins, network.truths, levels, required, fanouts];
  const addresses = columns.map((column) => kernel.put(column));
  const luts = kernel.calls.openLuts(source.inputCount, ...addresses);
  const wanted = kernel.put(source.requiredLevels(deadlines));
  kernel.calls.resubstituteLuts(luts, wanted, kernel.put(patterns.values), patterns.words, lutSize, Number(thorough));
  for (const [at, column] of columns.entries()) column.set(kernel.view(addresses[at]));
  return inOrder(network, levels, fanouts);
}
