/** Moves LUTs into the elements of the adders that they feed, where they cost no area and no time. */

import type { Arch } from "../../shared/device/arch.js";
import { ADDER_CARRY, type AtomId, type Cell, FEEDER, PINS } from "../../shared/netlist/atoms/atom.js";
import { inGroupsOf } from "../../shared/netlist/atoms/chains.js";
import { faninsOf } from "../../shared/netlist/atoms/small-lut.js";
import { popcount } from "../../shared/util/bits.js";
import type { Circuit } from "./circuit.js";

/** Of an element's operands, the most that can have their LUTs in front of them. */
function chooseOperands(candidates: AtomId[], fits: (chosen: AtomId[]) => boolean): AtomId[] {
  const subsets = Array.from({ length: 1 << candidates.length }, (_, mask) => mask)
    .sort((a, b) => popcount(b) - popcount(a))
    .map((mask) => candidates.filter((_, index) => (mask >> index) & 1));
  return subsets.find(fits) ?? [];
}

/** An inverter with other sinks is copied, since a subtraction needs one at every bit. */
export function absorbFeeders(
  circuit: Circuit,
  { carry, clusterElements, clusterInputs, usableInputs = clusterInputs }: Arch,
  mayMove: (lut: AtomId, pin: AtomId) => boolean = () => true,
): void {
  if (!carry) return;
  const { netlist } = circuit;
  const isCandidate = (pin: AtomId): boolean => {
    const lut = netlist.fanin(pin, 0);
    const inputs = netlist.faninCounts[lut];
    const isOwn = inputs === 1 || netlist.fanoutCounts[lut] === 1;
    return circuit.isFreeLut(lut) && inputs > 0 && inputs <= carry.lutSize && isOwn && mayMove(lut, pin);
  };
  const operandsOf = (adders: Cell[]): AtomId[] =>
    adders.flatMap(({ inputs }) => inputs.filter((pin) => netlist.roles[pin] !== ADDER_CARRY));
  const inputsOf = (pins: AtomId[], chosen: AtomId[]): number => {
    const isFed = (pin: AtomId): boolean => chosen.includes(pin) || netlist.roles[netlist.fanin(pin, 0)] === FEEDER;
    return new Set(pins.flatMap((pin) => faninsOf(netlist, isFed(pin) ? netlist.fanin(pin, 0) : pin))).size;
  };
  const { addersPerElement, elementInputs } = carry;
  for (const tile of netlist.boundary.adderChains.flatMap((it) => inGroupsOf(addersPerElement * clusterElements, it))) {
    const all = operandsOf(tile);
    const most = Math.max(usableInputs, inputsOf(all, []));
    for (const pins of inGroupsOf(addersPerElement, tile).map(operandsOf)) {
      const fits = (chosen: AtomId[]): boolean =>
        inputsOf(pins, chosen) <= elementInputs && inputsOf(all, chosen) <= most;
      for (const pin of chooseOperands(pins.filter(isCandidate), fits)) {
        const lut = netlist.fanin(pin, 0);
        if (netlist.fanoutCounts[lut] > 1) netlist.connect(PINS * pin, circuit.copy(lut, pin));
        netlist.setRole(netlist.fanin(pin, 0), FEEDER);
      }
    }
  }
}
