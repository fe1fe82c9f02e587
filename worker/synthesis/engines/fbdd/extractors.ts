/** Two-variable disjunctive extractors (Wu's thesis, Toronto 2005, chapter 3): f reads a and b only through E(a, b). */
import type { Bdd, Edge } from "../../../../shared/logic/bdd/bdd.js";
import { cofactor } from "../../../../shared/logic/bdd/cofactor.js";
import { supportOf } from "../../../../shared/logic/bdd/inspect.js";

/** The AND or the XOR of two literals. A literal is twice a variable, plus one if complemented; an XOR's are plain. */
export interface Extractor {
  gate: "and" | "xor";
  a: number;
  b: number;
}

/** The cofactors of `f` by two variables, at 00, 01, 10 and 11. */
function cofactorsOf(bdd: Bdd, f: Edge, a: number, b: number): Edge[] {
  return [0, 1, 2, 3].map((values) => cofactor(bdd, cofactor(bdd, f, a, values >> 1), b, values & 1));
}

/** Two variables of the support make an extractor exactly when they have two distinct cofactors. */
function extractorOn(bdd: Bdd, f: Edge, a: number, b: number): Extractor | undefined {
  const cofactors = cofactorsOf(bdd, f, a, b);
  bdd.meter.charge(4);
  if (new Set(cofactors).size !== 2) return undefined;
  const lone = cofactors.findIndex((g) => cofactors.indexOf(g) === cofactors.lastIndexOf(g));
  if (lone < 0) return { gate: "xor", a: 2 * a, b: 2 * b };
  return { gate: "and", a: 2 * a + 1 - (lone >> 1), b: 2 * b + 1 - (lone & 1) };
}

/** Tries every pair of variables. */
export function exactExtractors(bdd: Bdd, f: Edge): Extractor[] {
  const support = supportOf(bdd, [f]);
  return support.flatMap((a, index) => support.slice(index + 1).flatMap((b) => extractorOn(bdd, f, a, b) ?? []));
}

/** Tries only neighbours in the order. Extractors are transitive, so every pair in a run of them is one too. */
export function fastExtractors(bdd: Bdd, f: Edge): Extractor[] {
  const support = supportOf(bdd, [f]);
  const found: Extractor[] = [];
  let run: number[] = [];
  for (let index = 1; index < support.length; index++) {
    const link = extractorOn(bdd, f, support[index - 1], support[index]);
    run = link ? [...run, link.a] : [];
    if (link) for (const a of run) found.push({ ...link, a });
  }
  return found;
}

/** `f` with the extractor's value in place of its first variable, and without its second. */
export function remainderOf(bdd: Bdd, f: Edge, { gate, a, b }: Extractor): Edge {
  const cofactors = cofactorsOf(bdd, f, a >> 1, b >> 1);
  const whenTrue = gate === "xor" ? 1 : 3 - 2 * (a & 1) - (b & 1);
  return bdd.ite(bdd.variable(a >> 1), cofactors[whenTrue], cofactors[whenTrue ^ 1]);
}

/** The remainder's extractors from those of `f`: the ones apart from `taken` carry over, and only its variable is new. */
export function updatedExtractors(bdd: Bdd, remainder: Edge, old: readonly Extractor[], taken: Extractor): Extractor[] {
  const gone = [taken.a >> 1, taken.b >> 1];
  const others = supportOf(bdd, [remainder]).filter((variable) => variable !== gone[0]);
  return [
    ...old.filter(({ a, b }) => !gone.includes(a >> 1) && !gone.includes(b >> 1)),
    ...others.flatMap((other) => extractorOn(bdd, remainder, gone[0], other) ?? []),
  ];
}
