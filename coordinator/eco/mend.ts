/** Changes LUTs until every anchor meets its target. */
import { Aig } from "../../shared/aig/aig.js";
import { FALSE, type Literal, type NodeId } from "../../shared/aig/literal.js";
import { mapWithNets } from "../../shared/mapping/map.js";
import type { Mapping } from "../../shared/netlist/lut-builder.js";
import { gateOf } from "../check/facts.js";
import { type SmallLut, tabulate } from "../physical/small-lut.js";
import { type Cone, type Duty, Expresser } from "./express.js";
import { locate } from "./locate.js";
import { type Net, NO_TARGET, type Patchwork } from "./patchwork.js";

const MAX_CONFLICTS = 2000;
/** How often an anchor's suspects are located afresh after one that could not be changed. */
const LOCATIONS = 4;
/** A change point that takes more LUTs than this is no local patch. */
const LOCAL_LUTS = 12;
/** The new design's own gates are taken without more ado if they need no more LUTs than this. */
const FEW_LUTS = 2;

/** Part of the new design, with the literal that each of its nodes has in the whole. */
interface Cutout extends Cone {
  originals: Map<NodeId, Literal>;
}

export class Mender {
  /** Cones that had no local patch. */
  recompiled: number = 0;
  /** By anchor: what its LUT made of its fanins' values when it was last known to be right. */
  readonly settled: Map<Net, Literal> = new Map();
  /** LUTs that were tried as the cause of a difference. */
  private readonly spared: Set<Net> = new Set();

  constructor(private readonly work: Patchwork) {}

  /** Yields after each change. It works from the outputs back, since a change may leave earlier LUTs unread. */
  *run(): Generator<number, void> {
    const { work } = this;
    work.refresh();
    for (let failing = this.failing(); failing.size > 0; failing = this.failing()) {
      for (const anchor of [...failing].reverse()) {
        if (work.readers[anchor].length === 0 && !work.outputs.includes(anchor)) continue;
        if (this.meetsTarget(anchor)) continue;
        if (!this.mendBehind(anchor, failing)) this.mendAnchor(anchor);
        yield 0;
      }
    }
  }

  private failing(): Set<Net> {
    return new Set(this.work.order.filter((net) => this.work.isAnchor(net) && !this.meetsTarget(net)));
  }

  private meetsTarget(anchor: Net): boolean {
    const { work } = this;
    const [found, target] = [work.build(work.luts[anchor] as SmallLut), work.targets[anchor]];
    if (found === target || found === this.settled.get(anchor)) return true;
    if (!work.guide.lookAlike(found, target)) return false;
    const isRight = work.guide.distinguish(found, target, MAX_CONFLICTS) === "unsatisfiable";
    if (isRight) this.settled.set(anchor, found);
    return isRight;
  }

  private mendBehind(anchor: Net, failing: Set<Net>): boolean {
    const { work } = this;
    for (let round = 0; round < LOCATIONS; round++) {
      const suspects = locate(work, anchor, failing, this.spared).filter((net) => !work.isAnchor(net));
      if (suspects.length === 0) break;
      for (const net of suspects) {
        this.spared.add(net);
        const duty = this.dutyOf(net);
        // One LUT cannot rectify if some input asks both values of it.
        if (work.guide.solve(duty.on, duty.off, MAX_CONFLICTS) !== "unsatisfiable") continue;
        const lut = new Expresser(work, net, duty).asLut();
        if (!lut) continue;
        work.luts[net] = lut;
        work.refresh();
        work.revalue();
        if (this.meetsTarget(anchor)) return true;
      }
    }
    return false;
  }

  /** A LUT must be 1 wherever a 0 would put some anchor wrong, and the other way round. */
  private dutyOf(net: Net): Duty {
    const { work } = this;
    const { aig } = work.guide;
    const reach = [...work.fanoutOf(net, (at) => !work.isAnchor(at))]
      .slice(1)
      .sort((a, b) => work.levels[a] - work.levels[b]);
    const [on, off] = [FALSE, FALSE ^ 1].map((forced) => {
      const values = new Map([[net, forced]]);
      let isWrong = FALSE;
      for (const at of reach) {
        const value = work.build(work.luts[at] as SmallLut, (fanin) => values.get(fanin) ?? work.values[fanin]);
        if (work.isAnchor(at)) isWrong = aig.or(isWrong, aig.xor(value, work.targets[at]));
        else values.set(at, value);
      }
      return isWrong;
    });
    return { on, off };
  }

  private mendAnchor(anchor: Net): void {
    const { work } = this;
    const target = work.targets[anchor];
    const cutout = this.cutOut(anchor);
    const expresser = new Expresser(work, anchor, { on: target, off: target ^ 1 }, cutout.leaves);
    const lut = expresser.asLut();
    if (lut) work.luts[anchor] = lut;
    else {
      const copied = this.mapped(cutout);
      const cone = copied.network.lutCount() > FEW_LUTS ? expresser.asCone() : undefined;
      const wide = cone && this.mapped(cone);
      if (cone && wide && wide.network.lutCount() < copied.network.lutCount()) this.graft(anchor, cone, wide);
      else this.graft(anchor, cutout, copied, cutout.originals);
    }
    this.settled.set(anchor, work.build(work.luts[anchor] as SmallLut));
    work.refresh();
    work.revalue();
  }

  /** The new design's gates for an anchor, back to nets that exist outside its fanout. */
  private cutOut(anchor: Net): Cutout {
    const { work } = this;
    const { aig } = work.guide;
    const barred = work.fanoutOf(anchor);
    const nets = new Map<NodeId, Net>();
    for (const net of work.order) {
      const node = work.values[net] >> 1;
      if (!barred.has(net) && aig.isAnd(node) && !nets.has(node)) nets.set(node, net);
    }
    const isGate = (node: NodeId): boolean => aig.isAnd(node) && !nets.has(node);
    const reached = new Set([work.targets[anchor] >> 1]);
    for (const node of reached) if (isGate(node)) reached.add(aig.fanin0[node] >> 1).add(aig.fanin1[node] >> 1);
    const nodes = [...Int32Array.from(reached).sort()].filter((node) => node > 0);
    const leaves = nodes.filter((node) => !isGate(node)).map((node) => nets.get(node) ?? node - 1);

    const logic = new Aig(leaves.length, nodes.length);
    const copies = new Map(
      leaves.map((leaf, index) => [work.values[leaf] >> 1, logic.input(index) ^ (work.values[leaf] & 1)]),
    );
    const copy = (literal: Literal): Literal => (copies.get(literal >> 1) ?? FALSE) ^ (literal & 1);
    const originals = new Map<NodeId, Literal>();
    for (const node of nodes.filter(isGate)) {
      const gate = logic.and(copy(aig.fanin0[node]), copy(aig.fanin1[node]));
      copies.set(node, gate);
      originals.set(gate >> 1, 2 * node + (gate & 1));
    }
    logic.addOutput(copy(work.targets[anchor]));
    return { leaves, logic, originals };
  }

  private mapped({ leaves, logic }: Cone): Mapping {
    const { lutSize, levels } = this.work;
    return mapWithNets(logic, { lutSize, arrivals: leaves.map((leaf) => levels[leaf]) });
  }

  /** Puts a mapped cone in place of an anchor's LUT. Its LUTs become anchors where `originals` has their targets. */
  private graft(anchor: Net, cone: Cone, { network, nets }: Mapping, originals?: Cutout["originals"]): void {
    const { work } = this;
    const targets = new Int32Array(network.size).fill(NO_TARGET);
    for (const [node, literal] of originals ?? [])
      if (nets[node] >= 0) targets[nets[node] >> 1] = literal ^ (nets[node] & 1);
    const placed = [...cone.leaves];
    const [root] = network.outputs;
    work.luts[anchor] = tabulate([placed[root]], (row) => row);
    for (let net = network.inputCount; net < network.size; net++) {
      const gate = gateOf(network, net);
      const lut = { ...gate, fanins: gate.fanins.map((fanin) => placed[fanin]) };
      if (net === root) work.luts[anchor] = lut;
      placed.push(net === root ? anchor : work.add(lut, targets[net]));
      if (net !== root && targets[net] !== NO_TARGET) this.settled.set(placed[net], work.build(lut));
    }
    if (network.lutCount() > LOCAL_LUTS) this.recompiled++;
  }
}
