import { expect, test } from "vitest";
import { Aig } from "../../../../shared/logic/aig/aig.js";
import { withoutDeadNodes } from "../../../../shared/logic/aig/traverse.js";
import { Bdd } from "../../../../shared/logic/bdd/bdd.js";
import { Meter } from "../../../../shared/logic/bdd/meter.js";
import { Random } from "../../../../shared/util/random.js";
import { coneOf } from "../../../../worker/synthesis/engines/common/cone.js";
import { coverByEdgeFlow } from "../../../../worker/synthesis/engines/fbdd/covering.js";
import {
  exactExtractors,
  fastExtractors,
  remainderOf,
  updatedExtractors,
} from "../../../../worker/synthesis/engines/fbdd/extractors.js";
import { SharingNetwork } from "../../../../worker/synthesis/engines/fbdd/sharing.js";
import { SymbolicCuts } from "../../../../worker/synthesis/engines/fbdd/symbolic-cuts.js";
import { bddOf, managerFor, randomFunction } from "../../../support/bdd.js";
import { randomAig } from "../../../support/circuits.js";

const namesOf = (cuts) => cuts.map((cut) => cut.toSorted((a, b) => a - b).join()).sort();

/** Every node's cuts by merging lists, without those that hold another. */
function listedCuts(aig, size) {
  const cuts = Array.from({ length: aig.firstAnd }, () => []);
  for (let node = aig.firstAnd; node < aig.size; node++) {
    const [left, right] = [aig.fanin0[node] >> 1, aig.fanin1[node] >> 1].map((fanin) => [[fanin], ...cuts[fanin]]);
    const merged = left
      .flatMap((a) => right.map((b) => [...new Set([...a, ...b])]))
      .filter((cut) => cut.length <= size);
    cuts[node] = [];
    for (const cut of merged.sort((a, b) => a.length - b.length)) {
      if (!cuts[node].some((other) => other.every((leaf) => cut.includes(leaf)))) cuts[node].push(cut);
    }
  }
  return cuts;
}

test("BddCut's example: a(b, c) over b(d, e) and c(e, g) has the cuts bc, cde, beg and deg", () => {
  const aig = new Aig(3);
  const [d, e, g] = [1, 2, 3];
  const [b, c] = [aig.and(2 * d, 2 * e) >> 1, aig.and(2 * e, 2 * g) >> 1];
  const a = aig.and(2 * b, 2 * c) >> 1;
  expect(namesOf(new SymbolicCuts(aig, 3, new Meter()).cutsOf(a))).toEqual(
    namesOf([
      [b, c],
      [c, d, e],
      [b, e, g],
      [d, e, g],
    ]),
  );
});

test.each([2, 3, 4, 6, 8, 10])(
  "the symbolic cuts of size %i, and the cheapest, are those of plain enumeration",
  (size) => {
    for (let seed = 0; seed < 4; seed++) {
      const aig = randomAig(seed, 10, 18);
      const symbolic = new SymbolicCuts(aig, size, new Meter());
      const random = new Random(seed);
      const costs = Float64Array.from({ length: aig.size }, () => 1 + random.below(9));
      const costOf = (cut) => cut.reduce((sum, leaf) => sum + costs[leaf], 0);
      const cheapest = symbolic.cheapestUnder(costs);
      for (const [node, cuts] of listedCuts(aig, size).entries()) {
        if (!aig.isAnd(node)) continue;
        expect(namesOf(symbolic.cutsOf(node))).toEqual(namesOf(cuts));
        expect(costOf(cheapest(node).leaves)).toBe(Math.min(...cuts.map(costOf)));
      }
    }
  },
);

test("covering by edge flow keeps reconvergent paths inside a cone", () => {
  const built = new Aig(4);
  const [a, b, c, d] = [0, 1, 2, 3].map(built.input);
  built.addOutput(built.and(built.xor(built.xor(a, b), c), d));
  const aig = withoutDeadNodes(built);
  const cover = coverByEdgeFlow(aig, new SymbolicCuts(aig, 3, new Meter()));
  expect([...cover.values()].flat()).toHaveLength(5);
});

function spelt(extractors) {
  const letter = (literal) => `${"abcdefgh"[literal >> 1]}${literal & 1 ? "'" : ""}`;
  return extractors
    .map(({ gate, a, b }) =>
      [a, b]
        .sort((x, y) => x - y)
        .map(letter)
        .join(gate === "xor" ? "^" : ""),
    )
    .sort();
}

test.each([
  [(a, b, c, d, e) => (a & b & c) | d | e, ["ab", "ac", "bc", "d'e'"]],
  [(a, b, c, _, e, f) => (e & f ? c : a ^ b), ["a^b", "ef"]],
])("the thesis's examples have their extractors, found exactly and fast (%#)", (formula, wanted) => {
  const { bdd, f } = managerFor(formula);
  expect(spelt(exactExtractors(bdd, f))).toEqual(wanted);
  expect(spelt(fastExtractors(bdd, f))).toEqual(wanted);
});

test("the fast search finds only true extractors, and the incremental update finds them all", () => {
  const random = new Random(2);
  let updates = 0;
  for (let round = 0; round < 200; round++) {
    const bdd = new Bdd(7);
    let f = randomFunction(bdd, random);
    let extractors = exactExtractors(bdd, f);
    expect(spelt(extractors)).toEqual(expect.arrayContaining(spelt(fastExtractors(bdd, f))));
    for (; extractors.length > 0; updates++) {
      const taken = extractors[random.below(extractors.length)];
      f = remainderOf(bdd, f, taken);
      extractors = updatedExtractors(bdd, f, extractors, taken);
      expect(spelt(extractors)).toEqual(spelt(exactExtractors(bdd, f)));
    }
  }
  expect(updates).toBeGreaterThan(200);
});

test("an extractor of two functions becomes one signal that both read", () => {
  const bdd = new Bdd(4);
  const network = new SharingNetwork(7, new Meter(), true);
  const formulas = [(a, b, c) => a & b & c, (a, b, _, d) => (a & b) ^ d];
  for (const [index, formula] of formulas.entries())
    network.add(coneOf(bdd, [bddOf(bdd, formula)], [5 + index], [1, 2, 3, 4]));
  network.extractShared();
  expect(network.cones().map(({ roots, leaves }) => [...roots, ...leaves])).toEqual([
    [5, 7, 3],
    [6, 7, 4],
    [7, 1, 2],
  ]);
});
