/**
 * Majority decomposition (Amarù, Gaillardon and De Micheli, DAC 2013): F = Maj(Fa, Fb, Fc), with Fa at an m-dominator.
 * An m-dominator needs one incoming edge of each kind, as in the paper's example, not more than one as in its text.
 */
import { type Bdd, type Edge, ONE } from "../../../../shared/logic/bdd/bdd.js";
import { restrict } from "../../../../shared/logic/bdd/cofactor.js";
import { algebraicSplit, booleanXors, cutsOf, type Split } from "../bds/dominators.js";

// The paper's values: the sizing factors of its local and global selection, and its rounds of balancing.
const LOCAL_FACTOR = 1.5;
const GLOBAL_FACTOR = 1.6;
const BALANCING_ROUNDS = 5;

/** The m-dominators with the most incoming edges are tried, which keeps the search from being quartic. */
const MAX_CANDIDATES = 6;

const PAIRS = [
  [1, 2],
  [0, 1],
  [0, 2],
];

/** The nodes that both a 0-edge and a 1-edge enter, and that are no 0-, 1- or x-dominator. */
export function majorityDominators(bdd: Bdd, f: Edge): Edge[] {
  const cuts = cutsOf(bdd, f);
  const simple = new Set<Edge>();
  for (const { nodes } of cuts) {
    const inner = new Set(nodes.filter((edge) => edge > ONE).map((edge) => edge >> 1));
    if (nodes.length === 2 && inner.size === 1) for (const edge of nodes) simple.add(edge);
  }
  const incoming = new Map<Edge, number[]>();
  for (const parent of new Set([f, ...cuts.flatMap((cut) => cut.nodes)])) {
    if (parent <= ONE) continue;
    for (const [side, child] of [bdd.low(parent), bdd.high(parent)].entries()) {
      const counts = incoming.get(child) ?? [0, 0];
      counts[side]++;
      incoming.set(child, counts);
    }
  }
  return [...incoming]
    .filter(([edge, [zeros, ones]]) => edge > ONE && !simple.has(edge) && zeros > 0 && ones > 0)
    .sort(([, a], [, b]) => b[0] + b[1] - a[0] - a[1])
    .map(([edge]) => edge);
}

/** Fb and Fc for a given Fa, seeded with the generalised cofactors. */
export function seedMajority(bdd: Bdd, f: Edge, first: Edge): Edge[] {
  const differs = bdd.xor(f, first);
  return [first, ...[first, first ^ 1].map((care) => bdd.ite(differs, f, restrict(bdd, f, care)))];
}

function totalSize(bdd: Bdd, parts: readonly Edge[]): number {
  return parts.reduce((sum: number, part) => sum + bdd.size(part), 0);
}

/** Where two of the three differ, it does not matter which is true, so they may become the halves of their XOR. */
export function balanceMajority(bdd: Bdd, seed: Edge[]): Edge[] {
  let best = seed;
  for (let round = 0, improved = true; improved && round < BALANCING_ROUNDS; round++) {
    improved = false;
    for (const [i, j] of PAIRS) {
      const parts = best;
      const differ = bdd.xor(parts[i], parts[j]);
      if (differ <= ONE) continue;
      const algebraic = algebraicSplit(bdd, differ);
      for (const halves of algebraic?.gate === "xor" ? [algebraic] : booleanXors(bdd, differ)) {
        for (let variant = 0; variant < 4; variant++) {
          const half = (side: number): Edge => halves.parts[side ^ (variant >> 1)] ^ (variant & 1);
          const trial = parts.with(i, bdd.ite(differ, half(0), parts[i])).with(j, bdd.ite(differ, half(1), parts[j]));
          if (totalSize(bdd, trial) >= totalSize(bdd, best)) continue;
          best = trial;
          improved = true;
        }
      }
    }
  }
  return best;
}

/** The best majority decomposition of `f`, if its parts are enough smaller than `f` itself. */
export function majoritySplit(bdd: Bdd, f: Edge): Split | undefined {
  const size = bdd.size(f);
  let best: { parts: Edge[]; total: number; largest: number } | undefined;
  for (const first of majorityDominators(bdd, f).slice(0, MAX_CANDIDATES)) {
    const parts = balanceMajority(bdd, seedMajority(bdd, f, first));
    const total = totalSize(bdd, parts);
    const largest = Math.max(...parts.map((part) => bdd.size(part)));
    if (total > size || GLOBAL_FACTOR * largest > size) continue;
    if (!best || total < best.total || LOCAL_FACTOR * largest <= best.largest) best = { parts, total, largest };
  }
  return best && { gate: "majority", parts: best.parts };
}
