/**
 * Bound sets among the intervals of a BDD's order, found without reordering (Martinelli's thesis, KTH 2006, papers A
 * and B, and section 4.1). A many-valued function of the interval is kept as its classes: the sorted list of the
 * conditions under which it takes each value. Isomorphic functions then have equal lists.
 * An interval is given by `entries`, the cut set just above it, and by `to`, the first level below it.
 */
import { type Bdd, type Edge, ONE, ZERO } from "../../../../shared/logic/bdd/bdd.js";
import { cutSet, reaches } from "../../../../shared/logic/bdd/cut.js";

export type Classes = Edge[];

/** The function that the interval computes under each node that enters it. */
function* slices(bdd: Bdd, entries: readonly Edge[], to: number): Generator<Classes> {
  for (const entry of entries) {
    if (bdd.level(entry) >= to) continue;
    yield cutSet(bdd, entry, to)
      .map((exit) => reaches(bdd, entry, to, exit))
      .sort((a, b) => a - b);
  }
}

function isomorphic(a: Classes, b: Classes): boolean {
  return a.length === b.length && a.every((condition, index) => condition === b[index]);
}

/** KERNEL: the function with the fewest values of which both are projections. */
export function kernel(bdd: Bdd, a: Classes, b: Classes): Classes {
  if (isomorphic(a, b)) return a;
  bdd.meter.charge(a.length * b.length);
  const products = a.flatMap((first) => b.map((second) => bdd.and(first, second)));
  return products.filter((condition) => condition !== ZERO).sort((x, y) => x - y);
}

/**
 * GeneralizedIntervalCut: the interval's classes, if every slice is the same function of at most `most` values.
 * With `most` 2 it is IntervalCut, which finds the simple disjoint decompositions.
 */
export function intervalCut(bdd: Bdd, entries: readonly Edge[], to: number, most: number): Classes | undefined {
  let first: Classes | undefined;
  for (const slice of slices(bdd, entries, to)) {
    first ??= slice;
    if (slice.length > most || !isomorphic(first, slice)) return undefined;
  }
  return first;
}

/** The interval's classes, if there are at most `most`: by the slices' isomorphism if that holds, else by KERNEL. */
export function classesOf(bdd: Bdd, entries: readonly Edge[], to: number, most: number): Classes | undefined {
  const alike = intervalCut(bdd, entries, to, most);
  if (alike) return alike;
  let classes: Classes = [ONE];
  for (const slice of slices(bdd, entries, to)) {
    if (slice.length > most) return undefined;
    classes = kernel(bdd, classes, slice);
    if (classes.length > most) return undefined;
  }
  return classes;
}
