/**
 * The decompositions that a BDD's structure shows (Yang, Ciesielski and Singhal, DAC 2000; Yang and Ciesielski, TCAD
 * 2002). An edge and its complement count as two nodes, so each kind of dominator is a kind of cut set.
 */
import { type Bdd, type Edge, ONE, ZERO } from "../../../../shared/logic/bdd/bdd.js";
import { restrict } from "../../../../shared/logic/bdd/cofactor.js";
import { lowerCut, reaches } from "../../../../shared/logic/bdd/cut.js";
import { supportOf, widthOf } from "../../../../shared/logic/bdd/inspect.js";
import { popcount } from "../../../../shared/util/bits.js";

/** f as one gate over simpler functions. A multiplexer's parts are its select, its 1 input and its 0 input. */
export interface Split {
  gate: "and" | "or" | "xor" | "mux" | "majority";
  parts: Edge[];
}

/** The share of a Boolean split's cost that is its growth in nodes; the rest is the variables that its parts share. */
const SIZE_WEIGHT = 0.5;

/** Trying every generalised x-dominator of a large BDD is quadratic, so only the topmost are tried. */
const MAX_XOR_CANDIDATES = 8;

/** The split at a cut with two nodes below it. A constant makes the other a 1- or a 0-dominator. */
export function splitAtTwoNodes(bdd: Bdd, f: Edge, level: number, cut: readonly Edge[]): Split {
  const [low, high] = cut.toSorted((a, b) => a - b);
  const select = reaches(bdd, f, level, high);
  if (low === ZERO) return { gate: "and", parts: [select, high] };
  if (low === ONE) return { gate: "or", parts: [select ^ 1, high] };
  if (low === (high ^ 1)) return { gate: "xor", parts: [select, low] };
  return { gate: "mux", parts: [select, high, low] };
}

/** Each cut that has variables of `f` on both sides, from the top down. */
export function cutsOf(bdd: Bdd, f: Edge): { level: number; nodes: Edge[] }[] {
  let nodes = [f];
  return supportOf(bdd, [f])
    .slice(0, -1)
    .map((variable) => {
      nodes = lowerCut(bdd, nodes, bdd.levels[variable]);
      return { level: bdd.levels[variable] + 1, nodes };
    });
}

/** The AND, OR or XOR of disjoint functions, at the 1-, 0- or x-dominator nearest the middle. */
export function algebraicSplit(bdd: Bdd, f: Edge): Split | undefined {
  const cuts = cutsOf(bdd, f);
  const offCentre = (index: number): number => Math.abs(2 * index + 1 - cuts.length);
  const dominators = [...cuts.keys()].filter((index) => {
    const { nodes } = cuts[index];
    return nodes.length === 2 && (nodes[0] <= ONE || nodes[1] <= ONE || nodes[0] === (nodes[1] ^ 1));
  });
  if (dominators.length === 0) return undefined;
  const { level, nodes } = cuts[dominators.reduce((a, b) => (offCentre(b) < offCentre(a) ? b : a))];
  return splitAtTwoNodes(bdd, f, level, nodes);
}

/** The generalised dominator above `level` as a Boolean divisor of `f`, and the quotient. */
export function divideAt(bdd: Bdd, f: Edge, level: number): Edge[] {
  const divisor = reaches(bdd, f, level, ZERO) ^ 1;
  return [divisor, restrict(bdd, f, divisor)];
}

/** The XORs with a generalised x-dominator: a node that `f` reaches both plain and complemented. */
export function booleanXors(bdd: Bdd, f: Edge): Split[] {
  const candidates = new Set<Edge>();
  for (const { nodes } of cutsOf(bdd, f)) {
    const cut = new Set(nodes);
    for (const edge of nodes) if (edge > ONE && cut.has(edge ^ 1)) candidates.add(edge & ~1);
  }
  return [...candidates].slice(0, MAX_XOR_CANDIDATES).map((g) => ({ gate: "xor", parts: [g, bdd.xor(f, g)] }));
}

/** The cheapest of the generalised AND, OR and XNOR splits and of the two multiplexer forms. */
function booleanSplit(bdd: Bdd, f: Edge): Split {
  const candidates = booleanXors(bdd, f);
  for (const { level, nodes } of cutsOf(bdd, f)) {
    if (nodes.length === 2) candidates.push(splitAtTwoNodes(bdd, f, level, nodes));
    if (nodes.includes(ZERO)) candidates.push({ gate: "and", parts: divideAt(bdd, f, level) });
    if (nodes.includes(ONE)) candidates.push({ gate: "or", parts: divideAt(bdd, f ^ 1, level).map((g) => g ^ 1) });
  }
  const size = bdd.size(f);
  // The first cut always has two nodes, so there is always a multiplexer on the top variable to fall back on.
  let best = candidates[0];
  let least = Infinity;
  for (const split of candidates) {
    const sizes = split.parts.map((part) => bdd.size(part));
    if (Math.max(...sizes) >= size) continue;
    const [a, b] = split.parts.slice(-2);
    const growth = sizes.reduce((sum, part) => sum + part) / size;
    const sharing = popcount(bdd.mask(a) & bdd.mask(b)) / widthOf(bdd, f);
    const cost = SIZE_WEIGHT * growth + (1 - SIZE_WEIGHT) * sharing;
    if (cost >= least) continue;
    best = split;
    least = cost;
  }
  return best;
}

/** The best split of a function of at least two variables. */
export function splitOf(bdd: Bdd, f: Edge): Split {
  return algebraicSplit(bdd, f) ?? booleanSplit(bdd, f);
}
