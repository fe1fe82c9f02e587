import { grown } from "../../util/int-vector.js";
import type { GateMaker } from "../aig/aig.js";
import { type Literal, translate } from "../aig/literal.js";

/**
 * A small AIG with one output, to be built on other leaves: its input count, its output literal, then two fanin
 * literals a gate. Nodes are numbered as in an `Aig`.
 */
export type Recipe = readonly number[];

export const FIRST_GATE = 2;

let copies = new Int32Array(256);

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
