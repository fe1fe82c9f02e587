import { type Bdd, type Edge, MISS, ONE, Operation, tagOf, ZERO } from "./bdd.js";

/** ∃ variables. f, where `variables` is the AND of the variables to remove. */
export function exists(bdd: Bdd, f: Edge, variables: Edge): Edge {
  return andExists(bdd, f, ONE, variables);
}

/** ∃ variables. f ∧ g, without building f ∧ g: the image of a set under a relation. */
export function andExists(bdd: Bdd, f: Edge, g: Edge, variables: Edge): Edge {
  if (f === ZERO || g === ZERO || f === (g ^ 1)) return ZERO;
  const level = Math.min(bdd.level(f), bdd.level(g));
  let rest = variables;
  while (bdd.level(rest) < level) rest = bdd.high(rest);
  if (rest === ONE) return bdd.and(f, g);
  const tag = tagOf(Operation.AndExists, rest);
  const known = bdd.recall(f, g, tag);
  if (known !== MISS) return known;
  const removed = bdd.level(rest) === level;
  const low = andExists(bdd, bdd.branch(f, level, 0), bdd.branch(g, level, 0), rest);
  if (removed && low === ONE) return bdd.remember(f, g, tag, ONE);
  const high = andExists(bdd, bdd.branch(f, level, 1), bdd.branch(g, level, 1), rest);
  return bdd.remember(f, g, tag, removed ? bdd.or(low, high) : bdd.node(bdd.order[level], low, high));
}
