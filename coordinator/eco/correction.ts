/**
 * Keeps a LUT's old function, and overrides it where it is now wrong. This serves where synthesis has rebuilt a cone so
 * thoroughly that none of the design's gates is left in it. The overrides are cubes, enumerated from counterexamples:
 * each is the cheapest product found that holds on many wrong patterns and on none that it would spoil.
 */
import type { Aig } from "../../shared/logic/aig/aig.js";
import { FALSE, type Literal } from "../../shared/logic/aig/literal.js";
import type { Verdict } from "../../shared/logic/sat/verdict.js";
import { CubeSearch, count, productOf, type Signal } from "./cubes.js";
import type { CareSets, Judge, Signature } from "./judge.js";

/** So many cubes can still be chosen afresh after each counterexample. */
export const FEW_CUBES = 5;
const MODELS_PER_CUBE = 12;
/** A function that fails its requirements, and what it may be corrected with. */
export interface Fault {
  judge: Judge;
  requirements: CareSets[];
  old: Literal;
  signals: Signal[];
}

/** Where all of `cube` is true, the value is inverted, or made 1 or 0. */
export interface Override {
  kind: "flip" | "set" | "clear";
  cube: Signal[];
}

/**
 * Up to `most` more overrides, and whether they put `old` right on every pattern. Each is right in itself, so their
 * order does not matter.
 */
function overridesFor(
  { judge, requirements, old, signals }: Fault,
  known: Override[],
  most: number,
): { overrides: Override[]; isComplete: boolean } {
  const [on, off] = judge.demands(requirements);
  const value = judge.signature(old);
  const search = new CubeSearch(judge, signals);
  const right = value.map((bits, word) => (on[word] & bits) | (off[word] & ~bits));
  const wrong = right.map((bits, word) => (on[word] | off[word]) & ~bits);
  const strike = (cube: Signal[]): void => {
    const fixed = search.within(wrong, cube);
    for (let word = 0; word < wrong.length; word++) wrong[word] ^= fixed[word];
  };
  for (const { cube } of known) strike(cube);
  const overrides: Override[] = [];
  while (count(wrong) > 0 && overrides.length < most) {
    const choices: [Override["kind"], Signature, Signature][] = [
      ["set", wrong.map((bits, word) => bits & on[word]), off],
      ["clear", wrong.map((bits, word) => bits & off[word]), on],
      ["flip", wrong, right],
    ];
    let best: Override | undefined;
    let highest = 0;
    for (const [kind, good, bad] of choices) {
      const cube = count(good) > 0 ? search.find(good, bad) : undefined;
      if (!cube) continue;
      const worth = count(search.within(good, cube)) / Math.sqrt(cube.reduce((sum, { price }) => sum + price, 2));
      if (worth > highest) [best, highest] = [{ kind, cube }, worth];
    }
    if (!best) break;
    overrides.push(best);
    strike(best.cube);
  }
  return { overrides, isComplete: count(wrong) === 0 };
}

export function overridden(aig: Aig, old: Literal, overrides: Override[]): Literal {
  const sumOf = (kind: Override["kind"]): Literal => {
    const terms = overrides.flatMap((it) => (it.kind === kind ? productOf(aig, it.cube) : []));
    const negated = terms.map((term) => ({ ...term, literal: term.literal ^ 1 }));
    return productOf(aig, negated).literal ^ 1;
  };
  return aig.and(aig.or(aig.xor(old, sumOf("flip")), sumOf("set")), sumOf("clear") ^ 1);
}

/** Can an override's cube be true where it would do harm? */
function harms({ judge, requirements, old }: Fault, { kind, cube }: Override): Verdict {
  const { aig } = judge;
  const forbidden = requirements.map(({ on, off, isOptional }) => ({
    isOptional,
    on: FALSE,
    off: kind === "flip" ? aig.mux(old, on, off) : kind === "set" ? off : on,
  }));
  return judge.refute(forbidden, () => productOf(aig, cube).literal);
}

/**
 * At most `maxCubes` overrides that are proved to mend a fault. A few are chosen afresh after each counterexample,
 * which gives the smallest. If that does not settle, they are proved and kept one by one.
 */
export function correctionOf(fault: Fault, maxCubes: number): Override[] | undefined {
  const { judge, requirements, old } = fault;
  const kept: Override[] = [];
  let isAfresh = true;
  for (let models = 0; models < MODELS_PER_CUBE * maxCubes && kept.length <= maxCubes; models++) {
    const { overrides, isComplete } = overridesFor(fault, kept, isAfresh ? FEW_CUBES : 1);
    isAfresh &&= isComplete && models < MODELS_PER_CUBE * FEW_CUBES;
    if (!isAfresh && maxCubes <= FEW_CUBES) return undefined;
    if (!isComplete && overrides.length === 0) return undefined;
    const isWhole = isAfresh || overrides.length === 0;
    const verdict = isWhole
      ? judge.refute(requirements, () => overridden(judge.aig, old, [...kept, ...overrides]))
      : harms(fault, overrides[0]);
    if (verdict === "unknown" || judge.isSpent) return undefined;
    if (verdict === "satisfiable") continue;
    if (isWhole) return [...kept, ...overrides];
    kept.push(overrides[0]);
  }
  return undefined;
}
