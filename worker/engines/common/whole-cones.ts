/** Finds the logic that can be collapsed all the way to the inputs: many gates on few inputs, with a small BDD. */
import type { Aig } from "../../../shared/aig/aig.js";
import type { NodeId } from "../../../shared/aig/literal.js";
import type { Meter } from "../../../shared/bdd/meter.js";
import { storedSize } from "../../../shared/bdd/stored.js";
import { type Cone, collapseRegion, type Region, regionOf } from "./cone.js";
import { groupByLeaves } from "./grouping.js";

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
  /** The most BDD nodes for each gate. */
  nodesPerGate: number;
}

/** A cone's inputs and a region's: first tables such as S-boxes, which the logic around would hide, then whole PLAs. */
const TIERS = [
  { cone: 12, region: 12 },
  { cone: 64, region: 128 },
];

/** Enough for a region of a few gates to be collapsed and sifted. */
const LEAST_STEPS = 5000;
const NODE_LIMIT = 100_000;

/** Each node's inputs in ascending order, or undefined where there are more than `limit`. */
function narrowSupports(aig: Aig, limit: number): (NodeId[] | undefined)[] {
  const supports: (NodeId[] | undefined)[] = [[]];
  for (let node = 1; node < aig.firstAnd; node++) supports.push([node]);
  const merged: NodeId[] = [];
  for (let node = aig.firstAnd; node < aig.size; node++) {
    const a = supports[aig.fanin0[node] >> 1];
    const b = supports[aig.fanin1[node] >> 1];
    if (!a || !b) {
      supports.push(undefined);
      continue;
    }
    let count = 0;
    for (let i = 0, j = 0; i < a.length || j < b.length; ) {
      const next = j === b.length || (i < a.length && a[i] < b[j]) ? a[i] : b[j];
      if (i < a.length && a[i] === next) i++;
      if (j < b.length && b[j] === next) j++;
      merged[count++] = next;
    }
    supports.push(count > limit ? undefined : count === a.length ? a : count === b.length ? b : merged.slice(0, count));
  }
  return supports;
}

/** Walks the gates under given roots, without clearing its marks between walks. */
class GateWalker {
  private readonly visits: Int32Array;
  private visit: number = 0;

  constructor(private readonly aig: Aig) {
    this.visits = new Int32Array(aig.size);
  }

  gatesUnder(roots: readonly NodeId[], most: number = Infinity): NodeId[] {
    const { aig, visits } = this;
    const visit = ++this.visit;
    const gates = [...roots];
    for (const root of roots) visits[root] = visit;
    for (let next = 0; next < gates.length && gates.length < most; next++) {
      for (let side = 0; side < 2; side++) {
        const fanin = (side ? aig.fanin1 : aig.fanin0)[gates[next]] >> 1;
        if (!aig.isAnd(fanin) || visits[fanin] === visit) continue;
        visits[fanin] = visit;
        gates.push(fanin);
      }
    }
    return gates;
  }
}

/** The narrow gates that an output or a wider gate reads. */
function frontierOf(aig: Aig, isNarrow: (node: NodeId) => boolean): NodeId[] {
  const read = new Uint8Array(aig.size);
  for (const output of aig.outputs) read[output >> 1] = 1;
  const frontier: NodeId[] = [];
  for (let node = aig.size - 1; node >= aig.firstAnd; node--) {
    if (!read[node]) continue;
    if (isNarrow(node)) frontier.push(node);
    else read[aig.fanin0[node] >> 1] = read[aig.fanin1[node] >> 1] = 1;
  }
  return frontier.reverse();
}

/** Where two cones have the same root, the later is the wider and takes its place. */
export function wholeCones(aig: Aig, lutSize: number, signs: Signs, meter: Meter): WholeCone[] {
  const supports = narrowSupports(aig, TIERS[TIERS.length - 1].cone);
  const leavesOf = (node: NodeId): NodeId[] => supports[node] as NodeId[];
  const walker = new GateWalker(aig);
  const collapsed = new Uint8Array(aig.size);
  const leads = (node: NodeId): boolean => {
    const needed = signs.density * leavesOf(node).length;
    return leavesOf(node).length > lutSize && walker.gatesUnder([node], needed).length >= needed;
  };
  const cones: WholeCone[] = [];
  for (const tier of TIERS) {
    const frontier = frontierOf(aig, (node) => (supports[node]?.length ?? Infinity) <= tier.cone);
    for (const roots of groupByLeaves(frontier, { leavesOf, width: tier.region, leads })) {
      const gates = walker.gatesUnder(roots).filter((gate) => !collapsed[gate]);
      const ports = new Set(roots.flatMap(leavesOf)).size + roots.length;
      if (gates.length === 0 || gates.length < signs.density * ports) continue;
      const region = regionOf(aig, roots);
      const steps = LEAST_STEPS + signs.stepsPerGate * gates.length;
      const cone = meter.attempt(steps, () => collapseRegion(region, meter, NODE_LIMIT));
      if (!cone || storedSize(cone.bdd) > signs.nodesPerGate * gates.length) continue;
      for (const gate of gates) collapsed[gate] = 1;
      cones.push({ ...cone, region });
    }
  }
  // A narrow cone is not wanted if a wider one has swallowed all its roots.
  const owners = new Map(cones.flatMap((cone) => cone.roots.map((root): [NodeId, WholeCone] => [root, cone])));
  const needed = new Set(frontierOf(aig, (node) => owners.has(node)).map((root) => owners.get(root)));
  return cones.filter((cone) => needed.has(cone));
}
