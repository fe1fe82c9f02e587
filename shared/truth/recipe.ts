import type { Aig, GateMaker } from "../aig/aig.js";
import { type Literal, translate } from "../aig/literal.js";
import { grown } from "../util/int-vector.js";

/**
 * A small AIG with one output, to be built on other leaves: its input count, its output literal, then two fanin
 * literals a gate. Nodes are numbered as in an `Aig`.
 */
export type Recipe = readonly number[];

export const FIRST_GATE = 2;

let copies = new Int32Array(256);

export function gateCount(recipe: Recipe): number {
  return (recipe.length - FIRST_GATE) >> 1;
}

/** The cone of `output`. */
export function recipeOf(aig: Aig, output: Literal): Recipe {
  if (aig.size > copies.length) copies = grown(copies, aig.size);
  copies.fill(0, 0, aig.size);
  copies[output >> 1] = 1;
  for (let node = aig.size - 1; node >= aig.firstAnd; node--) {
    if (copies[node]) copies[aig.fanin0[node] >> 1] = copies[aig.fanin1[node] >> 1] = 1;
  }
  const recipe = [aig.inputCount, 0];
  for (let node = 0, next = 0; node < aig.size; node++) {
    if (aig.isAnd(node)) {
      if (!copies[node]) continue;
      recipe.push(translate(copies, aig.fanin0[node]), translate(copies, aig.fanin1[node]));
    }
    copies[node] = 2 * next++;
  }
  recipe[1] = translate(copies, output);
  return recipe;
}

export function buildRecipe(aig: GateMaker, recipe: Recipe, leaves: ArrayLike<Literal>): Literal {
  let node = 1;
  if (recipe[0] + recipe.length > copies.length) copies = grown(copies, recipe[0] + recipe.length);
  copies[0] = 0;
  for (; node <= recipe[0]; node++) copies[node] = leaves[node - 1];
  for (let at = FIRST_GATE; at < recipe.length; at += 2) {
    copies[node++] = aig.and(translate(copies, recipe[at]), translate(copies, recipe[at + 1]));
  }
  return translate(copies, recipe[1]);
}
