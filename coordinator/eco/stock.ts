/** What a patch at one LUT can be built from: the nets that exist outside its fanout, and gates on those. */
import { Aig } from "../../shared/logic/aig/aig.js";
import { FALSE, type Literal, type NodeId } from "../../shared/logic/aig/literal.js";
import { mapWithNets } from "../../shared/logic/mapping/map.js";
import type { Mapping } from "../../shared/netlist/lut-builder.js";
import { GATE_DELAY, type Signal } from "./cubes.js";
import type { Net, Patchwork } from "./patchwork.js";

/** Candidates from the LUT's own fanin cone, and in all. */
const CONE_CANDIDATES = 200;
const CANDIDATES = 400;
/** The most gates of the design that a correction may choose from, near the change and near the LUT. */
const GATE_CANDIDATES = 200;
/** A gate with more under it is too dear to be worth weighing. */
const MAX_GATES = 100;
/** In pins of a LUT: what a gate costs to make, and what a level of lateness costs. */
const GATE_PRICE = 0.6;
const LATENESS_PRICE = 2;

/** LUTs with one output, on existing nets. */
export interface Graft extends Mapping {
  leaves: Net[];
  /** The literal that each node of the mapped graph has in the whole. */
  originals: Map<NodeId, Literal>;
  /** The level of its output. */
  level: number;
}

export class Stock {
  /** By node: the earliest net that carries it. */
  private readonly nets: Map<NodeId, Net> = new Map();
  private readonly barred: Set<Net>;

  constructor(
    private readonly work: Patchwork,
    private readonly net: Net,
  ) {
    const { levels, values } = work;
    this.barred = work.fanoutOf(net);
    for (const other of work.order) {
      const rival = this.nets.get(values[other] >> 1);
      if (this.barred.has(other) || !work.judge.aig.isAnd(values[other] >> 1)) continue;
      if (rival === undefined || levels[other] < levels[rival]) this.nets.set(values[other] >> 1, other);
    }
  }

  /** The nets to try, in the paper's order: fanins, the fanin cone, then what feeds the same logic. */
  candidates(cut: Net[], latest: number): Net[] {
    const { work, net, barred } = this;
    const found = new Set([...work.faninsOf(net), ...cut.slice(0, CONE_CANDIDATES / 2)]);
    for (const at of found) if (found.size < CONE_CANDIDATES) for (const fanin of work.faninsOf(at)) found.add(fanin);
    for (const sink of work.sinks[net]) for (const fanin of work.faninsOf(sink)) found.add(fanin);
    for (const at of work.recent()) found.add(at);
    for (const at of found) {
      for (const sink of work.sinks[at]) if (found.size < CANDIDATES && !barred.has(sink)) found.add(sink);
    }
    const isLater = (at: Net): number => Number(work.levels[at] >= work.levels[net]);
    return [...found]
      .filter((at) => !barred.has(at) && work.levels[at] <= latest)
      .sort((a, b) => isLater(a) - isLater(b));
  }

  /** The candidates, and the nets and the gates under `target` and `changes` that are cheap to make. */
  signals(candidates: Net[], target: Literal, changes: Literal[], latest: number): Signal[] {
    const { work } = this;
    const { aig } = work.judge;
    const signalOf = (node: NodeId, gates: number, arrival: number): Signal => {
      const lateness = Math.max(0, arrival + 1 - work.levels[this.net]);
      return { literal: 2 * node, price: 1 + GATE_PRICE * gates + LATENESS_PRICE * lateness, arrival };
    };
    const cone = this.coneOf([target, ...changes], latest);
    const made = new Map<NodeId, Signal>();
    /** By gate that is cheap enough: the gates that it takes. */
    const under = new Map<NodeId, Set<NodeId>>();
    const nets = new Set(candidates);
    for (const node of cone) {
      const leaf = this.netFor(node, latest);
      if (leaf !== undefined) {
        made.set(node, signalOf(node, 0, work.levels[leaf]));
        if (nets.size < 2 * CANDIDATES) nets.add(leaf);
        continue;
      }
      const fanins = [aig.fanin0[node] >> 1, aig.fanin1[node] >> 1];
      const [a, b] = fanins.map((fanin) => made.get(fanin));
      const gates = a && b && new Set([node, ...fanins.flatMap((fanin) => [...(under.get(fanin) ?? [])])]);
      if (!gates || gates.size > MAX_GATES) continue;
      under.set(node, gates);
      made.set(node, signalOf(node, gates.size, Math.max(a.arrival, b.arrival) + GATE_DELAY));
    }
    const signals = new Map<NodeId, Signal>();
    for (const node of [...this.nearest(changes, under), ...[...under.keys()].slice(-GATE_CANDIDATES)])
      signals.set(node, made.get(node) as Signal);
    for (const net of nets) signals.set(work.values[net] >> 1, signalOf(work.values[net] >> 1, 0, work.levels[net]));
    return [...signals.values()];
  }

  /** Those of `gates` that are among the roots or just under them. */
  private nearest(roots: Literal[], gates: ReadonlyMap<NodeId, unknown>): NodeId[] {
    const { aig } = this.work.judge;
    const reached = new Set(roots.map((root) => root >> 1));
    for (const node of reached) {
      if (reached.size < GATE_CANDIDATES && aig.isAnd(node))
        reached.add(aig.fanin0[node] >> 1).add(aig.fanin1[node] >> 1);
    }
    return [...reached].filter((node) => gates.has(node));
  }

  /** Maps the gates of `root`, back to `extra` and to the nets that are no later than `latest`. */
  graft(root: Literal, latest: number, extra?: Net): Graft {
    const { values, levels, lutSize, judge } = this.work;
    const nodes = this.coneOf([root], latest, extra);
    const leaves = nodes.flatMap((node) => this.netFor(node, latest, extra) ?? []);
    const logic = new Aig(leaves.length, nodes.length);
    const copies = new Map(leaves.map((leaf, index) => [values[leaf] >> 1, logic.input(index) ^ (values[leaf] & 1)]));
    const copy = (literal: Literal): Literal => (copies.get(literal >> 1) ?? FALSE) ^ (literal & 1);
    const originals = new Map<NodeId, Literal>();
    for (const node of nodes) {
      if (copies.has(node)) continue;
      const gate = logic.and(copy(judge.aig.fanin0[node]), copy(judge.aig.fanin1[node]));
      copies.set(node, gate);
      originals.set(gate >> 1, 2 * node + (gate & 1));
    }
    logic.addOutput(copy(root));
    const arrivals = leaves.map((leaf) => levels[leaf]);
    const mapping = mapWithNets(logic, { lutSize, arrivals, deadlines: [levels[this.net]] });
    return { ...mapping, leaves, originals, level: mapping.network.levels(arrivals)[mapping.network.outputs[0]] };
  }

  /** The gates between `root` and the nets that are no later than `latest`, in topological order. */
  gatesOf(root: Literal, latest: number): NodeId[] {
    return this.coneOf([root], latest).filter((node) => this.netFor(node, latest) === undefined);
  }

  private netFor(node: NodeId, latest: number, extra?: Net): Net | undefined {
    const { judge, levels, values } = this.work;
    if (!judge.aig.isAnd(node)) return node - 1;
    if (extra !== undefined && values[extra] >> 1 === node) return extra;
    const net = this.nets.get(node);
    return net !== undefined && levels[net] <= latest ? net : undefined;
  }

  /** In topological order, with the nodes of the nets that it ends at. */
  private coneOf(roots: Literal[], latest: number, extra?: Net): NodeId[] {
    const { aig } = this.work.judge;
    const reached = new Set(roots.map((root) => root >> 1));
    for (const node of reached) {
      if (this.netFor(node, latest, extra) === undefined) reached.add(aig.fanin0[node] >> 1).add(aig.fanin1[node] >> 1);
    }
    return [...Int32Array.from(reached).sort()].filter((node) => node > 0);
  }
}
