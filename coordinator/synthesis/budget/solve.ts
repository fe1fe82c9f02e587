/**
 * Delay budgeting as the dual of a minimum-cost flow (Ling, PhD thesis, Toronto 2009, chapter 4).
 * Unlike the thesis, an edge may exceed its upper bound and simply gains no more, so there is always a solution;
 * and its slopes are scaled by the area at stake.
 */
import { FlowNetwork } from "./min-cost-flow.js";

/** The budget of an edge is the time of `to` less the time of `from`. All figures are whole numbers. */
export interface BudgetEdge {
  from: number;
  to: number;
  /** The least budget. */
  least: number;
  /** Up to here, each unit of budget saves 2 × weight of area. */
  knee: number;
  /** From the knee up to here each saves 1 × weight, and beyond it nothing. */
  most: number;
  weight: number;
}

export interface BudgetProblem {
  /** Node 0 is the start, at time 0. Every other node has an edge from an earlier one. */
  nodeCount: number;
  /** Each runs from a lower node to a higher, and they are sorted by `to`. */
  edges: BudgetEdge[];
  /** No time is later. */
  horizon: number;
}

/** Each node's longest path from the start, or to the end, in one of the edges' lengths. */
function longestPaths({ nodeCount, edges }: BudgetProblem, length: "least" | "knee", toEnd: boolean): Float64Array {
  const paths = new Float64Array(nodeCount);
  for (const edge of toEnd ? edges.toReversed() : edges) {
    const [near, far] = toEnd ? [edge.to, edge.from] : [edge.from, edge.to];
    paths[far] = Math.max(paths[far], paths[near] + edge[length]);
  }
  return paths;
}

/** Times that meet the hard bounds and share each path's time out in proportion, which is near the optimum. */
function firstTimes(problem: BudgetProblem): Float64Array {
  const before = longestPaths(problem, "knee", false);
  const after = longestPaths(problem, "knee", true);
  const tails = longestPaths(problem, "least", true);
  if (tails[0] > problem.horizon) throw new RangeError(`No budget fits a horizon of ${problem.horizon}`);
  const times = before.map((head, node) => {
    const share = Math.round((problem.horizon * head) / (head + after[node] || 1));
    return Math.min(share, problem.horizon - tails[node]);
  });
  for (const { from, to, least } of problem.edges) times[to] = Math.max(times[to], times[from] + least);
  return times;
}

/** The times that save the most area. Where several do, it takes the one midway between the earliest and the latest. */
export function solveBudget(problem: BudgetProblem): Int32Array {
  const flow = new FlowNetwork(firstTimes(problem));
  const isRead = new Uint8Array(problem.nodeCount);
  for (const { from, to, least, knee, most, weight } of problem.edges) {
    isRead[from] = 1;
    flow.addArc(from, to, Number.POSITIVE_INFINITY, -least);
    if (knee > least) flow.addArc(from, to, weight, -knee);
    if (most > least) flow.addArc(from, to, weight, -most);
  }
  for (let node = 1; node < problem.nodeCount; node++) {
    if (!isRead[node]) flow.addArc(node, 0, Number.POSITIVE_INFINITY, problem.horizon);
  }
  flow.solve();
  // In the residual graph, the path from the start bounds a time from below, and the path back to it from above.
  const [outward, homeward] = [flow.distancesFrom([0], 0), flow.distancesFrom([0], 1)];
  const { potentials } = flow;
  return Int32Array.from(
    potentials,
    (time, node) => time - potentials[0] + Math.floor((homeward[node] - outward[node]) / 2),
  );
}
