/** Horizontal cuts. The cut at a level lies just above it. An edge and its complement count as two nodes here. */
import { type Bdd, type Edge, MISS, ONE, Operation, tagOf, ZERO } from "./bdd.js";

/** Moves a cut set down past the variable at `level`. */
export function lowerCut(bdd: Bdd, cut: readonly Edge[], level: number): Edge[] {
  const next = new Set<Edge>();
  for (const edge of cut) next.add(bdd.branch(edge, level, 0)).add(bdd.branch(edge, level, 1));
  bdd.meter.charge(cut.length);
  return [...next];
}

/** The distinct cofactors of `f` by the variables above `level`. */
export function cutSet(bdd: Bdd, f: Edge, level: number): Edge[] {
  let cut = [f];
  for (let above = bdd.level(f); above < level; above++) cut = lowerCut(bdd, cut, above);
  return cut;
}

/** The condition, on the variables above `level`, under which `f` becomes `target`. */
export function reaches(bdd: Bdd, f: Edge, level: number, target: Edge): Edge {
  if (bdd.level(f) >= level) return f === target ? ONE : ZERO;
  const tag = tagOf(Operation.Reaches, level);
  const known = bdd.recall(f, target, tag);
  if (known !== MISS) return known;
  const low = reaches(bdd, bdd.low(f), level, target);
  const high = reaches(bdd, bdd.high(f), level, target);
  return bdd.remember(f, target, tag, bdd.node(bdd.top(f), low, high));
}
