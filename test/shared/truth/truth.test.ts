import fc from "fast-check";
import { expect, test } from "vitest";
import { Aig } from "../../../shared/aig/aig.js";
import { recipeFor } from "../../../shared/truth/decompose.js";
import { factor } from "../../../shared/truth/factor.js";
import { isop } from "../../../shared/truth/isop.js";
import { structureLibrary } from "../../../shared/truth/library.js";
import { npnTable } from "../../../shared/truth/npn.js";
import { buildRecipe, gateCount } from "../../../shared/truth/recipe.js";
import { flipVariable, swapVariables, wordsFor } from "../../../shared/truth/table.js";
import { randomAig, truthTable } from "../../support/circuits.js";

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

test("a factored cover is the function that it came from", () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 5, max: 9 }), fc.boolean(), (seed, variables, complement) => {
      const table = circuitTable(seed, variables);
      const cubes = isop(table, 0, variables, { complement });
      const actual = built(variables, (aig, leaves) => factor(aig, cubes, leaves) ^ Number(complement));
      expect(actual).toEqual(rows(table, variables));
    }),
    SEEDED,
  );
});

test("a cover gives up past its cube limit", () => {
  const parity = Int32Array.of(0x96696996, 0x69969669);
  expect(isop(parity, 0, 6)).toHaveLength(32);
  expect(isop(parity, 0, 6, { maxCubes: 31 })).toBeUndefined();
});

test("every library structure computes its class, and every function reaches its class", () => {
  const library = structureLibrary();
  const check = (truth, recipe) => {
    const arranged = new Int32Array(4);
    const actual = built(
      4,
      (aig, leaves) => library.arrange(truth, leaves, arranged) ^ buildRecipe(aig, recipe, arranged),
    );
    expect(actual.join("")).toBe(rows([truth], 4).join(""));
  };
  expect(npnTable().representatives).toHaveLength(222);
  for (const truth of npnTable().representatives) for (const recipe of library.recipes(truth)) check(truth, recipe);
  for (let truth = 0; truth < 1 << 16; truth += 13) check(truth, library.recipes(truth)[0]);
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
  expect(gateCount(recipeFor(0x96696996 | 0, 0x69969669))).toBe(15);
});
