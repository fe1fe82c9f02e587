import type { Aig } from "../../../shared/logic/aig/aig.js";
import { LutNetwork, MAX_LUT_SIZE, type NetId } from "../../../shared/netlist/lut-network.js";
import { IntVector } from "../../../shared/util/int-vector.js";

/** A net of the network that was split. It keeps its number whatever becomes of the logic in the parts. */
export type Signal = number;

export interface Part {
  inputs: Signal[];
  outputs: Signal[];
  logic: LutNetwork;
  /** The same logic as the design had it, while that is known. */
  structure?: Aig;
  /** By net, in levels. Only the part that stands for cells has them; its nets are no LUTs, and nothing changes them. */
  delays?: Uint8Array;
}

/** A network as parts that read each other's outputs. Signals 0 … inputCount − 1 are the design's own inputs. */
export interface Split {
  inputCount: number;
  signalCount: number;
  outputs: Signal[];
  parts: Part[];
}

export interface Partitioning {
  /** By net. Design inputs belong to no partition, and their labels only say where they are read most. */
  labels: Int32Array;
  count: number;
  /** The mean Rent exponent. */
  cost: number;
}

/** The LUTs of each partition that has any, in topological order. */
export function membersOf(network: LutNetwork, { labels, count }: Partitioning): NetId[][] {
  const members = Array.from({ length: count }, (): NetId[] => []);
  for (let net = network.inputCount; net < network.size; net++) members[labels[net]].push(net);
  return members.filter((nets) => nets.length > 0);
}

export function splitNetwork(network: LutNetwork, members: NetId[][]): Split {
  const owners = new Int32Array(network.size).fill(-1);
  for (const [owner, nets] of members.entries()) for (const net of nets) owners[net] = owner;
  const isSeen = new Uint8Array(network.size);
  for (const net of network.outputs) isSeen[net] = 1;
  const lastFanout = new Int32Array(network.size).fill(-1);
  const read = new IntVector();
  const inputs = members.map((nets, owner): Signal[] => {
    read.clear();
    for (const net of nets) {
      for (let pin = 0; pin < network.faninCounts[net]; pin++) {
        const fanin = network.fanin(net, pin);
        if (owners[fanin] === owner || lastFanout[fanin] === owner) continue;
        lastFanout[fanin] = owner;
        isSeen[fanin] = 1;
        read.push(fanin);
      }
    }
    return Array.from(read.view().sort());
  });

  const local = new Int32Array(network.size);
  const fanins = new Int32Array(MAX_LUT_SIZE);
  const parts = members.map((nets, owner): Part => {
    const logic = new LutNetwork(inputs[owner].length, nets.length);
    for (let index = 0; index < logic.inputCount; index++) local[inputs[owner][index]] = index;
    for (const net of nets) {
      for (let pin = 0; pin < network.faninCounts[net]; pin++) fanins[pin] = local[network.fanin(net, pin)];
      local[net] = logic.addLut(fanins, network.faninCounts[net], network.truths[2 * net], network.truths[2 * net + 1]);
    }
    const outputs = nets.filter((net) => isSeen[net]);
    logic.outputs = outputs.map((net) => local[net]);
    return { inputs: inputs[owner], outputs, logic };
  });
  return { inputCount: network.inputCount, signalCount: network.size, outputs: network.outputs, parts };
}
