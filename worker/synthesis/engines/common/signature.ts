/**
 * A form of a function that mostly does not depend on the order or the phases of its inputs, from the minterm counts
 * of its cofactors (Mohnke, Molitor and Malik). Inputs with equal counts keep their order, so a match may be missed.
 */
import type { StoredBdd } from "../../../../shared/logic/bdd/stored.js";

export interface Signature {
  /** The function's variables in the form's order. */
  order: number[];
  /** 1 for each variable that the form complements. */
  flips: number[];
  /** 1 if the form is the function's complement. */
  phase: number;
}

export function signatureOf({ width, nodes, roots: [root] }: StoredBdd): Signature {
  const shares = [0];
  const shareOf = (edge: number): number => (edge & 1 ? 1 - shares[edge >> 1] : shares[edge >> 1]);
  for (let at = 0; at < nodes.length; at += 3) shares.push((shareOf(nodes[at + 1]) + shareOf(nodes[at + 2])) / 2);
  const phase = shareOf(root) > 0.5 ? 1 : 0;

  // The chance of reaching each node, negative for a path that complements it.
  const reach = shares.map(() => 0);
  reach[root >> 1] = (root & 1) === phase ? 1 : -1;
  const pulls = new Array<number>(width).fill(0);
  for (let at = nodes.length - 3; at >= 0; at -= 3) {
    const chance = reach[at / 3 + 1];
    pulls[nodes[at]] += chance * (shareOf(nodes[at + 2]) - shareOf(nodes[at + 1]));
    for (const child of [nodes[at + 1], nodes[at + 2]]) reach[child >> 1] += child & 1 ? -chance / 2 : chance / 2;
  }
  const order = [...pulls.keys()].sort((a, b) => Math.abs(pulls[b]) - Math.abs(pulls[a]) || a - b);
  return { order, flips: pulls.map((pull) => (pull < 0 ? 1 : 0)), phase };
}
