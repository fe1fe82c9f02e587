/** Changes LUTs until every anchor meets its target. */
import { FALSE, type Literal } from "../../shared/aig/literal.js";
import { mapWithNets } from "../../shared/mapping/map.js";
import type { Mapping } from "../../shared/netlist/lut-builder.js";
import { gateOf } from "../check/facts.js";
import { type SmallLut, tabulate } from "../physical/small-lut.js";
import { correctionsOf } from "./correction.js";
import { type Cutout, cutOut } from "./cut-out.js";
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
/** A correction adds a level, so it is tried only where all else needs more LUTs than this. */
const SEVERAL_LUTS = 5;

/** A cone with its LUTs. These become anchors where `originals` has their targets. */
type Graft = Cone & Mapping & Partial<Cutout>;

export class Mender {
  /** Cones that had no local patch. */
  recompiled: number = 0;
  /** By anchor: what its LUT made of its fanins' values when it was last known to be right. */
  readonly settled: Map<Net, Literal> = new Map();
  /** By what an old LUT makes of its fanins: the old design's gate that equals it, and is easier to reason about. */
  readonly oldGates: Map<Literal, Literal> = new Map();
  /** By anchor: a copy of its old LUT, which a correction may read. */
  readonly copies: Map<Net, Net> = new Map();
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
    const isRight =
      work.guide.distinguish(this.oldGates.get(found) ?? found, target, MAX_CONFLICTS) === "unsatisfiable";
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
    const cutout = cutOut(work, anchor, target);
    const expresser = new Expresser(work, anchor, { on: target, off: target ^ 1 }, cutout.leaves);
    const lut = expresser.asLut();
    if (lut) work.luts[anchor] = lut;
    else {
      let best: Graft = { ...cutout, ...this.mapped(cutout) };
      const consider = (cone?: Cone): void => {
        const mapping = cone && this.mapped(cone);
        if (mapping && mapping.network.lutCount() < best.network.lutCount()) best = { ...cone, ...mapping };
      };
      if (best.network.lutCount() > FEW_LUTS) consider(expresser.asCone());
      if (best.network.lutCount() > SEVERAL_LUTS) consider(this.corrected(anchor, cutout, expresser.candidates));
      this.graft(anchor, best);
    }
    this.settled.set(anchor, work.build(work.luts[anchor] as SmallLut));
    work.refresh();
    work.revalue();
  }

  /** A copy of the anchor's LUT, with logic after it that puts it right. */
  private corrected(anchor: Net, cutout: Cutout, candidates: Net[]): Cone | undefined {
    const { work } = this;
    const { aig } = work.guide;
    const found = work.build(work.luts[anchor] as SmallLut);
    const nets = [...candidates, ...cutout.leaves].sort((a, b) => work.levels[b] - work.levels[a]);
    const nodes = new Set([...nets.map((net) => work.values[net] >> 1), ...cutout.smallGates]);
    const signals = [...nodes].map((node) => 2 * node);
    const sums = correctionsOf(work.guide, this.oldGates.get(found) ?? found, work.targets[anchor], signals);
    if (!sums) return undefined;
    const copy = work.add(work.luts[anchor]);
    work.levels[copy] = work.levels[anchor];
    this.copies.set(anchor, copy);
    return cutOut(work, anchor, aig.or(sums[0], aig.and(found, sums[1] ^ 1)), copy);
  }

  private mapped({ leaves, logic }: Cone): Mapping {
    const { lutSize, levels } = this.work;
    return mapWithNets(logic, { lutSize, arrivals: leaves.map((leaf) => levels[leaf]) });
  }

  private graft(anchor: Net, { leaves, network, nets, originals }: Graft): void {
    const { work } = this;
    const targets = new Int32Array(network.size).fill(NO_TARGET);
    for (const [node, literal] of originals ?? [])
      if (nets[node] >= 0) targets[nets[node] >> 1] = literal ^ (nets[node] & 1);
    const placed = [...leaves];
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
