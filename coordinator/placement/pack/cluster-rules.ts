import type { Arch } from "../../../shared/device/arch.js";
import type { Placement } from "../../../shared/device/placement.js";
import {
  type AtomId,
  LEAD_OPERAND,
  LUT,
  NONE,
  OPERAND,
  PINS,
  PLAIN,
  REGISTER,
} from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import { HalfPairer } from "./fracture.js";
import type { ClusterRules, ClusterUsage } from "./legality.js";
import { SharedControlRules } from "./shared-control-rules.js";

/** A cluster with a full crossbar and one clock, where only the counts matter. */
export class CrossbarRules implements ClusterRules {
  readonly usage: ClusterUsage = { elements: 0, inputs: 0, clocks: 0, isFull: false };
  private marks: Int32Array = new Int32Array(0);
  private stamp: number = 0;
  private readonly controlSets: number[] = [];
  private readonly halves?: HalfPairer;

  constructor(
    private readonly netlist: AtomNetlist,
    private readonly arch: Arch,
    private readonly usableInputs: number = arch.clusterInputs,
  ) {
    this.halves = arch.fracture && new HalfPairer(netlist, arch.fracture);
  }

  controlSetOf(register: AtomId): number {
    return this.netlist.domainOf(register);
  }

  excess(atoms: ArrayLike<AtomId>, count: number): number {
    const { usage, arch, halves } = this;
    this.tally(atoms, count);
    usage.isFull = 2 * usage.elements - (halves?.count ?? 0) >= 2 * arch.clusterElements;
    // Pairs are sought only until one element is free, which is all that anyone asks.
    const pairs =
      halves && usage.elements >= arch.clusterElements ? halves.pair(usage.elements - arch.clusterElements + 1) : 0;
    usage.elements -= pairs;
    // An element that is half empty counts half, or taking one of a pair away would seem to gain nothing.
    const isHalfEmpty = halves !== undefined && halves.count > 2 * pairs;
    return (
      Math.max(0, usage.elements - arch.clusterElements - (isHalfEmpty ? 0.5 : 0)) +
      (usage.inputs > this.usableInputs ? Math.max(0, usage.inputs - this.inputLimit(atoms, count)) : 0) +
      Math.max(0, usage.clocks - 1)
    );
  }

  /** The LUTs and lone registers that must share elements for these atoms to fit. */
  pairsIn(atoms: AtomId[]): [AtomId, AtomId][] {
    const pairs: [AtomId, AtomId][] = [];
    this.tally(atoms, atoms.length);
    this.halves?.pair(this.usage.elements - this.arch.clusterElements, pairs);
    return pairs;
  }

  /** Adders cannot leave, so they may use every input that the cluster has. It follows a tally of the same atoms. */
  private inputLimit(atoms: ArrayLike<AtomId>, count: number): number {
    const { marks, netlist } = this;
    const { roles, fanins, faninCounts } = netlist;
    const [counted, again] = [this.stamp, ++this.stamp];
    let inputs = 0;
    for (let index = 0; index < count; index++) {
      const atom = atoms[index];
      if (roles[atom] === PLAIN) continue;
      for (let connection = PINS * atom, end = connection + faninCounts[atom]; connection < end; connection++) {
        if (marks[fanins[connection]] !== counted) continue;
        marks[fanins[connection]] = again;
        inputs++;
      }
    }
    return Math.min(Math.max(inputs, this.usableInputs), this.arch.clusterInputs);
  }

  /** Counts each half as a whole element. */
  private tally(atoms: ArrayLike<AtomId>, count: number): void {
    const { netlist, usage, controlSets, halves } = this;
    const { kinds, roles, fanins, faninCounts } = netlist;
    if (this.marks.length < netlist.size || this.stamp > 2 ** 30) {
      this.marks = new Int32Array(kinds.length);
      this.stamp = 0;
    }
    const marks = this.marks;
    const inside = ++this.stamp;
    const counted = ++this.stamp;
    const widestHalf = this.arch.fracture?.lutSize ?? NONE;
    for (let index = 0; index < count; index++) marks[atoms[index]] = inside;
    if (halves) halves.count = 0;
    let elements = 0;
    let inputs = 0;
    let clocks = 0;
    for (let index = 0; index < count; index++) {
      const atom = atoms[index];
      const role = roles[atom];
      if (role !== PLAIN && kinds[atom] !== LUT && role !== OPERAND && role !== LEAD_OPERAND) continue;
      for (let connection = PINS * atom, end = connection + faninCounts[atom]; connection < end; connection++) {
        if (marks[fanins[connection]] >= inside) continue;
        marks[fanins[connection]] = counted;
        inputs++;
      }
      if (role !== PLAIN) {
        elements += Number(role === LEAD_OPERAND);
        continue;
      }
      if (kinds[atom] === REGISTER) {
        controlSets[clocks] = netlist.domainOf(atom);
        if (controlSets.indexOf(controlSets[clocks]) === clocks) clocks++;
        const driver = netlist.pairedDriver(atom);
        if (driver !== NONE && marks[driver] === inside) continue;
      }
      elements++;
      if (faninCounts[atom] <= widestHalf) halves?.add(atom);
    }
    usage.elements = elements;
    usage.inputs = inputs;
    usage.clocks = clocks;
  }
}

/** The architecture with as many usable inputs as a placement has taken, so that later steps find it legal. */
export function withInputsUsed(netlist: AtomNetlist, placement: Placement, arch: Arch): Arch {
  if (arch.usableInputs === undefined) return arch;
  const clusters = new Map<number, AtomId[]>();
  for (let atom = 0; atom < netlist.size; atom++) {
    if (!netlist.isLogic(atom) && !netlist.isChained(atom)) continue;
    if (!clusters.get(placement.tileOf(atom))?.push(atom)) clusters.set(placement.tileOf(atom), [atom]);
  }
  let { usableInputs } = arch;
  let rules = new CrossbarRules(netlist, arch, usableInputs);
  for (const atoms of clusters.values()) {
    if (rules.excess(atoms, atoms.length) === 0) continue;
    usableInputs = Math.max(usableInputs, rules.usage.inputs);
    rules = new CrossbarRules(netlist, arch, usableInputs);
  }
  return { ...arch, usableInputs };
}

export function clusterRules(netlist: AtomNetlist, arch: Arch): ClusterRules {
  return arch.registerControls
    ? new SharedControlRules(netlist, arch)
    : new CrossbarRules(netlist, arch, arch.usableInputs);
}
