// AssemblyScript. IMap's forward and backward passes.

import { polarity, variable } from "../../truth/assembly/table";
import { isDuplicationFree, leafDelay, walkCone, walksCones } from "./cone";
import { count, exactArea, lift, restore } from "./cover";
import { ARRIVAL_COST, enumerate } from "./cuts";
import { Cut, firstAnd, lutCost, Node, nodeAt, nodeCount, nodeOf, UNBOUNDED } from "./records";

/** The weight of the last cover's fanout in the estimate: the top of the paper's range. */
const ALPHA: f32 = 2.5;

let forbidsDuplication: bool = false;
let covered: i32 = 0;

/** After `backward`: how many nodes the cover has. */
export function coverSize(): i32 {
  return covered;
}

export function forbidDuplication(on: bool): void {
  forbidsDuplication = on;
}

/** A gate by itself is always a duplication-free cone, though it may rank too low to be kept. */
function chooseGate(node: Node): void {
  const cut = node.chosen;
  cut.size = 2;
  cut.truth = (variable(0) ^ polarity(node.fanin0)) & (variable(1) ^ polarity(node.fanin1));
  cut.setLeaf(0, nodeOf(node.fanin0));
  cut.setLeaf(1, nodeOf(node.fanin1));
}

/** Gives the node the best of its cuts, or leaves it the one that it has. */
function choose(node: Node, forDepth: bool, exact: bool, hasCut: bool): void {
  const inCover = exact && node.references > 0;
  if (inCover) lift(node);
  let best: Cut = node.chosen;
  let bestRank = i32.MAX_VALUE;
  let bestCost: f64 = 0;
  let bestFlow: f64 = 0;
  let bestArrival = 0;
  // The chosen cut lies just before the set.
  for (let index = -i32(hasCut), end = i32(node.cutCount); index < end; index++) {
    const cut = node.cut(index);
    const size = cut.size;
    let flow = lutCost(size);
    let arrival = 0;
    for (let pin = 0; pin < size; pin++) {
      arrival = max(arrival, cut.leaf(pin).arrival);
      flow += cut.leaf(pin).flow;
    }
    arrival += i32(size > 1);
    if (walksCones && size > 1) {
      arrival = walkCone(node, cut);
      if (forbidsDuplication && !isDuplicationFree) continue;
    }
    const rank = forDepth ? arrival : max(arrival - node.required, 0);
    if (rank > bestRank) continue;
    const area = exact ? exactArea(cut, rank === bestRank ? bestCost : f64.POSITIVE_INFINITY) : flow;
    const cost = area + ARRIVAL_COST * f64(arrival);
    if (rank === bestRank && cost >= bestCost) continue;
    best = cut;
    bestRank = rank;
    bestCost = cost;
    bestFlow = flow;
    bestArrival = arrival;
  }
  if (inCover) restore();
  if (inCover && best !== node.chosen) {
    count(best, 1);
    count(node.chosen, -1);
  }
  node.chosen.copyFrom(best);
  node.arrival = bestArrival;
  node.flow = bestFlow / f64(node.fanoutEstimate);
}

/** Chooses a cut for each node, by depth, area flow or exact area. With `afresh` it enumerates them first. */
export function forward(afresh: bool, forDepth: bool, exact: bool, isFirst: bool): void {
  for (let id = firstAnd; id < nodeCount; id++) {
    const node = nodeAt(id);
    if (afresh) enumerate(node, forDepth, !isFirst);
    if (forbidsDuplication && isFirst) chooseGate(node);
    choose(node, forDepth, exact, !isFirst || forbidsDuplication);
    if (node.isHidden) node.cutCount = 0;
    if (isFirst || forDepth) node.earliest = node.arrival;
  }
}

/** Forgets the cover and its bounds. `demand` each output next, and then run `backward`. */
export function clearCover(): void {
  for (let id = 0; id < nodeCount; id++) {
    const node = nodeAt(id);
    node.references = 0;
    node.required = node.inherited = UNBOUNDED;
  }
}

export function demand(id: i32, deadline: i32): void {
  const node = nodeAt(id);
  node.references++;
  node.required = min(node.required, deadline);
}

function inherit(edge: usize, bound: i32): void {
  nodeOf(edge).inherited = min(nodeOf(edge).inherited, bound);
}

/** Picks the cover, bounds each node's depth, and estimates its fanout again. */
export function backward(): void {
  covered = 0;
  for (let id = nodeCount - 1; id >= firstAnd; id--) {
    const node = nodeAt(id);
    if (node.references === 0) {
      node.required = max(node.inherited, node.earliest);
    } else {
      const cut = node.chosen;
      const isWalked = walksCones && cut.size > 1;
      if (isWalked) walkCone(node, cut);
      for (let pin = 0; pin < cut.size; pin++) {
        const leaf = cut.leaf(pin);
        leaf.references++;
        leaf.required = min(leaf.required, node.required - (isWalked ? leafDelay(pin) : i32(cut.size > 1)));
      }
      node.inherited = node.required;
      covered++;
    }
    inherit(node.fanin0, node.inherited);
    inherit(node.fanin1, node.inherited);
    if (node.choice !== 0) inherit(node.choice, node.inherited);
    // Without duplication, a node's fanout does not change.
    if (!forbidsDuplication)
      node.fanoutEstimate = (node.fanoutEstimate + ALPHA * f32(max(node.references, 1))) / (1 + ALPHA);
  }
}
