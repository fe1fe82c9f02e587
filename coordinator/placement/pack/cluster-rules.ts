import type { Arch } from "../../../shared/device/arch.js";
import { type AtomId, type AtomNetlist, NONE, PINS, REGISTER } from "../../../shared/netlist/atoms/atom-netlist.js";
import { TileRules } from "../../targets/ice40/tile-rules.js";
import type { ClusterRules, ClusterUsage } from "./legality.js";

/** A cluster with a full crossbar and one clock, where only the counts matter. */
class CrossbarRules implements ClusterRules {
  readonly usage: ClusterUsage = { elements: 0, inputs: 0, clocks: 0 };
  private marks: Int32Array = new Int32Array(0);
  private stamp: number = 0;
  private readonly controlSets: number[] = [];

  constructor(
    private readonly netlist: AtomNetlist,
    private readonly arch: Arch,
  ) {}

  controlSetOf(register: AtomId): number {
    return this.netlist.domainOf(register);
  }

  excess(atoms: ArrayLike<AtomId>, count: number): number {
    const { netlist, usage, arch, controlSets } = this;
    const { kinds, fanins, faninCounts } = netlist;
    if (this.marks.length < netlist.size || this.stamp > 2 ** 30) {
      this.marks = new Int32Array(kinds.length);
      this.stamp = 0;
    }
    const marks = this.marks;
    const inside = ++this.stamp;
    const counted = ++this.stamp;
    for (let index = 0; index < count; index++) marks[atoms[index]] = inside;
    let elements = count;
    let inputs = 0;
    let clocks = 0;
    for (let index = 0; index < count; index++) {
      const atom = atoms[index];
      for (let connection = PINS * atom, end = connection + faninCounts[atom]; connection < end; connection++) {
        if (marks[fanins[connection]] >= inside) continue;
        marks[fanins[connection]] = counted;
        inputs++;
      }
      if (kinds[atom] !== REGISTER) continue;
      const lut = netlist.pairedLut(atom);
      if (lut !== NONE && marks[lut] === inside) elements--;
      controlSets[clocks] = netlist.domainOf(atom);
      if (controlSets.indexOf(controlSets[clocks]) === clocks) clocks++;
    }
    usage.elements = elements;
    usage.inputs = inputs;
    usage.clocks = clocks;
    return (
      Math.max(0, elements - arch.clusterElements) + Math.max(0, inputs - arch.clusterInputs) + Math.max(0, clocks - 1)
    );
  }
}

export function clusterRules(netlist: AtomNetlist, arch: Arch): ClusterRules {
  return arch.device ? new TileRules(netlist, arch) : new CrossbarRules(netlist, arch);
}
