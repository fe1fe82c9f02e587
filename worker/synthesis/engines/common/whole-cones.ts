/** Finds the logic that is worth collapsing whole: many gates on few signals, with a small BDD. */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import type { NodeId } from "../../../../shared/logic/aig/literal.js";
import { fanoutCounts } from "../../../../shared/logic/aig/traverse.js";
import type { Meter } from "../../../../shared/logic/bdd/meter.js";
import { storedSize } from "../../../../shared/logic/bdd/stored.js";
import { BottleneckFinder } from "./bottlenecks.js";
import { type Cone, collapseRegion, type Region, regionOf } from "./cone.js";
import { groupByLeaves } from "./grouping.js";
import { frontierOf, GateWalker, gatesOver, isXor, narrowSupports } from "./narrow-logic.js";

/** Its roots all come after its leaves, so no part of it can feed itself. */
export interface WholeCone extends Cone {
  /** The gates that it stands for. */
  region: Region;
}

/** What a region must show to be collapsed. */
export interface Signs {
  /** The fewest gates for each of its inputs and outputs. */
  density: number;
  /** The most BDD steps for each gate, before giving up. */
  stepsPerGate: number;
  /** The most BDD nodes for each gate, in a table; a wider region may have half as many. */
  nodesPerGate: number;
  /** The largest share of XORs among the gates of a wider region. Many mean arithmetic, whose BDDs explode. */
  xorShare: number;
}

/** A table, such as an S-box, has at most this many inputs. Tables come first, since the logic around would hide them. */
export const TABLE_WIDTH = 12;

/** The most inputs of one root of two-level control logic, and of all its roots together. */
const CONTROL_WIDTH = 64;
const CONTROL_REGION_WIDTH = 128;

/** An inner table's inputs are sought below a crown of gates at a root. A cut close to it may be a mere waist. */
const CROWN_GATES = [40, 160];
const BOTTLENECK_WIDTH = 10;

/** Enough for a region of a few gates to be collapsed and sifted. */
const LEAST_STEPS = 5000;
const NODE_LIMIT = 100_000;

class WholeConeFinder {
  readonly cones: WholeCone[] = [];
  private readonly supports: (NodeId[] | undefined)[];
  private readonly walker: GateWalker;
  private readonly collapsed: Uint8Array;

  constructor(
    private readonly aig: Aig,
    private readonly lutSize: number,
    private readonly signs: Signs,
    private readonly meter: Meter,
  ) {
    this.supports = narrowSupports(aig, CONTROL_WIDTH);
    this.walker = new GateWalker(aig);
    this.collapsed = new Uint8Array(aig.size);
  }

  onInputs(coneWidth: number, regionWidth: number): void {
    const leavesOf = (node: NodeId): NodeId[] => this.supports[node] as NodeId[];
    const leads = (node: NodeId): boolean => {
      const needed = this.signs.density * leavesOf(node).length;
      return leavesOf(node).length > this.lutSize && this.walker.gatesUnder([node], needed).length >= needed;
    };
    const frontier = frontierOf(this.aig, (node) => this.widthOf(node) <= coneWidth);
    for (const roots of groupByLeaves(frontier, { leavesOf, width: regionWidth, leads })) {
      this.consider(roots, [...new Set(roots.flatMap(leavesOf))]);
    }
  }

  onBottlenecks(): void {
    const { aig, walker } = this;
    const finder = new BottleneckFinder(aig);
    const fanouts = fanoutCounts(aig);
    for (const output of aig.outputs) fanouts[output >> 1]++;
    const seen = new Uint8Array(aig.size);
    for (let root = aig.size - 1; root >= aig.firstAnd; root--) {
      if (fanouts[root] < 2 || seen[root] || this.widthOf(root) <= TABLE_WIDTH) continue;
      const leaves = this.bottleneckUnder(root, finder, fanouts);
      if (!leaves) continue;
      const inside = gatesOver(aig, leaves);
      const last = Math.max(...leaves);
      const roots = frontierOf(aig, (node) => node > last && inside[node] === 1);
      for (const gate of walker.gatesUnder(roots, Infinity, leaves)) seen[gate] = 1;
      this.consider(roots, leaves);
    }
  }

  private bottleneckUnder(root: NodeId, finder: BottleneckFinder, fanouts: Int32Array): NodeId[] | undefined {
    const { walker } = this;
    for (const size of CROWN_GATES) {
      const { gates, sources } = walker.crownOf(root, size, fanouts);
      if (2 * gates < size) return undefined;
      const leaves = finder.below(sources, BOTTLENECK_WIDTH);
      if (!leaves) return undefined;
      const needed = Math.max(2 * size, 2 * this.signs.density * leaves.length);
      if (leaves.length > this.lutSize && walker.gatesUnder([root], needed, leaves).length >= needed) return leaves;
    }
    return undefined;
  }

  private widthOf(node: NodeId): number {
    return this.supports[node]?.length ?? Infinity;
  }

  private consider(roots: NodeId[], leaves: NodeId[]): void {
    const { aig, signs, meter, collapsed } = this;
    const gates = this.walker.gatesUnder(roots, Infinity, leaves).filter((gate) => !collapsed[gate]);
    if (gates.length === 0 || gates.length < signs.density * (leaves.length + roots.length)) return;
    const isTable = leaves.length <= TABLE_WIDTH;
    if (!isTable && gates.filter((gate) => isXor(aig, gate)).length > signs.xorShare * gates.length) return;
    const bounds = new Set(leaves);
    const region = regionOf(aig, roots, (node) => bounds.has(node));
    const steps = LEAST_STEPS + signs.stepsPerGate * gates.length;
    const cone = meter.attempt(steps, () => collapseRegion(region, meter, NODE_LIMIT));
    if (!cone || storedSize(cone.bdd) > (signs.nodesPerGate * gates.length) / (isTable ? 1 : 2)) return;
    for (const gate of gates) collapsed[gate] = 1;
    this.cones.push({ ...cone, region });
  }
}

/** Where two cones have the same root, the later is the wider and takes its place. */
export function wholeCones(aig: Aig, lutSize: number, signs: Signs, meter: Meter): WholeCone[] {
  const finder = new WholeConeFinder(aig, lutSize, signs, meter);
  finder.onInputs(TABLE_WIDTH, TABLE_WIDTH);
  finder.onBottlenecks();
  finder.onInputs(CONTROL_WIDTH, CONTROL_REGION_WIDTH);
  const owners = new Map(finder.cones.flatMap((cone) => cone.roots.map((root): [NodeId, WholeCone] => [root, cone])));
  // A cone is not wanted if wider ones have swallowed all its roots.
  const wanted = new Set<WholeCone>();
  const read = new Uint8Array(aig.size);
  for (const output of aig.outputs) read[output >> 1] = 1;
  for (let node = aig.size - 1; node >= aig.firstAnd; node--) {
    if (!read[node]) continue;
    const owner = owners.get(node);
    if (owner) wanted.add(owner);
    for (const fanin of owner?.region.leaves ?? [aig.fanin0[node] >> 1, aig.fanin1[node] >> 1]) read[fanin] = 1;
  }
  return finder.cones.filter((cone) => wanted.has(cone));
}
