import { CheckError } from "../../../shared/errors.js";
import { LutNetwork, MAX_LUT_SIZE, type NetId } from "../../../shared/netlist/lut-network.js";
import { IntVector } from "../../../shared/util/int-vector.js";
import type { Signal, Split } from "../partition/split.js";

const BUFFER = 0b10;
const [UNSEEN, ON_PATH] = [-1, -2];

/** The parts as one network, with a buffer standing for each signal that a part drives. */
export interface Stitched {
  network: LutNetwork;
  /** By signal: its net, or −1 if it is no part's output. */
  nets: Int32Array;
  /** By net: 1 for the buffers, which take no time and no area. */
  isBoundary: Uint8Array;
  /** By net, in levels. */
  delays: Uint8Array;
  /** By net: its part, or −1 for a design input. */
  owners: Int32Array;
}

/** Parts that are each right, but feed each other in a loop. */
export class CycleError extends CheckError {
  constructor(readonly parts: number[]) {
    super(`partitions ${parts.join(", ")} form a combinational loop`);
  }
}

/** The LUTs of all the parts, numbered after the signals, each with what it reads. */
function gather(split: Split): { loose: LutNetwork; owners: Int32Array; delays: Uint8Array } {
  const luts = split.parts.reduce((sum, { logic }) => sum + logic.size - logic.inputCount, 0);
  const loose = new LutNetwork(split.signalCount, luts);
  const owners = new Int32Array(split.signalCount + luts).fill(-1);
  const fanins = new Int32Array(MAX_LUT_SIZE);
  const delays = new Uint8Array(owners.length);
  for (const [owner, { inputs, outputs, logic, delays: own }] of split.parts.entries()) {
    const shift = loose.size - logic.inputCount;
    const placeOf = (net: NetId): number => (logic.isLut(net) ? net + shift : inputs[net]);
    for (let net = logic.inputCount; net < logic.size; net++) {
      for (let pin = 0; pin < logic.faninCounts[net]; pin++) fanins[pin] = placeOf(logic.fanin(net, pin));
      delays[loose.size] = own ? own[net] : Math.min(logic.faninCounts[net], 1);
      owners[loose.addLut(fanins, logic.faninCounts[net], logic.truths[2 * net], logic.truths[2 * net + 1])] = owner;
    }
    for (let index = 0; index < outputs.length; index++) {
      const signal = outputs[index];
      owners[signal] = owner;
      loose.faninCounts[signal] = 1;
      loose.fanins[MAX_LUT_SIZE * signal] = placeOf(logic.outputs[index]);
      loose.truths[2 * signal] = BUFFER;
    }
  }
  return { loose, owners, delays };
}

/** Puts all the parts' logic in one topological order, or throws a `CycleError`. */
export function stitch(split: Split): Stitched {
  const { loose, owners, delays } = gather(split);
  const network = new LutNetwork(split.inputCount, loose.size - split.inputCount);
  const nets = new Int32Array(loose.size).map((_, node) => (node < split.inputCount ? node : UNSEEN));
  const stitched = {
    network,
    nets,
    isBoundary: new Uint8Array(loose.size),
    delays: new Uint8Array(loose.size),
    owners: new Int32Array(loose.size).fill(-1),
  };
  const fanins = new Int32Array(MAX_LUT_SIZE);
  const path = new IntVector();
  const visit = (signal: Signal): void => {
    if (nets[signal] === UNSEEN) path.push(signal);
    while (path.length > 0) {
      const node = path.top();
      const count = loose.faninCounts[node];
      nets[node] = ON_PATH;
      let pin = 0;
      for (; pin < count && nets[loose.fanin(node, pin)] >= 0; pin++) fanins[pin] = nets[loose.fanin(node, pin)];
      if (pin === count) {
        nets[node] = network.addLut(fanins, count, loose.truths[2 * node], loose.truths[2 * node + 1]);
        stitched.isBoundary[nets[node]] = Number(node < split.signalCount);
        stitched.delays[nets[node]] = delays[node];
        stitched.owners[nets[node]] = owners[path.pop()];
      } else if (nets[loose.fanin(node, pin)] === UNSEEN) {
        path.push(loose.fanin(node, pin));
      } else {
        const loop = path.view().subarray(path.view().indexOf(loose.fanin(node, pin)));
        throw new CycleError([...new Set(loop.map((member) => owners[member]))].sort((a, b) => a - b));
      }
    }
  };
  for (const signal of split.outputs) visit(signal);
  for (const part of split.parts) for (const signal of part.outputs) visit(signal);
  network.outputs = split.outputs.map((signal) => nets[signal]);
  return stitched;
}
