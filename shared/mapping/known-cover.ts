import type { Aig } from "../aig/aig.js";
import { type LutNetwork, MAX_LUT_SIZE } from "../netlist/lut-network.js";
import { normaliseLut } from "../truth/normalise.js";
import { CUT_STRIDE, LEAVES, signCut, TRUTH } from "./cuts.js";

/** An earlier mapping of the same logic, whose LUTs need not be cones of the AIG. */
export interface KnownMapping {
  network: LutNetwork;
  /** By net: a literal of the AIG that equals it, or −1. */
  literals: Int32Array;
}

export interface KnownCover {
  /** One cut a node, with no leaves where there is none. */
  cuts: Int32Array;
  /** How often the mapping reads each node. */
  references: Int32Array;
}

/** The mapping's LUTs as cuts, wherever their fanins come before them in the AIG. */
export function knownCoverOf(aig: Aig, { network, literals }: KnownMapping): KnownCover {
  const cuts = new Int32Array(aig.size * CUT_STRIDE);
  const references = new Int32Array(aig.size);
  const fanouts = network.fanoutCounts();
  const fanins = new Int32Array(MAX_LUT_SIZE);
  const leaves = new Int32Array(MAX_LUT_SIZE);
  const table = new Int32Array(2);
  for (let net = network.inputCount; net < network.size; net++) {
    const node = literals[net] >> 1;
    if (!aig.isAnd(node)) continue;
    references[node] += fanouts[net];
    const count = network.faninCounts[net];
    const cut = node * CUT_STRIDE;
    let pin = 0;
    for (; pin < count; pin++) {
      fanins[pin] = literals[network.fanin(net, pin)];
      if (fanins[pin] < 0 || fanins[pin] >> 1 >= node) break;
    }
    if (pin < count || cuts[cut] > 0) continue;
    table[0] = network.truths[2 * net] ^ -(literals[net] & 1);
    table[1] = network.truths[2 * net + 1] ^ -(literals[net] & 1);
    const size = normaliseLut(fanins, count, table, leaves);
    if (size < 2) continue;
    cuts[cut] = size;
    cuts.set(table, cut + TRUTH);
    cuts.set(leaves, cut + LEAVES);
    signCut(cuts, cut);
  }
  return { cuts, references };
}
