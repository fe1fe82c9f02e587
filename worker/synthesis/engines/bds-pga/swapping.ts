/** The search for a K-feasible cut with few classes, by swapping variables across it. */
import type { Bdd, Edge } from "../../../../shared/logic/bdd/bdd.js";
import { cutSet, reaches } from "../../../../shared/logic/bdd/cut.js";
import { reorder } from "../../../../shared/logic/bdd/reorder.js";
import { bestCoding, type Coding } from "../common/roth-karp.js";

/** The paper goes through the variables once more if the first round finds nothing better. */
const ROUNDS = 2;

function orderOf(bdd: Bdd): number[] {
  return [...bdd.order.subarray(0, bdd.variableCount)];
}

/** How many edges enter the nodes of each variable. */
function incidentEdges(bdd: Bdd, f: Edge): Int32Array {
  const counts = new Int32Array(bdd.variableCount + 1);
  for (const node of bdd.nodesOf([f])) {
    counts[bdd.top(bdd.lows[node])]++;
    counts[bdd.top(bdd.highs[node])]++;
  }
  return counts;
}

function codingAt(bdd: Bdd, f: Edge, size: number): Coding {
  const classes = cutSet(bdd, f, size).map((node) => reaches(bdd, f, size, node));
  return bestCoding(bdd, orderOf(bdd).slice(0, size), classes);
}

/** The paper's area cost is the code bits. Here they are set against the inputs saved, with the classes as a tie-break. */
function merit({ saved, bits, classes }: Coding): number {
  return saved / bits - classes.length / 1024;
}

/**
 * Reorders so that the top `size` variables make the best bound set found, and returns its coding.
 * Each swap trades the bound variable with the fewest incident edges for the free one with the most, and locks both.
 * The variables in `late` are never moved into the bound set.
 */
export function swapForBoundSet(bdd: Bdd, f: Edge, size: number, late: ReadonlySet<number>): Coding {
  const start = merit(codingAt(bdd, f, size));
  let best = { merit: start, order: orderOf(bdd) };
  for (let round = 0; round < ROUNDS && best.merit === start && start < size - 2; round++) {
    const locked = new Set(late);
    for (;;) {
      const order = orderOf(bdd);
      const edges = incidentEdges(bdd, f);
      // Both lists start at the cut, so that the nearer variable wins a tie.
      const bound = order
        .slice(0, size)
        .reverse()
        .filter((variable) => !locked.has(variable));
      const free = order.slice(size).filter((variable) => !locked.has(variable));
      if (bound.length === 0 || free.length === 0) break;
      const leaving = bound.reduce((a, b) => (edges[b] < edges[a] ? b : a));
      const entering = free.reduce((a, b) => (edges[b] > edges[a] ? b : a));
      locked.add(leaving).add(entering);
      const swapped = order.with(order.indexOf(leaving), entering).with(order.indexOf(entering), leaving);
      reorder(bdd, [f], swapped);
      const found = merit(codingAt(bdd, f, size));
      if (found > best.merit) best = { merit: found, order: swapped };
    }
  }
  reorder(bdd, [f], best.order);
  return codingAt(bdd, f, size);
}
