// AssemblyScript.
import { Aig, FALSE, Literal, NONE, TRUE } from "../../../../shared/logic/aig/assembly/aig";
import { Vector } from "../../../../shared/util/assembly/ints";

/** How many equally early terms are tried as a partner. */
const MAX_PARTNERS: i32 = 16;

function sortLatestFirst(aig: Aig, terms: Vector): void {
  for (let index = 1; index < terms.length; index++) {
    const term = terms[index];
    let at = index;
    for (; at > 0; at--) {
      const lead = aig.level(term) - aig.level(terms[at - 1]);
      if (lead < 0 || (lead === 0 && term <= terms[at - 1])) break;
      terms[at] = terms[at - 1];
    }
    terms[at] = term;
  }
}

/** The shallowest AND or XOR of the terms: the two earliest are joined first. It uses up `terms`. */
export function tree(aig: Aig, terms: Vector, isXor: bool): Literal {
  if (terms.length === 0) return isXor ? FALSE : TRUE;
  sortLatestFirst(aig, terms);
  while (terms.length > 1) {
    const first = terms.pop();
    const last = terms.length - 1;
    // Among partners that are equally early, one that already has a gate with the first saves a node.
    for (let at = last; !isXor && at >= 0 && last - at < MAX_PARTNERS; at--) {
      const partner = terms[at];
      if (aig.level(partner) > aig.level(terms[last])) break;
      if (aig.find(first, partner) === NONE) continue;
      terms[at] = terms[last];
      terms[last] = partner;
      break;
    }
    const joined = isXor ? aig.xor(first, terms[last]) : aig.and(first, terms[last]);
    let at = last;
    for (; at > 0 && aig.level(terms[at - 1]) < aig.level(joined); at--) terms[at] = terms[at - 1];
    terms[at] = joined;
  }
  return terms.pop();
}
