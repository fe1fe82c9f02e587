/** Covers and decompositions of six-input functions, which are worked out in `assembly/`. */
import { type Address, GrowingKernel } from "../../util/wasm.js";
import { FIRST_GATE, type Recipe } from "./recipe.js";
import { cachedByTable } from "./table-cache.js";

/** A product of literals: bit 2v stands for variable v, and bit 2v + 1 for its complement. */
export type Cube = number;

interface Exports {
  decompose(low: number, high: number): Address;
  cover(low: number, high: number): number;
  cubesStart(): Address;
  classOf(truth: number): number;
  transformOf(truth: number): number;
}

const kernel = new GrowingKernel<Exports>("shared/logic/truth");
let cubes: Int32Array | undefined;

/** An irredundant sum of products. */
export function coverOf(low: number, high: number): Cube[] {
  const cover = new Array<Cube>(kernel.calls.cover(low, high));
  cubes ??= kernel.view(kernel.calls.cubesStart());
  for (let index = 0; index < cover.length; index++) cover[index] = cubes[index];
  return cover;
}

/** A recipe on six leaves. It reads only those that the function depends on. */
export const recipeFor: (low: number, high: number) => Recipe = cachedByTable((low: number, high: number) => {
  const address = kernel.calls.decompose(low, high);
  const fields = new Uint16Array(kernel.buffer, address);
  const recipe = [fields[0], fields[1]];
  for (let edge = 0; edge < 2 * fields[FIRST_GATE]; edge++) recipe.push(fields[FIRST_GATE + 1 + edge]);
  return recipe;
});

/** The NPN class of a 16-bit table, and how to get the table from the class's least one. */
export function npnOf(truth: number): { npnClass: number; leaves: number[]; negated: number } {
  const transform = kernel.calls.transformOf(truth);
  const leaves = [0, 1, 2, 3].map((input) => 2 + ((transform >> (3 * input)) & 7));
  return { npnClass: kernel.calls.classOf(truth), leaves, negated: transform >> 12 };
}
