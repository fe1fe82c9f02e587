/** Moves LUTs into the elements of the adders that they feed, where they cost no area and no time. */
import type { CarryChain } from "../../shared/device/cells.js";
import { ADDER_CARRY, type AtomId, FEEDER, PINS } from "../../shared/netlist/atoms/atom.js";
import { inGroupsOf } from "../../shared/netlist/atoms/chains.js";
import { faninsOf } from "../../shared/netlist/atoms/small-lut.js";
import { popcount } from "../../shared/util/bits.js";
import type { Circuit } from "./circuit.js";

/** Of an element's operands, the most that can have their LUTs in front of them. */
function chooseOperands(circuit: Circuit, carry: CarryChain, pins: AtomId[], candidates: AtomId[]): AtomId[] {
  const { netlist } = circuit;
  const inputsWith = (chosen: AtomId[]): number =>
    new Set(pins.flatMap((pin) => faninsOf(netlist, chosen.includes(pin) ? netlist.fanin(pin, 0) : pin))).size;
  const subsets = Array.from({ length: 1 << candidates.length }, (_, mask) => mask)
    .sort((a, b) => popcount(b) - popcount(a))
    .map((mask) => candidates.filter((_, index) => (mask >> index) & 1));
  return subsets.find((chosen) => inputsWith(chosen) <= carry.elementInputs) ?? [];
}

/** An inverter with other sinks is copied, since a subtraction needs one at every bit. */
export function absorbFeeders(
  circuit: Circuit,
  carry: CarryChain,
  mayMove: (lut: AtomId, pin: AtomId) => boolean = () => true,
): void {
  const { netlist } = circuit;
  const isCandidate = (pin: AtomId): boolean => {
    const lut = netlist.fanin(pin, 0);
    const inputs = netlist.faninCounts[lut];
    const isOwn = inputs === 1 || netlist.fanoutCounts[lut] === 1;
    return circuit.isFreeLut(lut) && inputs > 0 && inputs <= carry.lutSize && isOwn && mayMove(lut, pin);
  };
  for (const adders of netlist.boundary.adderChains.flatMap((chain) => inGroupsOf(carry.addersPerElement, chain))) {
    const pins = adders.flatMap(({ inputs }) => inputs.filter((pin) => netlist.roles[pin] !== ADDER_CARRY));
    for (const pin of chooseOperands(circuit, carry, pins, pins.filter(isCandidate))) {
      const lut = netlist.fanin(pin, 0);
      if (netlist.fanoutCounts[lut] > 1) netlist.connect(PINS * pin, circuit.copy(lut, pin));
      netlist.setRole(netlist.fanin(pin, 0), FEEDER);
    }
  }
}
