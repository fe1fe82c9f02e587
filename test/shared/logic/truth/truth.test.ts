import fc from "fast-check";
import { expect, test } from "vitest";
import { Aig } from "../../../../shared/logic/aig/aig.js";
import { STRUCTURES } from "../../../../shared/logic/truth/assembly/structures.js";
import { coverOf, npnOf, recipeFor } from "../../../../shared/logic/truth/kernel.js";
import { buildRecipe, FIRST_GATE } from "../../../../shared/logic/truth/recipe.js";
import { flipVariable, swapVariables, wordsFor } from "../../../../shared/logic/truth/table.js";
import { randomAig, truthTable } from "../../../support/circuits.js";

const SEEDED = { seed: 1, numRuns: 200 };
const bit = (table, row) => (table[row >> 5] >>> (row & 31)) & 1;
const rows = (table, variables) => Array.from({ length: 2 ** variables }, (_, row) => String(bit(table, row)));

function built(variables, build) {
  const aig = new Aig(variables);
  aig.addOutput(
    build(
      aig,
      Array.from({ length: variables }, (_, index) => aig.input(index)),
    ),
  );
  return truthTable(aig);
}

/** Functions of circuits, which have the structure that random bits lack. */
function circuitTable(seed, variables) {
  const table = new Int32Array(wordsFor(variables));
  truthTable(randomAig(seed, variables, 5 + (seed % 30), 1)).forEach((value, row) => {
    table[row >> 5] |= Number(value) << (row & 31);
  });
  return table;
}

test("swapping and flipping variables moves the right rows", () => {
  const variable = fc.integer({ min: 0, max: 5 });
  fc.assert(
    fc.property(fc.integer(), fc.integer(), variable, variable, (low, high, a, b) => {
      fc.pre(a < b);
      const table = Int32Array.of(low, high);
      swapVariables(table, 0, a, b);
      flipVariable(table, 0, b);
      for (let row = 0; row < 64; row++) {
        const flipped = row ^ (1 << b);
        const source = ((flipped >> a) ^ (flipped >> b)) & 1 ? flipped ^ (1 << a) ^ (1 << b) : flipped;
        expect(bit(table, row)).toBe(bit([low, high], source));
      }
    }),
    SEEDED,
  );
});

test("a cover is its function, and needs each of its cubes", () => {
  const holds = (cube, row) => [0, 1, 2, 3, 4, 5].every((at) => !((cube >> (2 * at + ((row >> at) & 1))) & 1));
  const tableOf = (cubes) => Array.from({ length: 64 }, (_, row) => String(+cubes.some((cube) => holds(cube, row))));
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const table = circuitTable(seed, 6);
      const cubes = coverOf(table[0], table[1]);
      expect(tableOf(cubes)).toEqual(rows(table, 6));
      for (const at of cubes.keys()) expect(tableOf(cubes.toSpliced(at, 1))).not.toEqual(rows(table, 6));
    }),
    SEEDED,
  );
  expect(coverOf(0x96696996, 0x69969669)).toHaveLength(32);
});

test("every library structure computes its class, and every function reaches its class", () => {
  const library = STRUCTURES.map((line) =>
    line.split(" ").map((word) => [4, ...Array.from(word, (digit) => Number.parseInt(digit, 36))]),
  );
  const met = new Set();
  for (let truth = 0; truth < 1 << 16; truth++) {
    const { npnClass, leaves, negated } = npnOf(truth);
    const recipes = met.has(npnClass) ? library[npnClass].slice(0, Number(truth % 13 === 0)) : library[npnClass];
    met.add(npnClass);
    for (const recipe of recipes) {
      expect(built(4, (aig) => buildRecipe(aig, recipe, leaves) ^ negated).join("")).toBe(rows([truth], 4).join(""));
    }
  }
  expect([met.size, library.length]).toEqual([222, 222]);
});

test("six-input functions decompose into equal AIGs", () => {
  const tables = fc.oneof(
    fc.nat().map((seed) => circuitTable(seed, 6)),
    fc.int32Array({ minLength: 2, maxLength: 2 }),
  );
  fc.assert(
    fc.property(tables, (table) => {
      expect(built(6, (aig, leaves) => buildRecipe(aig, recipeFor(table[0], table[1]), leaves))).toEqual(
        rows(table, 6),
      );
    }),
    SEEDED,
  );
  expect(recipeFor(0x96696996 | 0, 0x69969669)).toHaveLength(FIRST_GATE + 2 * 15);
});
