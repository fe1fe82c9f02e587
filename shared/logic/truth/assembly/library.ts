// AssemblyScript. Small structures for every function of four inputs.
import { allocate } from "../../../util/assembly/arena";
import { ints } from "../../../util/assembly/ints";
import { CLASS_COUNT } from "./npn";
import { Recipe, recipeBytes } from "./recipe";
import { STRUCTURES } from "./structures";

const SPACE: i32 = 32;
const ZERO: i32 = 48;
const LETTER_A: i32 = 97;

/** By class: the address of its first recipe, and at the end where the last class stops. */
const starts = ints(CLASS_COUNT + 1);

function digitAt(line: string, at: i32): i32 {
  const code = line.charCodeAt(at);
  return code < LETTER_A ? code - ZERO : code - LETTER_A + 10;
}

function parse(): void {
  let characters = 0;
  for (let index = 0; index < CLASS_COUNT; index++) characters += unchecked(STRUCTURES[index]).length;
  let recipe = changetype<Recipe>(allocate(recipeBytes(0) * usize(characters)));
  for (let index = 0; index < CLASS_COUNT; index++) {
    const line = unchecked(STRUCTURES[index]);
    starts[index] = changetype<i32>(recipe);
    for (let at = 0; at < line.length; at++, recipe = recipe.next) {
      recipe.inputCount = 4;
      recipe.gateCount = 0;
      recipe.output = u16(digitAt(line, at++));
      for (; at < line.length && line.charCodeAt(at) !== SPACE; at += 2) {
        recipe.addGate(digitAt(line, at), digitAt(line, at + 1));
      }
    }
  }
  starts[CLASS_COUNT] = changetype<i32>(recipe);
}

parse();

/** The smallest recipe of a class. The others follow it, up to the first of the next class. */
export function firstRecipe(npnClass: i32): Recipe {
  return changetype<Recipe>(starts[npnClass]);
}
