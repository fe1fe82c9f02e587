/**
 * Writes shared/truth/assembly/structures.ts: small AIGs for each class of four-input functions.
 * Every way to split a function into an AND or an XOR of two others is tried, on the structures known for those,
 * until no list improves. Run `node dist/scripts/generate-structures.js` from the project's root.
 */
import { writeFileSync } from "node:fs";
import { Aig } from "../shared/logic/aig/aig.js";
import type { Literal } from "../shared/logic/aig/literal.js";
import { withoutDeadNodes } from "../shared/logic/aig/traverse.js";
import { npnOf } from "../shared/logic/truth/kernel.js";
import { buildRecipe, FIRST_GATE, type Recipe } from "../shared/logic/truth/recipe.js";

/** More structures find more sharing, and each costs time at every cut. */
const KEPT_PER_CLASS = 16;
/** How many gates two halves may hope to share. */
const SHARING = 2;
/** Halves are taken from the head of their lists, to keep the search to a minute. */
const TRIED_PER_HALF = 6;
const ONES = 0xffff;

const transforms = Array.from({ length: ONES + 1 }, (_, truth) => npnOf(truth));
const classes = Uint8Array.from(transforms, ({ npnClass }) => npnClass);
const representatives = [...new Set(classes)].map((npnClass) => classes.indexOf(npnClass));
const known: Recipe[][] = representatives.map(() => []);
const scratch = new Aig(4);

function gateCount(recipe: Recipe): number {
  return (recipe.length - FIRST_GATE) >> 1;
}

function recipeOf(output: Literal): Recipe {
  scratch.outputs = [output];
  const cone = withoutDeadNodes(scratch);
  const recipe = [cone.inputCount, ...cone.outputs];
  for (let node = cone.firstAnd; node < cone.size; node++) recipe.push(cone.fanin0[node], cone.fanin1[node]);
  return recipe;
}

function leastGates(truth: number): number {
  const recipes = known[classes[truth]];
  return recipes.length > 0 ? gateCount(recipes[0]) : Number.POSITIVE_INFINITY;
}

function build(truth: number, recipe: Recipe): Literal {
  return buildRecipe(scratch, recipe, transforms[truth].leaves) ^ transforms[truth].negated;
}

/** The depth, and the sorted functions of the gates, which tell structures apart. */
function describe(recipe: Recipe): { depth: number; gates: string } {
  const values = [0, 0xaaaa, 0xcccc, 0xf0f0, 0xff00];
  const levels = [0, 0, 0, 0, 0];
  for (let at = FIRST_GATE; at < recipe.length; at += 2) {
    const [a, b] = [recipe[at], recipe[at + 1]];
    values.push((values[a >> 1] ^ -(a & 1)) & (values[b >> 1] ^ -(b & 1)) & ONES);
    levels.push(1 + Math.max(levels[a >> 1], levels[b >> 1]));
  }
  return { depth: levels[recipe[1] >> 1], gates: values.sort((a, b) => a - b).join() };
}

function improve(index: number): void {
  const truth = representatives[index];
  const found = [...known[index]];
  let least = leastGates(truth);
  const split = (left: number, right: number, gates: number, join: (a: Literal, b: Literal) => Literal): void => {
    const sizes = [leastGates(left), leastGates(right)];
    const bound = sizes[0] + sizes[1] + gates;
    if (!Number.isFinite(bound) || bound > least + SHARING || Math.max(...sizes) >= least) return;
    for (const first of known[classes[left]].slice(0, TRIED_PER_HALF)) {
      for (const second of known[classes[right]].slice(0, TRIED_PER_HALF)) {
        scratch.truncate(scratch.firstAnd);
        const recipe = recipeOf(join(build(left, first), build(right, second)));
        least = Math.min(least, gateCount(recipe));
        if (gateCount(recipe) <= least + 1) found.push(recipe);
      }
    }
  };
  for (let left = 1; left < ONES; left++) {
    if (left < (left ^ truth)) split(left, left ^ truth, 3, (a, b) => scratch.xor(a, b));
    for (const negated of [0, 1]) {
      const product = truth ^ (negated * ONES);
      if ((left & product) !== product || leastGates(left) >= least) continue;
      for (let extra = ONES & ~left; extra !== 0; extra = (extra - 1) & ~left) {
        if (left < (product | extra)) split(left, product | extra, 1, (a, b) => scratch.and(a, b) ^ negated);
      }
    }
  }
  const ranked = found
    .filter((recipe) => gateCount(recipe) <= least + 1)
    .map((recipe) => ({ recipe, ...describe(recipe) }))
    .sort((a, b) => a.recipe.length - b.recipe.length || a.depth - b.depth);
  const distinct = new Map<string, Recipe>();
  for (const { gates, recipe } of ranked) if (!distinct.has(gates)) distinct.set(gates, recipe);
  known[index] = [...distinct.values()].slice(0, KEPT_PER_CLASS);
}

known[classes[0]] = [[4, 0]];
const wire = transforms[0xaaaa];
const wireInput = wire.leaves.findIndex((leaf) => leaf >> 1 === 1);
known[classes[0xaaaa]] = [[4, (2 + 2 * wireInput) ^ (wire.leaves[wireInput] & 1) ^ wire.negated]];

for (let before = ""; before !== JSON.stringify(known); ) {
  before = JSON.stringify(known);
  for (let index = 0; index < known.length; index++) if (leastGates(representatives[index]) > 0) improve(index);
}

const spell = (recipe: Recipe): string =>
  recipe
    .slice(1)
    .map((literal) => literal.toString(36))
    .join("");
const lines = known.map((recipes) => `  "${recipes.map(spell).join(" ")}",\n`);
writeFileSync(
  "shared/logic/truth/assembly/structures.ts",
  `// Generated by scripts/generate-structures.ts.

/** A line for each NPN class and a word for each recipe, smallest first: its output and fanins, in base 36. */
export const STRUCTURES: StaticArray<string> = [
${lines.join("")}];
`,
);
