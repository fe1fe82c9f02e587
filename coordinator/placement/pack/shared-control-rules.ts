import type { Arch } from "../../../shared/device/arch.js";
import { type AtomId, CARRY, LUT, NONE } from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import { carryInto, cellAbove, pinsNeeded } from "../../../shared/netlist/atoms/lut-chains.js";
import { faninsOf } from "../../../shared/netlist/atoms/small-lut.js";
import type { ClusterRules, ClusterUsage } from "./legality.js";

/**
 * A cluster whose registers share a clock, an edge, an enable and a set/reset. Every pin in use takes one of its
 * local tracks, even for a signal from the tile itself. A carry chain keeps its tiles for itself and its sums' registers.
 */
export class SharedControlRules implements ClusterRules {
  readonly usage: ClusterUsage = { elements: 0, inputs: 0, clocks: 0, isFull: false };
  private readonly sets: number[] = [];
  private readonly members: number[] = [];

  constructor(
    private readonly netlist: AtomNetlist,
    private readonly arch: Arch,
  ) {}

  controlSetOf(register: AtomId): number {
    const { netlist } = this;
    const domain = netlist.domainOf(register);
    if (netlist.faninCounts[register] === 1) return domain;
    const { enable, reset, clear, preset } = netlist.registerType(register).controls;
    const forcing = reset ?? clear ?? preset;
    const enabler = enable ? netlist.fanin(register, enable.sink) + 1 : 0;
    const forcer = forcing ? netlist.fanin(register, forcing.sink) + 1 : 0;
    return (enabler * (netlist.size + 1) + forcer) * 4 * (netlist.size + 1) + domain;
  }

  /** Each register outside the commonest control set counts, so that moving any one of them out is progress. */
  excess(atoms: ArrayLike<AtomId>, count: number): number {
    const { netlist, usage, arch, sets, members } = this;
    let cells = 0;
    let pins = 0;
    let setCount = 0;
    let registers = 0;
    let commonest = 0;
    let controls = 0;
    let hasChain = false;
    for (let index = 0; index < count; index++) {
      const atom = atoms[index];
      if (netlist.isChained(atom)) {
        hasChain = true;
        pins += this.chainPins(atom);
      } else if (netlist.kinds[atom] === LUT) {
        cells++;
        pins += netlist.faninCounts[atom];
      } else {
        if (!holds(atoms, count, netlist.pairedDriver(atom))) {
          cells++;
          pins++;
        }
        sets[setCount] = this.controlSetOf(atom);
        const set = sets.indexOf(sets[setCount]);
        if (set === setCount) members[setCount++] = 0;
        registers++;
        if (++members[set] > commonest) [commonest, controls] = [members[set], netlist.faninCounts[atom] - 1];
      }
    }
    usage.elements = hasChain ? arch.clusterElements + cells : cells;
    usage.inputs = pins + controls;
    usage.clocks = setCount;
    usage.isFull = usage.elements >= arch.clusterElements;
    const overfed = Math.max(0, usage.inputs - arch.clusterInputs);
    // A chain that takes every track has room for no register with a control.
    const misfits = hasChain && overfed > 0 ? registers : registers - commonest + overfed;
    return Math.max(0, usage.elements - arch.clusterElements) + misfits;
  }

  private chainPins(lut: AtomId): number {
    const { netlist } = this;
    if (netlist.roles[lut] === CARRY) return 3;
    const { carry } = cellAbove(netlist, carryInto(netlist, lut));
    return pinsNeeded(netlist, faninsOf(netlist, lut), carry) - (carry === NONE ? 0 : 3);
  }
}

function holds(atoms: ArrayLike<AtomId>, count: number, atom: AtomId): boolean {
  for (let index = 0; index < count; index++) if (atoms[index] === atom) return true;
  return false;
}
