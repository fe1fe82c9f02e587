import { type LutNetwork, MAX_LUT_SIZE } from "../../netlist/lut-network.js";
import type { Aig } from "../aig/aig.js";
import { normaliseLut } from "../truth/normalise.js";
import { type CutKernel, LEAVES, TRUTH } from "./kernel.js";

/** An earlier mapping of the same logic, whose LUTs need not be cones of the AIG. */
export interface KnownMapping {
  network: LutNetwork;
  /** By net: a literal of the AIG that equals it, or −1. */
  literals: Int32Array;
}

/** How often the mapping reads each node. */
export function knownReferences(aig: Aig, { network, literals }: KnownMapping): Int32Array {
  const references = new Int32Array(aig.size);
  const fanouts = network.fanoutCounts();
  for (let net = network.inputCount; net < network.size; net++) {
    if (literals[net] >= 0) references[literals[net] >> 1] += fanouts[net];
  }
  return references;
}

/** Gives the kernel the mapping's LUTs as cuts, wherever their fanins come before them in the AIG. */
export function loadKnownCuts({ calls, row }: CutKernel, aig: Aig, { network, literals }: KnownMapping): void {
  const fanins = new Int32Array(MAX_LUT_SIZE);
  const leaves = row.subarray(LEAVES, LEAVES + MAX_LUT_SIZE);
  const table = row.subarray(TRUTH, LEAVES);
  // Backwards, so that of two LUTs for one node the earlier stands.
  for (let net = network.size - 1; net >= network.inputCount; net--) {
    const node = literals[net] >> 1;
    if (!aig.isAnd(node)) continue;
    const count = network.faninCounts[net];
    let pin = 0;
    for (; pin < count; pin++) {
      fanins[pin] = literals[network.fanin(net, pin)];
      if (fanins[pin] < 0 || fanins[pin] >> 1 >= node) break;
    }
    if (pin < count) continue;
    table[0] = network.truths[2 * net] ^ -(literals[net] & 1);
    table[1] = network.truths[2 * net + 1] ^ -(literals[net] & 1);
    row[0] = normaliseLut(fanins, count, table, leaves);
    if (row[0] >= 2) calls.know(node);
  }
}
