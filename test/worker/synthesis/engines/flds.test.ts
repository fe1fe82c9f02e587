import { expect, test } from "vitest";
import { Bdd, ONE } from "../../../../shared/logic/bdd/bdd.js";
import { linearTerms, optimiseTerms } from "../../../../worker/synthesis/engines/flds/linear.js";
import { VariableGroups } from "../../../../worker/synthesis/engines/flds/partition.js";
import { Portfolio } from "../../../../worker/synthesis/engines/portfolio.js";
import { aigOf, bddOf, contextFor, managerFor, mappedFigures } from "../../../support/bdd.js";

function sumOf(bdd, terms, output = 0) {
  return terms.reduce((sum, term) => bdd.xor(sum, bdd.and(term.basis, term.selectors[output])), 0);
}

const productsOf = (terms) => terms.map((term) => [term.basis, ...term.selectors]);

test("example 1: ad ⊕ bc over the rows cd has the basis c and d", () => {
  const { bdd, f } = managerFor((a, b, c, d) => (a & d) ^ (b & c));
  const [a, b, c, d] = [0, 1, 2, 3].map(bdd.variable, bdd);
  const products = productsOf(linearTerms(bdd, [f], [2, 3]));
  expect(new Set(products)).toEqual(
    new Set([
      [c, b],
      [d, a],
    ]),
  );
});

test("example 2: (a ≡ c)(b ≡ d) has rank 4 over cd, and partitioning finds a pair of rank 1", () => {
  const { bdd, f } = managerFor((a, b, c, d) => a === c && b === d);
  expect(linearTerms(bdd, [f], [2, 3])).toHaveLength(4);
  expect(linearTerms(bdd, [f], [0, 2])).toHaveLength(1);
  expect([
    [0, 2],
    [1, 3],
  ]).toContainEqual(new VariableGroups(bdd, [f], [0, 1, 2, 3]).best(2));
});

test("example 3: optimising finds a basis function that is no column of the table", () => {
  const { bdd, f } = managerFor((a, b, c, d) => (a & d) ^ (b & c));
  const [a, b, c, d] = [0, 1, 2, 3].map(bdd.variable, bdd);
  const terms = [
    { basis: bdd.and(b, c), selectors: [bdd.and(a, d) ^ 1] },
    { basis: bdd.and(b, c) ^ 1, selectors: [bdd.and(a, d)] },
  ];
  optimiseTerms(bdd, terms);
  expect(sumOf(bdd, terms)).toBe(f);
  expect(terms.map((term) => term.basis)).toContain(ONE);
  expect(terms.map((term) => term.selectors[0])).toContain(ONE);
});

test("figure 8: two functions of ranks 2 and 3 share three basis functions", () => {
  const bdd = new Bdd(5);
  const f = bddOf(bdd, (a, b, c, d) => ((a | b) & d) ^ (a & b & c));
  const g = bddOf(bdd, (a, b, c, _, e) => [0b1111, 0b1010, 0b1010, 0b1100][2 * a + b] >> (2 * c + e));
  expect([f, g].map((each) => linearTerms(bdd, [each], [0, 1]).length)).toEqual([2, 3]);
  const terms = linearTerms(bdd, [f, g], [0, 1]);
  optimiseTerms(bdd, terms);
  expect(terms).toHaveLength(3);
  expect([0, 1].map((output) => sumOf(bdd, terms, output))).toEqual([f, g]);
});

test("rd73, the count of seven bits, takes the paper's 11 4-LUTs", () => {
  const aig = aigOf(...[0, 1, 2].map((bit) => (a, b, c, d, e, f, g) => (a + b + c + d + e + f + g) >> bit));
  const [proposal] = new Portfolio(contextFor(aig, { goal: "area", engines: ["flds"] })).onWholeCones(aig);
  expect(mappedFigures(proposal.aig, 4).luts).toBeLessThanOrEqual(11);
});

test.each([
  ["figure 1", 3, [0b00000000, 0b00001111, 0b01010000, 0b11111100]],
  ["figure 13", 2, [0b0011, 0b0110, 0b1001, 0b1100]],
])("the table of %s has three basis functions", (_, columnBits, rows) => {
  const bdd = new Bdd(2 + columnBits);
  const f = bddOf(bdd, (r1, r0, ...column) => rows[2 * r1 + r0] >> column.reduce((at, bit) => 2 * at + bit));
  expect(linearTerms(bdd, [f], [0, 1])).toHaveLength(3);
});
