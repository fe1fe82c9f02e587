import type { Arch } from "../../shared/device/arch.js";
import { type AtomId, PINS, REGISTER, sinkOf } from "../../shared/netlist/atoms/atom.js";
import { lutOf, type SmallLut, substituted } from "../../shared/netlist/atoms/small-lut.js";
import { lutsInOrder } from "../../shared/netlist/atoms/traverse.js";
import { expectedArea } from "../placement/pack/fracture.js";
import type { Circuit } from "./circuit.js";

/** Each copy of a LUT's inputs is more wire. */
const MOST_OTHER_SINKS = 2;

/**
 * A register whose LUT has other sinks takes half an element of its own. Where those sinks can absorb the LUT for less
 * area than that, they do, and the register pairs with it.
 */
export function pairRegisters(circuit: Circuit, arch: Arch): void {
  const { netlist } = circuit;
  if (!arch.fracture) return;
  for (const lut of lutsInOrder(netlist)) {
    if (!circuit.isFreeLut(lut) || netlist.fanoutCounts[lut] > 1 + MOST_OTHER_SINKS) continue;
    const others = circuit
      .fanoutsOf(lut)
      .filter((at) => at % PINS > 0 || netlist.kinds[sinkOf(at)] !== REGISTER)
      .map(sinkOf);
    if (others.length === 0 || others.length + 1 !== netlist.fanoutCounts[lut]) continue;
    if (new Set(others).size < others.length || !others.every((sink) => circuit.isFreeLut(sink))) continue;
    const merged = others.map((sink) => substituted(lutOf(netlist, sink), lut, lutOf(netlist, lut), arch.lutSize));
    const growthOf = (sink: AtomId, larger?: SmallLut): number =>
      larger ? expectedArea(arch, larger.fanins.length) - expectedArea(arch, netlist.faninCounts[sink]) : Infinity;
    const growth = others.reduce((sum: number, sink, at) => sum + growthOf(sink, merged[at]), 0);
    if (growth >= expectedArea(arch, 1) / 2) continue;
    for (const [at, sink] of others.entries()) {
      const equal = circuit.addLut(merged[at] as SmallLut, sink);
      circuit.claimRewrite(sink, equal, [lut, sink, equal]);
      circuit.replace(sink, equal);
    }
  }
  circuit.tidy();
}
