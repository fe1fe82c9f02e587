/** Bound-set selection (Martinelli and Dubrova, DATE 2005). */
import type { Bdd, Edge } from "../../../../shared/logic/bdd/bdd.js";
import { lowerCut } from "../../../../shared/logic/bdd/cut.js";
import { popcount } from "../../../../shared/util/bits.js";
import { codeBits } from "../common/roth-karp.js";
import { type Classes, classesOf, kernel } from "./intervals.js";

export interface BoundSet {
  variables: number[];
  /** The functions that it is a bound set of. */
  members: Edge[];
  /** The classes that serve them all. */
  classes: Classes;
}

/** More code bits than three make h larger than f was. */
const MAX_CLASSES = 8;

/** Each interval of up to `widest` variables whose classes take fewer bits than it has variables. */
export function boundSetsOf(bdd: Bdd, functions: readonly Edge[], widest: number): BoundSet[] {
  const found: BoundSet[] = [];
  let entries = functions.map((f) => [f]);
  for (let from = 0; from < bdd.variableCount; from++) {
    for (let to = from + 2; to <= Math.min(bdd.variableCount, from + widest); to++) {
      const variables = [...bdd.order.subarray(from, to)];
      const mask = variables.reduce((bits, variable) => bits | (1 << variable), 0);
      const most = Math.min(MAX_CLASSES, 2 ** (variables.length - 1));
      let set: BoundSet | undefined;
      let narrowest = variables.length;
      for (const [index, f] of functions.entries()) {
        const inside = popcount(bdd.mask(f) & mask);
        // The first member must use the whole interval, and every member must lose an input.
        if (inside < (set ? 2 : variables.length) || (bdd.mask(f) & ~mask) === 0) continue;
        const own = classesOf(bdd, entries[index], to, most);
        const classes = own && (set ? kernel(bdd, set.classes, own) : own);
        if (!classes || classes.length > most || codeBits(classes.length) >= Math.min(narrowest, inside)) continue;
        narrowest = Math.min(narrowest, inside);
        set = { variables, members: [...(set?.members ?? []), f], classes };
      }
      if (set) found.push(set);
    }
    entries = entries.map((cut) => lowerCut(bdd, cut, from));
  }
  return found;
}

/** The paper's order: the most outputs, then the fewest code bits, then the best balance, then the largest. */
export function bestBoundSet(sets: readonly BoundSet[], variableCount: number): BoundSet | undefined {
  const imbalance = (set: BoundSet): number => Math.abs(2 * set.variables.length - variableCount);
  return sets.toSorted(
    (a, b) =>
      b.members.length - a.members.length ||
      codeBits(a.classes.length) - codeBits(b.classes.length) ||
      imbalance(a) - imbalance(b) ||
      b.variables.length - a.variables.length,
  )[0];
}
