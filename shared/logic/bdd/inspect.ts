import { popcount } from "../../util/bits.js";
import { type Bdd, type Edge, ONE, ZERO } from "./bdd.js";

/** How many variables `f` depends on, in a manager of at most 32. */
export function widthOf(bdd: Bdd, f: Edge): number {
  return popcount(bdd.mask(f));
}

/** The variables that any of `roots` depends on, from the top down. */
export function supportOf(bdd: Bdd, roots: readonly Edge[]): number[] {
  const support: number[] = [];
  if (bdd.variableCount <= 32) {
    const mask = roots.reduce((all: number, root) => all | bdd.mask(root), 0);
    for (let level = 0; level < bdd.variableCount; level++) {
      if (mask & (1 << bdd.order[level])) support.push(bdd.order[level]);
    }
    return support;
  }
  const variables = new Set(bdd.nodesOf(roots).map((node) => bdd.variables[node]));
  return [...variables].sort((a, b) => bdd.levels[a] - bdd.levels[b]);
}

/** The value of `f` where variable i is bit i of `point`. */
export function valueAt(bdd: Bdd, f: Edge, point: number): number {
  let edge = f;
  while (edge > ONE) edge = (point >>> bdd.top(edge)) & 1 ? bdd.high(edge) : bdd.low(edge);
  return edge;
}

/** The first point, in the manager's order, at which `f` is true. */
export function firstPoint(bdd: Bdd, f: Edge): number {
  let point = 0;
  for (let edge = f; edge > ONE; ) {
    if (bdd.low(edge) === ZERO) point |= 1 << bdd.top(edge);
    edge = bdd.low(edge) === ZERO ? bdd.high(edge) : bdd.low(edge);
  }
  return point;
}
