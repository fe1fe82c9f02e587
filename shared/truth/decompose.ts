/** Turns a function of up to six inputs into a small AIG: disjoint parts first, then the best form of what is left. */
import { Aig } from "../aig/aig.js";
import type { Literal } from "../aig/literal.js";
import { factor } from "./factor.js";
import { isop } from "./isop.js";
import { structureLibrary } from "./library.js";
import { buildRecipe, type Recipe, recipeOf } from "./recipe.js";
import { cofactor, dependsOn, shrinkSupport, variableWord } from "./table.js";
import { cachedByTable } from "./table-cache.js";

type Table = Int32Array;

const INPUTS: readonly Literal[] = [2, 4, 6, 8, 10, 12];
/** A larger cover never factors into fewer gates than a multiplexer tree has. */
const MAX_CUBES = 16;

const scratch = new Aig(INPUTS.length);

function restricted(table: Table, variable: number, value: number): Table {
  const copy = table.slice();
  cofactor(copy, 0, variable, value);
  return copy;
}

function same(a: Table, b: Table): boolean {
  return a[0] === b[0] && a[1] === b[1];
}

function supportOf(table: Table): number[] {
  return [0, 1, 2, 3, 4, 5].filter((variable) => dependsOn(table[0], table[1], variable));
}

function recipeFrom(build: () => Literal): Recipe {
  scratch.truncate(scratch.firstAnd);
  return recipeOf(scratch, build());
}

function fromLibrary(table: Table): Recipe {
  const leaves = Int32Array.from(INPUTS);
  const arranged = new Int32Array(4);
  shrinkSupport(table, 0, leaves, 0, leaves.length);
  const truth = table[0] & 0xffff;
  const negated = structureLibrary().arrange(truth, leaves, arranged);
  return recipeFrom(() => buildRecipe(scratch, structureLibrary().recipes(truth)[0], arranged) ^ negated);
}

/** Where two variables matter only through their AND or XOR, that gate takes the place of the first. */
function byMergingPair(table: Table, first: number, second: number): Recipe | undefined {
  const quarters = [0, 1, 2, 3].map((row) => restricted(restricted(table, first, row & 1), second, row >> 1));
  const isXor = same(quarters[0], quarters[3]) && same(quarters[1], quarters[2]);
  const odd = isXor
    ? 1
    : [0, 1, 2, 3].find(
        (row) => same(quarters[row ^ 1], quarters[row ^ 2]) && same(quarters[row ^ 1], quarters[row ^ 3]),
      );
  if (odd === undefined) return undefined;
  const [low, high] = [0, 1].map((word) => {
    const gate = variableWord(first, word);
    return (gate & quarters[odd][word]) | (~gate & quarters[odd ^ 1][word]);
  });
  const rest = recipeFor(low, high);
  return recipeFrom(() => {
    const [a, b] = [INPUTS[first], INPUTS[second]];
    const gate = isXor ? scratch.xor(a, b) : scratch.and(a ^ (~odd & 1), b ^ ((~odd >> 1) & 1));
    return buildRecipe(scratch, rest, INPUTS.with(first, gate));
  });
}

function byExpansion(table: Table, variable: number): Recipe {
  const [off, on] = [restricted(table, variable, 0), restricted(table, variable, 1)];
  const opposite = off[0] === ~on[0] && off[1] === ~on[1];
  const [whenFalse, whenTrue] = [recipeFor(off[0], off[1]), recipeFor(on[0], on[1])];
  return recipeFrom(() => {
    const otherwise = buildRecipe(scratch, whenFalse, INPUTS);
    return scratch.mux(INPUTS[variable], opposite ? otherwise ^ 1 : buildRecipe(scratch, whenTrue, INPUTS), otherwise);
  });
}

/** The variables left to decide after expanding on one. A constant or a repeated cofactor costs nothing. */
function expansionCost(table: Table, variable: number): number {
  const [off, on] = [restricted(table, variable, 0), restricted(table, variable, 1)];
  const [left, right] = [supportOf(off).length, supportOf(on).length];
  return left === 0 || right === 0 || (off[0] === ~on[0] && off[1] === ~on[1]) ? 0 : left + right;
}

function decompose(low: number, high: number): Recipe {
  const table = Int32Array.of(low, high);
  const support = supportOf(table);
  if (support.length <= 4) return fromLibrary(table);
  for (const first of support) {
    for (const second of support) {
      const merged = first < second ? byMergingPair(table, first, second) : undefined;
      if (merged) return merged;
    }
  }
  const costs = support.map((variable) => expansionCost(table, variable));
  const cheapest = Math.min(...costs);
  let best = byExpansion(table, support[costs.indexOf(cheapest)]);
  if (cheapest === 0) return best;
  for (const complement of [false, true]) {
    const cubes = isop(table, 0, INPUTS.length, { complement, maxCubes: MAX_CUBES });
    const factored = cubes && recipeFrom(() => factor(scratch, cubes, INPUTS) ^ Number(complement));
    if (factored && factored.length < best.length) best = factored;
  }
  return best;
}

/** A recipe on six leaves. It reads only those that the function depends on. */
export const recipeFor: (low: number, high: number) => Recipe = cachedByTable(decompose);
