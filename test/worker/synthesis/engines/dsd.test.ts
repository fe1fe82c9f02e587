import { expect, test } from "vitest";
import { levelsOf } from "../../../../shared/logic/aig/traverse.js";
import { Bdd, ONE } from "../../../../shared/logic/bdd/bdd.js";
import { Random } from "../../../../shared/util/random.js";
import { BY_BLOCKS } from "../../../../worker/synthesis/engines/dsd/dsd.js";
import { Decomposition } from "../../../../worker/synthesis/engines/dsd/staccato.js";
import { bddOf, buildWith, managerFor, randomFunction, tableOf } from "../../../support/bdd.js";

const ascending = (a, b) => a - b;

/** Every set of variables whose decomposition chart has two distinct columns. */
function boundSetsByChart(table, support) {
  const subsets = [...table.keys()].filter((set) => (set & ~support) === 0);
  return subsets.filter((set) => {
    const free = subsets.filter((point) => (point & set) === 0);
    const columns = subsets
      .filter((point) => (point & ~set) === 0)
      .map((point) => free.map((rest) => table[point | rest]).join(""));
    return new Set(columns).size === 2;
  });
}

function blocksUnder(decomposition, f) {
  const block = decomposition.blockOf(f);
  return [block, ...block.actuals.flatMap((actual) => blocksUnder(decomposition, actual))];
}

/** A tree stands for each block's support, and for each union of the actuals of an AND or XOR. */
function boundSetsByTree(bdd, blocks) {
  const sets = blocks.flatMap((block) =>
    block.kind === "and" || block.kind === "xor"
      ? block.actuals.reduce((unions, actual) => unions.flatMap((set) => [set, set | bdd.mask(actual)]), [0])
      : [bdd.mask(block.f)],
  );
  return [...new Set(sets)].filter((set) => set !== 0).sort(ascending);
}

function checkAgainstBruteForce(bdd, f) {
  const decomposition = new Decomposition(bdd);
  const blocks = blocksUnder(decomposition, f);
  expect(boundSetsByTree(bdd, blocks)).toEqual(boundSetsByChart(tableOf(bdd, f), bdd.mask(f)));
  for (const { f: own, kind, actuals, phase, kernel } of blocks) {
    if (kind === "and" || kind === "xor") expect(actuals.reduce((a, b) => bdd[kind](a, b)) ^ phase).toBe(own);
    if (kind !== "prime") continue;
    const actualOf = new Map(actuals.map((actual) => [decomposition.blockOf(actual).bottom, actual]));
    const compose = (g) =>
      g <= ONE ? g : bdd.ite(actualOf.get(bdd.top(g)), compose(bdd.high(g)), compose(bdd.low(g)));
    expect(compose(kernel)).toBe(own);
  }
}

test("finds exactly the bound sets of every function of three variables, and of one in seven of four", () => {
  for (const [width, step] of [
    [3, 1],
    [4, 7],
  ]) {
    const bdd = new Bdd(width);
    for (let table = 1; table < 2 ** (2 ** width) - 1; table += step) {
      checkAgainstBruteForce(
        bdd,
        bddOf(bdd, (...bits) => table >> bits.reduce((row, bit) => 2 * row + bit)),
      );
    }
  }
});

test("finds exactly the bound sets of random trees of blocks", () => {
  const random = new Random(1);
  for (let round = 0; round < 1000; round++) {
    const bdd = new Bdd(5 + (round % 4));
    checkAgainstBruteForce(bdd, randomFunction(bdd, random));
  }
});

test("the paper's example has four blocks, and the kernel MAJ(b, g, e)", () => {
  const majority = (x, y, z) => Number(x + y + z > 1);
  const { bdd, f } = managerFor((a, b, c, d, e, f, g) => majority(b, a ? c & d : f & g, e));
  const blocks = blocksUnder(new Decomposition(bdd), f).filter((block) => block.kind !== "variable");
  expect(blocks.map((block) => block.kind)).toEqual(["prime", "prime", "and", "and"]);
  expect(blocks[0].kernel).toBe(bddOf(bdd, (_a, b, _c, _d, e, _f, g) => majority(b, g, e)));
});

test("a late input of a wide AND passes through one gate", () => {
  const { bdd, f } = managerFor((a, b, c, d, e, f) => a & b & c & d & e & f);
  const arrivals = [0, 0, 5, 0, 0, 0];
  const { aig } = buildWith(BY_BLOCKS, bdd, [f], 4, arrivals);
  expect(levelsOf(aig, arrivals)[aig.outputs[0] >> 1]).toBe(6);
});
