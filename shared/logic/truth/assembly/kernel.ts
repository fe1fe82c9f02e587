// AssemblyScript: what `../kernel.ts` calls. A table crosses as its two 32-bit words.
import { Ints } from "../../../util/assembly/ints";
import { recipeFor } from "./decompose";
import { cubes, isop, MAX_CUBES } from "./isop";
import { Recipe } from "./recipe";

export { ints } from "../../../util/assembly/ints";
export { classOf, transformOf } from "./npn";

function tableOf(low: u32, high: u32): u64 {
  return u64(low) | (u64(high) << 32);
}

export function decompose(low: u32, high: u32): Recipe {
  return recipeFor(tableOf(low, high));
}

/** Returns how many cubes it has left in the array of `cubesStart`. */
export function cover(low: u32, high: u32): i32 {
  isop(tableOf(low, high), MAX_CUBES);
  return cubes.length;
}

export function cubesStart(): Ints {
  return cubes.data;
}
