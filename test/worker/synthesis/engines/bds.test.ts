import { describe, expect, test } from "vitest";
import { Aig } from "../../../../shared/logic/aig/aig.js";
import { cutSet } from "../../../../shared/logic/bdd/cut.js";
import { Meter } from "../../../../shared/logic/bdd/meter.js";
import { mapToLuts } from "../../../../shared/logic/mapping/map.js";
import { BDS } from "../../../../worker/synthesis/engines/bds/bds.js";
import { algebraicSplit, booleanXors, divideAt, splitOf } from "../../../../worker/synthesis/engines/bds/dominators.js";
import { eliminate } from "../../../../worker/synthesis/engines/bds/eliminate.js";
import { FACTORING } from "../../../../worker/synthesis/engines/bds/factoring.js";
import {
  balanceMajority,
  majorityDominators,
  majoritySplit,
  seedMajority,
} from "../../../../worker/synthesis/engines/bds-maj/majority.js";
import { BDS_PGA, FEASIBLE_CUTS } from "../../../../worker/synthesis/engines/bds-pga/bds-pga.js";
import { collapseFanoutFree } from "../../../../worker/synthesis/engines/bds-pga/fanout-free.js";
import { swapForBoundSet } from "../../../../worker/synthesis/engines/bds-pga/swapping.js";
import { LocalNetwork } from "../../../../worker/synthesis/engines/common/local-network.js";
import { shareEqualGates } from "../../../../worker/synthesis/engines/common/share-gates.js";
import { Subject } from "../../../../worker/synthesis/engines/common/subject.js";
import { DecompositionCache } from "../../../../worker/synthesis/engines/common/workbench.js";
import { bddOf, buildWith, contextFor, managerFor, mappedFigures, rippleAdder } from "../../../support/bdd.js";

describe("bds", () => {
  test("figure 2: e + bd, in the order e, d, b, is (e + d)(e + b)", () => {
    const { bdd, f } = managerFor((e, d, b) => e | (b & d));
    expect(divideAt(bdd, f, 2)).toEqual([bddOf(bdd, (e, d) => e | d), bddOf(bdd, (e, _, b) => e | b)]);
  });

  test.each([
    ["and", (a, b, c, d) => (a | b) & (c ^ d)],
    ["or", (a, b, c, d) => (a ^ b) | (c & d)],
    ["xor", (a, b, c, d) => (a | b) ^ (c & d)],
  ])("a simple dominator gives a disjoint %s", (gate, formula) => {
    const { bdd, f } = managerFor(formula);
    const split = algebraicSplit(bdd, f);
    expect([split.gate, ...split.parts.map((part) => bdd.mask(part))]).toEqual([gate, 0b0011, 0b1100]);
    expect(bdd[gate](...split.parts)).toBe(f);
  });

  test("figure 4: two nodes that cover all paths give a multiplexer on a function", () => {
    const { bdd, f } = managerFor((a, b, c, d, e) => ((a ? b : c) ? d | e : d & e));
    const { gate, parts } = splitOf(bdd, f);
    expect([gate, bdd.mask(parts[0]), bdd.ite(...parts)]).toEqual(["mux", 0b00111, f]);
  });

  test("a generalised x-dominator gives an XNOR of functions that share a variable", () => {
    const { bdd, f } = managerFor((a, b, c, d) => (a & (b | d)) ^ (c & d));
    expect(algebraicSplit(bdd, f)).toBeUndefined();
    const sizes = booleanXors(bdd, f).map(({ parts }) => parts.map((part) => bdd.size(part)).sort());
    expect(sizes).toContainEqual([2, 3]);
  });

  test("factoring trees share their equal subtrees", () => {
    const { bdd, f } = managerFor((a, _, c, d, e) => a & (c ? d : e));
    const g = bddOf(bdd, (_, b, c, d, e) => b | (c ? d : e));
    const { aig } = buildWith(FACTORING, bdd, [f, g], 4);
    expect(shareEqualGates(aig, [1, 2, 3, 4, 5], new Meter()).andCount).toBe(5);
  });

  test("sweeping merges nodes that differ only in structure", () => {
    const aig = new Aig(3);
    const [a, b, c] = [0, 1, 2].map(aig.input);
    aig.outputs = [aig.and(a, aig.or(b, c)), aig.or(aig.and(a, b), aig.and(a, c))];
    const network = new LocalNetwork(aig, new Meter());
    eliminate(network);
    expect(network.cones().map((cone) => cone.leaves.length)).toEqual([3, 1]);
  });
});

describe("bds-maj", () => {
  test("figure 1: ab + bc + ac is seeded as Maj(a, b + c, bc), and balanced to Maj(a, b, c)", () => {
    const { bdd, f } = managerFor((c, b, a) => a + b + c > 1);
    const [c, b, a] = [0, 1, 2].map(bdd.variable, bdd);
    expect(majorityDominators(bdd, f)).toEqual([a]);
    const seed = seedMajority(bdd, f, a);
    expect(seed).toEqual([a, bdd.or(b, c), bdd.and(b, c)]);
    expect(new Set(balanceMajority(bdd, seed))).toEqual(new Set([a, b, c]));
  });

  test("selects a majority of three functions, and none for a multiplexer", () => {
    const { bdd, f } = managerFor((a, b, c, d, e, f) => (a & b) + (c | d) + (e ^ f) > 1);
    expect(new Set(majoritySplit(bdd, f).parts.map((part) => bdd.mask(part)))).toEqual(new Set([3, 12, 48]));
    expect(
      majoritySplit(
        bdd,
        bddOf(bdd, (a, b, c) => (a ? b : c)),
      ),
    ).toBeUndefined();
  });
});

describe("bds-pga", () => {
  const example = (a, b, c, d, e, f) => (a & b) | (c & d) | (a & d) | (b & e) | e | f;

  test("figures 7 and 8: swapping takes the cut from two code bits to one, and the function takes three 3-LUTs", () => {
    const { bdd, f } = managerFor(example);
    expect(cutSet(bdd, f, 3)).toHaveLength(3);
    expect(swapForBoundSet(bdd, f, 3, new Set()).bits).toBe(1);
    expect(mappedFigures(buildWith(FEASIBLE_CUTS, bdd, [f], 3).aig, 3).luts).toBe(3);
  });

  test("9sym takes the paper's seven 5-LUTs", () => {
    const { bdd, f } = managerFor((a, b, c, d, e, f, g, h, i) =>
      [3, 4, 5, 6].includes(a + b + c + d + e + f + g + h + i),
    );
    expect(mappedFigures(buildWith(FEASIBLE_CUTS, bdd, [f], 5).aig, 5).luts).toBeLessThanOrEqual(7);
  });

  test("collapsing fanout-free cones leaves the nodes that are shared", () => {
    const network = new LocalNetwork(rippleAdder(1), new Meter());
    collapseFanoutFree(network, 8);
    expect(
      network.cones().every(({ roots }) => network.fanout(roots[0]) > 1 || network.fanoutsOf(roots[0]).length === 0),
    ).toBe(true);
    expect(network.cones().length).toBeLessThan(4);
  });

  test("the delay pass shortens a ripple-carry adder", () => {
    const aig = rippleAdder(12);
    const proposals = BDS_PGA.onNetwork(new Subject(aig, contextFor(aig), new DecompositionCache(4, new Meter()), 1e8));
    const [forArea, forDelay] = proposals.map((proposal) => mapToLuts(proposal, { lutSize: 4 }).depth());
    expect(forDelay).toBeLessThan(forArea);
  });
});

describe("folding", () => {
  function decompositions(bits, folds) {
    const aig = rippleAdder(bits);
    const cache = new DecompositionCache(4, new Meter(), folds);
    BDS.onNetwork(new Subject(aig, contextFor(aig), cache, 1e8));
    return cache.decompositions;
  }

  test("a ripple-carry adder takes as many decompositions at any width", () => {
    expect(decompositions(64, true)).toBe(decompositions(8, true));
    expect(decompositions(64, false)).toBeGreaterThan(20 * decompositions(64, true));
  });

  test("a function matches itself with its inputs permuted and complemented", () => {
    const { bdd, f } = managerFor((a, b, c, d) => a & (b | (c & d)));
    const twin = bddOf(bdd, (d, c, a, b) => !(a & ((b ^ 1) | (c & (d ^ 1)))));
    const [alone, both] = [[f], [f, twin]].map((roots) => buildWith(FACTORING, bdd, roots, 4).cache.decompositions);
    expect(both).toBe(alone);
  });
});
