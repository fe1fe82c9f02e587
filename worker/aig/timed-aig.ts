import { Aig } from "../../shared/aig/aig.js";
import type { Literal } from "../../shared/aig/literal.js";
import { grown } from "../../shared/util/int-vector.js";

/** Times at the boundary of an AIG, in AND levels. */
export interface LevelBounds {
  arrivals: Int32Array;
  deadlines: Int32Array;
}

/** The latest level at which each node meets the deadlines. */
export function requiredLevels(aig: Aig, deadlines: ArrayLike<number>): Int32Array {
  const required = new Int32Array(aig.size).fill(2 ** 29);
  aig.outputs.forEach((output, index) => {
    required[output >> 1] = Math.min(required[output >> 1], deadlines[index]);
  });
  for (let node = aig.size - 1; node >= aig.firstAnd; node--) {
    const a = aig.fanin0[node] >> 1;
    const b = aig.fanin1[node] >> 1;
    required[a] = Math.min(required[a], required[node] - 1);
    required[b] = Math.min(required[b], required[node] - 1);
  }
  return required;
}

/** A graph under construction that knows each node's level. */
export class TimedAig {
  readonly aig: Aig;
  private levels: Int32Array;
  private known: number;

  constructor(source: Aig, arrivals: Int32Array) {
    this.aig = new Aig(source.inputCount, 2 * source.andCount);
    this.levels = new Int32Array(2 * source.size);
    this.levels.set(arrivals, 1);
    this.known = this.aig.size;
  }

  level(literal: Literal): number {
    if (literal >> 1 >= this.known) this.catchUp();
    return this.levels[literal >> 1];
  }

  /** The shallowest AND or XOR of the terms: the two earliest are joined first. It reorders `terms`. */
  tree(terms: Literal[], isXor: boolean): Literal {
    const { aig } = this;
    if (terms.length === 0) return isXor ? 0 : 1;
    terms.sort((a, b) => this.level(b) - this.level(a) || b - a);
    while (terms.length > 1) {
      const first = terms[terms.length - 1];
      terms.pop();
      const last = terms.length - 1;
      // Among partners that are equally early, one that already has a gate with the first saves a node.
      for (let at = last; !isXor && at >= 0 && last - at < 16; at--) {
        const partner = terms[at];
        if (this.level(partner) > this.level(terms[last])) break;
        if (aig.find(first, partner) < 0) continue;
        terms[at] = terms[last];
        terms[last] = partner;
        break;
      }
      const joined = isXor ? aig.xor(first, terms[last]) : aig.and(first, terms[last]);
      let at = last;
      for (; at > 0 && this.level(terms[at - 1]) < this.level(joined); at--) terms[at] = terms[at - 1];
      terms[at] = joined;
    }
    return terms[0];
  }

  private catchUp(): void {
    const { fanin0, fanin1, size } = this.aig;
    if (size > this.levels.length) this.levels = grown(this.levels, size);
    const { levels } = this;
    for (let node = this.known; node < size; node++) {
      levels[node] = 1 + Math.max(levels[fanin0[node] >> 1], levels[fanin1[node] >> 1]);
    }
    this.known = size;
  }
}
