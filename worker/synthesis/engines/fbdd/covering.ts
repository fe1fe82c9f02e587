/** Elimination as a covering problem, by edge flow (Ling's thesis, Toronto 2009, chapter 3). */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import type { NodeId } from "../../../../shared/logic/aig/literal.js";
import { fanoutCounts } from "../../../../shared/logic/aig/traverse.js";
import type { SymbolicCuts } from "./symbolic-cuts.js";

/** The weight of the last cover's fanouts against the earlier estimate; the thesis asks for 1.5 to 2.5. */
const ALPHA = 2;

/** Estimates settle within a few covers. */
const PASSES = 4;

/** The cones of a cover with few edges, each root with its leaves. Such cones hold the reconvergent paths. */
export function coverByEdgeFlow(aig: Aig, cuts: SymbolicCuts): Map<NodeId, NodeId[]> {
  const fanouts = Float64Array.from(fanoutCounts(aig), (count) => Math.max(1, count));
  let best = { edges: Infinity, cover: new Map<NodeId, NodeId[]>() };
  for (let pass = 0; pass < PASSES; pass++) {
    const leafCosts = fanouts.map((fanout) => 1 / fanout);
    const cheapest = cuts.cheapestUnder(leafCosts);
    const chosen: NodeId[][] = [];
    for (let node = aig.firstAnd; node < aig.size; node++) {
      const { cost, leaves } = cheapest(node);
      leafCosts[node] = (cost + 1) / fanouts[node];
      chosen[node] = leaves;
    }
    const sinks = new Int32Array(aig.size);
    for (const output of aig.outputs) sinks[output >> 1]++;
    const cover = new Map<NodeId, NodeId[]>();
    let edges = 0;
    for (let node = aig.size - 1; node >= aig.firstAnd; node--) {
      if (sinks[node] === 0) continue;
      cover.set(node, chosen[node]);
      for (const leaf of chosen[node]) sinks[leaf]++;
      edges += chosen[node].length;
    }
    if (edges < best.edges) best = { edges, cover };
    for (let node = 0; node < aig.size; node++) {
      fanouts[node] = (fanouts[node] + ALPHA * Math.max(1, sinks[node])) / (1 + ALPHA);
    }
  }
  return best.cover;
}
