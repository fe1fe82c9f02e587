/** Changes LUTs until every anchor meets its target. */
import type { Literal } from "../../shared/logic/aig/literal.js";
import { type SmallLut, tabulate } from "../../shared/netlist/atoms/small-lut.js";
import { gateOf } from "../check/facts.js";
import { correctionOf, type Fault, FEW_CUBES, overridden } from "./correction.js";
import { exceptionFor } from "./exception.js";
import { express } from "./express.js";
import type { CareSets } from "./judge.js";
import { locate } from "./locate.js";
import { type Net, NO_TARGET, type Patchwork } from "./patchwork.js";
import { requirementsOf } from "./requirements.js";
import { type Graft, Stock } from "./stock.js";

/** How often an anchor's suspects are located afresh after some that could not be changed. */
const LOCATIONS = 5;
/** A change point that takes more LUTs than this is no local patch. */
const LOCAL_LUTS = 12;
/** A patch that costs no more than this is taken without looking for a better one. */
const CHEAP = 2.5;
/** In LUTs: what a level costs that a change point gains, and what more if it has no slack for it. */
const LEVEL_COST = 1.5;
const LATE_COST = 3;
/** The search's work, in the judge's measure: for each LUT that it might save at one anchor, and in all. */
const WORK_PER_LUT = 200_000;
const WORK_PER_ANCHOR = 8_000_000;
const WORK = 50_000_000;
/** Each cube of a correction takes about this many LUTs. */
const LUTS_PER_CUBE = 1.5;
const MAX_CUBES = 40;

/** A way to change one LUT. */
interface Repair {
  net: Net;
  logic: SmallLut | Graft;
  /** A copy of the old LUT that a graft reads. */
  copy?: Net;
  cost: number;
}

export class Mender {
  /** By anchor: what its LUT made of its fanins' values when it was last known to be right. */
  readonly settled: Map<Net, Literal> = new Map();
  /** By what an old LUT makes of its fanins: the old design's gate that equals it, and is easier to reason about. */
  readonly oldGates: Map<Literal, Literal> = new Map();
  /** By changed LUT: a copy of the old one, which its correction reads. */
  readonly copies: Map<Net, Net> = new Map();
  /** The change points that had no local patch. */
  readonly recompiled: Set<Net> = new Set();
  /** LUTs that were tried as the cause of a difference. */
  private readonly spared: Set<Net> = new Set();
  private failing: Set<Net> = new Set();
  /** The work that went into checking anchors, which is no part of the search. */
  private checking: number = 0;

  /** `changes` are true where a gate of the new design differs from the old one's. */
  constructor(
    private readonly work: Patchwork,
    private readonly changes: Literal[],
  ) {}

  /** Yields after each change. It works from the inputs on, so that each patch can build on those before it. */
  *run(): Generator<number, void> {
    const { work } = this;
    for (;;) {
      this.failing = new Set(work.order.filter((net) => work.isAnchor(net) && !this.meetsTarget(net)));
      if (this.failing.size === 0) return;
      const anchors = [...this.failing].sort((a, b) => work.levels[a] - work.levels[b]);
      for (const [index, anchor] of anchors.entries()) {
        if (work.isLive(anchor) && !this.meetsTarget(anchor)) this.mend(anchor);
        this.failing.delete(anchor);
        yield index / anchors.length;
      }
    }
  }

  /** Gives the next search as much work as a saving of `cost` is worth. Says whether any is left. */
  private allow(cost: number): boolean {
    const { judge } = this.work;
    judge.limit = Math.min(WORK + this.checking, judge.work + Math.min(WORK_PER_ANCHOR, WORK_PER_LUT * cost));
    return !judge.isSpent;
  }

  private meetsTarget(anchor: Net): boolean {
    const { work } = this;
    const found = work.found(anchor);
    if (found === this.settled.get(anchor)) return true;
    const start = work.judge.work;
    const isRight = work.judge.areEqual(this.oldGates.get(found) ?? found, work.targets[anchor]);
    this.checking += work.judge.work - start;
    if (isRight) this.settled.set(anchor, found);
    return isRight;
  }

  private mend(anchor: Net): void {
    const { work } = this;
    const target = work.targets[anchor];
    const requirements = [{ on: target, off: target ^ 1 }];
    const stock = new Stock(work, anchor);
    const cone = stock.graft(target, work.deadlineOf(anchor) - 1);
    let best = this.repairBy(anchor, cone);
    const cheaper = (repair?: Repair): Repair => (repair && repair.cost < best.cost ? repair : best);
    if (this.allow(LOCAL_LUTS)) best = cheaper(this.asLut(anchor, requirements, stock, cone.leaves));
    if (best.cost > 1 && this.allow(best.cost * Math.sqrt(this.failing.size)) && this.mendBehind(anchor, best.cost))
      return;
    if (best.cost > CHEAP) best = cheaper(this.repairBy(anchor, stock.graft(target, Infinity)));
    if (best.cost > CHEAP && this.allow(best.cost)) {
      const fault = this.faultOf(anchor, requirements, stock, anchor);
      best = cheaper(this.corrected(anchor, fault, stock, FEW_CUBES));
      if (this.sizeOf(best) > LOCAL_LUTS && this.allow(best.cost)) best = cheaper(this.excepted(anchor, fault, stock));
      if (this.sizeOf(best) > LOCAL_LUTS && this.allow(best.cost))
        best = cheaper(this.corrected(anchor, fault, stock, Math.min(MAX_CUBES, best.cost / LUTS_PER_CUBE)));
    }
    this.apply(best);
    this.settled.set(anchor, work.found(anchor));
  }

  /** Tries to mend an anchor by changing LUTs behind it, for less than `cost` for each anchor mended. */
  private mendBehind(anchor: Net, cost: number): boolean {
    const { work } = this;
    for (let round = 0; round < LOCATIONS && !work.judge.isSpent; round++) {
      const points = locate(work, anchor, this.spared);
      if (!points) break;
      for (const [index, net] of points.entries()) {
        const repair = this.repairBehind(net, anchor, points.slice(index + 1), cost);
        if (!repair) {
          this.spared.add(net);
          break;
        }
        this.apply(repair);
        if (this.meetsTarget(anchor)) return true;
      }
    }
    this.spared.clear();
    return false;
  }

  private repairBehind(net: Net, anchor: Net, helpers: Net[], cost: number): Repair | undefined {
    const { work } = this;
    const { judge } = work;
    const all = requirementsOf(work, net, anchor, this.failing, helpers);
    // One LUT cannot rectify if some input asks both values of it.
    const agree = (requirements: CareSets[]): boolean => {
      const [on, off] = judge.demands(requirements);
      return on.every((bits, word) => (bits & off[word]) === 0);
    };
    const canDo = ({ on, off }: CareSets): boolean => judge.solve(on, off) === "unsatisfiable";
    if (!all || !agree(all.needed) || !canDo(all.needed[0])) return undefined;
    const stock = new Stock(work, net);
    for (let tried = Infinity; ; ) {
      const requirements = [...all.needed];
      if (!agree(requirements)) return undefined;
      for (const requirement of all.optional) if (agree([...requirements, requirement])) requirements.push(requirement);
      // The search may have found patterns on which they disagree, and then it is made again for fewer.
      if (requirements.length >= tried) return undefined;
      tried = requirements.length;
      const budget = cost * Math.sqrt(1 + requirements.length - all.needed.length);
      const repair =
        this.asLut(net, requirements, stock) ??
        (budget > CHEAP
          ? this.corrected(net, this.faultOf(net, requirements, stock, anchor), stock, FEW_CUBES)
          : undefined);
      if (repair) return repair.cost < budget && this.sizeOf(repair) <= LOCAL_LUTS ? repair : undefined;
    }
  }

  private asLut(net: Net, requirements: CareSets[], stock: Stock, cut: Net[] = []): Repair | undefined {
    const { work } = this;
    const logic = express(work, net, requirements, stock.candidates(cut, work.deadlineOf(net) - 1), cut);
    if (!logic) return undefined;
    const level = Math.max(0, ...logic.fanins.map((fanin) => work.levels[fanin] + 1));
    return { net, logic, cost: 0.5 + this.delayCost(net, level) };
  }

  private faultOf(net: Net, requirements: CareSets[], stock: Stock, anchor: Net): Fault {
    const { work } = this;
    const [found, latest] = [work.found(net), work.deadlineOf(net)];
    const signals = stock.signals(stock.candidates([], latest), work.targets[anchor], this.changes, latest);
    return { judge: work.judge, requirements, old: this.oldGates.get(found) ?? found, signals };
  }

  private corrected(net: Net, fault: Fault, stock: Stock, cubes: number): Repair | undefined {
    const { work } = this;
    const overrides = correctionOf(fault, Math.max(FEW_CUBES, cubes));
    return overrides && this.repairAround(net, overridden(work.judge.aig, work.found(net), overrides), stock);
  }

  private excepted(anchor: Net, fault: Fault, stock: Stock): Repair | undefined {
    const { work } = this;
    const target = work.targets[anchor];
    const exception = exceptionFor(fault, target, stock.gatesOf(target, work.deadlineOf(anchor)));
    const root = exception && work.judge.aig.mux(exception.when, exception.value, work.found(anchor));
    return root === undefined ? undefined : this.repairAround(anchor, root, stock);
  }

  /** `root` reads the old LUT, which may be kept whole or be mapped again along with it. */
  private repairAround(net: Net, root: Literal, stock: Stock): Repair {
    const { work } = this;
    const copy = work.add(work.luts[net]);
    work.levels[copy] = work.levels[net];
    const after = { ...this.repairBy(net, stock.graft(root, work.deadlineOf(net), copy)), copy };
    const merged = this.repairBy(net, stock.graft(root, work.deadlineOf(net)));
    return merged.cost <= after.cost ? merged : after;
  }

  private repairBy(net: Net, logic: Graft): Repair {
    return { net, logic, cost: logic.network.lutCount() + this.delayCost(net, logic.level) };
  }

  private sizeOf({ logic }: Repair): number {
    return "network" in logic ? logic.network.lutCount() : 1;
  }

  private delayCost(net: Net, level: number): number {
    const { work } = this;
    if (work.levels[net] === 0) return 0;
    return LEVEL_COST * Math.max(0, level - work.levels[net]) + LATE_COST * Math.max(0, level - work.deadlineOf(net));
  }

  private apply(repair: Repair): void {
    const { work } = this;
    const { net, logic, copy } = repair;
    if (copy !== undefined && !this.copies.has(net)) this.copies.set(net, copy);
    if (this.sizeOf(repair) > LOCAL_LUTS) this.recompiled.add(net);
    work.change(net, "network" in logic ? this.grafted(logic) : logic);
  }

  /** Adds a graft's LUTs as anchors, but for the last, which it returns. */
  private grafted({ leaves, network, nets, originals }: Graft): SmallLut {
    const { work } = this;
    const targets = new Int32Array(network.size).fill(NO_TARGET);
    for (const [node, literal] of originals) if (nets[node] >= 0) targets[nets[node] >> 1] = literal ^ (nets[node] & 1);
    const placed = [...leaves];
    const lutAt = (net: number): SmallLut => {
      const gate = gateOf(network, net);
      return { ...gate, fanins: gate.fanins.map((fanin) => placed[fanin]) };
    };
    const [root] = network.outputs;
    for (let net = network.inputCount; net < root; net++) {
      placed.push(work.add(lutAt(net), targets[net]));
      if (targets[net] !== NO_TARGET) this.settled.set(placed[net], work.found(placed[net]));
    }
    return network.isLut(root) ? lutAt(root) : tabulate([placed[root]], (row) => row);
  }
}
