/**
 * Proves a merge, given that each result is the same function of its part's inputs as the part's own logic. Invariants:
 *
 * 1. Each part's logic is the network's own, LUT for LUT, between the signals that it claims to read and to drive.
 * 2. The results, wired together by those signals, form no loop.
 * 3. The merged network's outputs are those of the results so wired.
 *
 * By 1, the old network's values satisfy every result, and by 2 no other values do.
 */
import type { LutNetwork, NetId } from "../../shared/netlist/lut-network.js";
import type { Part, Split } from "../synthesis/partition/split.js";
import { Canonical } from "./canonical.js";
import { demand } from "./facts.js";
import { Wiring } from "./wiring.js";

/** A part that has no result keeps its own logic. */
export function checkMerge(
  before: LutNetwork,
  { parts }: Split,
  results: (LutNetwork | undefined)[],
  merged: LutNetwork,
): void {
  const taken = parts.map((part, at) => results[at] ?? part.logic);
  for (const [at, part] of parts.entries()) {
    const fits = [part.logic, taken[at]].every((logic) => hasPorts(logic, part.inputs.length, part.outputs.length));
    demand(fits && isCutFrom(before, part), `partition ${at} is not a piece of the netlist`);
  }
  demand(hasPorts(merged, before.inputCount, before.outputs.length), "the merge changed the number of ports");

  const nets = taken.reduce((sum: number, logic) => sum + logic.size, 0);
  const canonical = new Canonical(nets + merged.size);
  const inputs = new Int32Array(before.inputCount).map(() => canonical.variable());
  const found = canonical.network(merged, inputs);
  // The signals are the first wires, and then come the nets of each result.
  const wiring = new Wiring(canonical, before.size + nets, "the merged netlist");
  for (const [input, literal] of inputs.entries()) wiring.drive(input, literal);
  let offset = before.size;
  for (const [at, logic] of taken.entries()) {
    wiring.addNetwork(logic, offset);
    for (const [net, signal] of parts[at].inputs.entries()) wiring.addBuffer(offset + net, signal);
    for (const [index, signal] of parts[at].outputs.entries()) wiring.addBuffer(signal, offset + logic.outputs[index]);
    offset += logic.size;
  }
  const wrong = before.outputs.findIndex((signal, at) => wiring.literalOf(signal) !== found[merged.outputs[at]]);
  demand(wrong < 0, `the merge changed logic output ${wrong}`);
}

function hasPorts(network: LutNetwork, inputs: number, outputs: number): boolean {
  return network.inputCount === inputs && network.outputs.length === outputs;
}

/** Walks back from the part's outputs, and finds which net of the whole each of its nets is. */
function isCutFrom(whole: LutNetwork, { inputs, outputs, logic }: Part): boolean {
  const originals = new Int32Array(logic.size).fill(-1);
  originals.set(inputs);
  const pair = (net: NetId, original: NetId): boolean => {
    if (originals[net] < 0) originals[net] = original;
    return originals[net] === original && original >= 0 && original < whole.size;
  };
  if (!outputs.every((signal, index) => pair(logic.outputs[index], signal))) return false;
  for (let net = logic.size - 1; net >= logic.inputCount; net--) {
    const original = originals[net];
    if (original < 0) continue;
    const isSame =
      whole.isLut(original) &&
      logic.faninCounts[net] === whole.faninCounts[original] &&
      logic.truths[2 * net] === whole.truths[2 * original] &&
      logic.truths[2 * net + 1] === whole.truths[2 * original + 1];
    if (!isSame) return false;
    for (let pin = 0; pin < logic.faninCounts[net]; pin++) {
      const fanin = logic.fanin(net, pin);
      if (fanin >= net || !pair(fanin, whole.fanin(original, pin))) return false;
    }
  }
  return true;
}
