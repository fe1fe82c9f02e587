/** Closes a split design round its cells, which become one more part that no worker ever gets. */
import type { Schedule } from "../../../shared/jobs/job.js";
import { LutNetwork } from "../../../shared/netlist/lut-network.js";
import type { CellTiming } from "../cell-timing.js";
import { type Stitched, stitch } from "../merge/stitch.js";
import type { Part, Signal, Split } from "../partition/split.js";

/** The parts keep their order, and read the cells' outputs under new signals. */
export function throughCells(split: Split, cells?: CellTiming): Split {
  if (!cells) return split;
  const { nodes, drivers, ends } = cells;
  const results = [...new Set([...drivers.values(), ...ends])];
  const signalOfNode = new Map(results.map((node, index) => [node, split.signalCount + index]));
  const renamed = (signal: Signal): Signal => signalOfNode.get(drivers.get(signal) ?? -1) ?? signal;

  const sinks = nodes.flatMap(({ sink }) => sink ?? []);
  const logic = new LutNetwork(sinks.length, nodes.length);
  const delays = new Uint8Array(nodes.length);
  const nets: number[] = [];
  let inputs = 0;
  for (const { sink, fanins, levels } of nodes) {
    const net =
      sink === undefined
        ? logic.addLut(
            fanins.map((node) => nets[node]),
            fanins.length,
            0,
            0,
          )
        : inputs++;
    delays[net] = levels;
    nets.push(net);
  }
  logic.outputs = results.map((node) => nets[node]);
  const outputs = split.outputs.map(renamed);
  const own: Part = { inputs: sinks.map((sink) => outputs[sink]), outputs: [...signalOfNode.values()], logic, delays };
  return {
    inputCount: split.inputCount,
    signalCount: split.signalCount + results.length,
    outputs: [...outputs, ...ends.map((node) => signalOfNode.get(node) as Signal)],
    parts: [...split.parts.map((part) => ({ ...part, inputs: part.inputs.map(renamed) })), own],
  };
}

/** The level of each net when every boundary waits until its wanted time. */
export function settle({ network, isBoundary, delays }: Stitched, wanted: (net: number) => number): Int32Array {
  const levels = new Int32Array(network.size);
  for (let net = network.inputCount; net < network.size; net++) {
    let level = isBoundary[net] ? wanted(net) : 0;
    for (let pin = 0; pin < network.faninCounts[net]; pin++) level = Math.max(level, levels[network.fanin(net, pin)]);
    levels[net] = level + delays[net];
  }
  return levels;
}

/** When each net is needed. `fix` may give a boundary another time, which then binds the logic before it. */
export function latestTimes(
  { network, isBoundary, delays }: Stitched,
  depth: number,
  fix?: (net: number, latest: number) => number,
): Int32Array {
  const latest = new Int32Array(network.size).fill(2 ** 25);
  for (const net of network.outputs) latest[net] = depth;
  for (let net = network.size - 1; net >= network.inputCount; net--) {
    if (fix && isBoundary[net]) latest[net] = fix(net, latest[net]);
    for (let pin = 0; pin < network.faninCounts[net]; pin++) {
      const fanin = network.fanin(net, pin);
      latest[fanin] = Math.min(latest[fanin], latest[net] - delays[net]);
    }
  }
  return latest;
}

export interface Times extends Schedule {
  depth: number;
}

/** When a network's inputs come and its outputs are needed, at the depth that it has. A loop throws a `CycleError`. */
export function timesOf(network: LutNetwork, cells?: CellTiming): Times {
  const { inputCount } = network;
  if (!cells) {
    const depth = network.depth();
    return {
      depth,
      arrivals: new Int32Array(inputCount),
      deadlines: new Int32Array(network.outputs.length).fill(depth),
    };
  }
  const outputs = network.outputs.map((_, index) => inputCount + index);
  const whole: Part = { inputs: Array.from({ length: inputCount }, (_, input) => input), outputs, logic: network };
  const split = throughCells({ inputCount, signalCount: inputCount + outputs.length, outputs, parts: [whole] }, cells);
  const stitched = stitch(split);
  const levels = settle(stitched, () => 0);
  const depth = stitched.network.outputs.reduce((deepest: number, net) => Math.max(deepest, levels[net]), 0);
  const latest = latestTimes(stitched, depth);
  return {
    depth,
    arrivals: Int32Array.from(split.parts[0].inputs, (signal) => levels[stitched.nets[signal]]),
    deadlines: Int32Array.from(outputs, (signal) => latest[stitched.nets[signal]]),
  };
}
