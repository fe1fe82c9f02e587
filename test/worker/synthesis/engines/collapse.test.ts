import { expect, test } from "vitest";
import { Bdd } from "../../../../shared/logic/bdd/bdd.js";
import { Meter } from "../../../../shared/logic/bdd/meter.js";
import { Random } from "../../../../shared/util/random.js";
import { minimisedCover } from "../../../../worker/synthesis/engines/collapse/cover.js";
import { fastExtract } from "../../../../worker/synthesis/engines/collapse/fast-extract.js";
import { bddOf, managerFor } from "../../../support/bdd.js";

/** The function of cubes, in which variables past the inputs are `covers`. */
function functionOf(bdd, cubes, covers = []) {
  const signalOf = (variable) =>
    variable < bdd.variableCount
      ? bdd.variable(variable)
      : functionOf(bdd, covers[variable - bdd.variableCount], covers);
  const products = cubes.map((cube) =>
    cube.reduce((all, literal) => bdd.and(all, signalOf(literal >> 1) ^ (literal & 1)), 1),
  );
  return products.reduce((any, product) => bdd.or(any, product), 0);
}

test("covers are exact and prime, and extraction keeps their functions in fewer literals", () => {
  const random = new Random(7);
  for (let round = 0; round < 40; round++) {
    const bdd = new Bdd(7);
    const functions = [0, 1, 2].map(() => bddOf(bdd, () => random.below(2 + (round % 4)) === 0));
    const covers = functions.map((f) => minimisedCover(bdd, f, 100));
    const extracted = fastExtract(
      covers.map((cover) => cover.cubes),
      7,
      new Meter(),
    );
    for (const [index, { cubes, phase }] of covers.entries()) {
      const f = functions[index] ^ phase;
      expect(functionOf(bdd, cubes)).toBe(f);
      const wider = cubes.flatMap((cube) => cube.map((_, at) => cube.toSpliced(at, 1)));
      expect(wider.filter((cube) => bdd.implies(functionOf(bdd, [cube]), f))).toEqual([]);
      expect(functionOf(bdd, extracted[index], extracted)).toBe(f);
    }
    expect(extracted.flat(2).length).toBeLessThan(0.8 * covers.flatMap((cover) => cover.cubes).flat().length);
  }
});

test("the cover is of the phase with fewer literals, and there is none past the limit", () => {
  const { bdd, f } = managerFor((a, b, c, d, e, f) => (a | b) & (c | d) & (e | f));
  expect(minimisedCover(bdd, f, 100)).toMatchObject({ phase: 1, cubes: { length: 3 } });
  expect(
    minimisedCover(
      bdd,
      bddOf(bdd, (...bits) => bits.reduce((a, b) => a ^ b)),
      31,
    ),
  ).toBeUndefined();
});

test("a divisor and its complement are extracted once, over all covers", () => {
  const [a, b, c, d, e] = [0, 2, 4, 6, 8];
  const covers = fastExtract(
    [
      [
        [a, c],
        [b, c],
      ],
      [
        [a, d],
        [b, d],
      ],
      [[a + 1, b + 1, e]],
    ],
    5,
    new Meter(),
  );
  const neither = 2 * (5 + 3);
  expect(covers).toEqual([[[c, neither + 1]], [[d, neither + 1]], [[e, neither]], [[a + 1, b + 1]]]);
});
