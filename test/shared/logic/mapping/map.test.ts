import fc from "fast-check";
import { expect, test } from "vitest";
import { Aig } from "../../../../shared/logic/aig/aig.js";
import { withoutDeadNodes } from "../../../../shared/logic/aig/traverse.js";
import { mapToLuts, mapWithNets } from "../../../../shared/logic/mapping/map.js";
import { randomAig, rippleAdder, truthTable } from "../../../support/circuits.js";

const SEEDED = { seed: 1, numRuns: 150 };
const lutSizes = fc.integer({ min: 2, max: 6 });

/** The least depth of any cover, from all cuts of every node. */
function optimalDepth(aig, lutSize) {
  const cuts = Array.from({ length: aig.size }, (_, node) => [[node]]);
  const depths = new Array(aig.size).fill(0);
  for (let node = aig.firstAnd; node < aig.size; node++) {
    const merged = cuts[aig.fanin0[node] >> 1].flatMap((a) =>
      cuts[aig.fanin1[node] >> 1].map((b) => [...new Set([...a, ...b])].sort()),
    );
    const feasible = [
      ...new Map(merged.filter((cut) => cut.length <= lutSize).map((cut) => [cut.join(), cut])).values(),
    ];
    depths[node] = 1 + Math.min(...feasible.map((cut) => Math.max(...cut.map((leaf) => depths[leaf]))));
    cuts[node].push(...feasible);
  }
  return Math.max(1, ...aig.outputs.map((output) => depths[output >> 1]));
}

test("every mode keeps the function and the LUT size", () => {
  const modes = fc.constantFrom("depth", "area", "duplication-free");
  fc.assert(
    fc.property(
      fc.nat(),
      lutSizes,
      modes,
      fc.constantFrom("glance", "quick", "usual", "full"),
      (seed, lutSize, mode, thoroughness) => {
        const aig = randomAig(seed);
        const network = mapToLuts(aig, { lutSize, mode, thoroughness });
        expect(truthTable(network)).toEqual(truthTable(aig));
        expect(Math.max(...network.faninCounts)).toBeLessThanOrEqual(lutSize);
      },
    ),
    SEEDED,
  );
});

test("with room for every cut, depth mode finds the least depth", () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 2, max: 4 }), (seed, lutSize) => {
      const aig = withoutDeadNodes(randomAig(seed, 16, 60));
      expect(mapToLuts(aig, { lutSize, cutLimit: 255 }).depth()).toBeLessThanOrEqual(optimalDepth(aig, lutSize));
    }),
    SEEDED,
  );
});

test("a late input is kept near the output, and slack is spent on area", () => {
  const aig = rippleAdder(16);
  const arrivals = new Int32Array(32).fill(0).with(0, 10);
  const tight = mapToLuts(aig, { lutSize: 6, arrivals });
  const latest = (network) => Math.max(...network.outputs.map((net) => network.levels(arrivals)[net]));
  const loose = mapToLuts(aig, { lutSize: 6, arrivals, deadlines: new Int32Array(17).fill(100) });
  expect(latest(tight)).toBeLessThan(latest(loose));
  expect(loose.lutCount()).toBeLessThanOrEqual(tight.lutCount());
});

test("duplication-free mode makes a shared node a LUT, where area mode copies it", () => {
  const aig = new Aig(4);
  const shared = aig.and(aig.input(0), aig.input(1));
  aig.outputs = [aig.and(shared, aig.input(2)), aig.and(shared, aig.input(3))];
  expect(mapToLuts(aig, { lutSize: 3, mode: "area" }).lutCount()).toBe(2);
  expect(mapToLuts(aig, { lutSize: 3, mode: "duplication-free" }).lutCount()).toBe(3);
});

test("the paper's example with edge delays gives the cones of its Table 2", () => {
  const aig = new Aig(6);
  const edgeDelays = new Int32Array(26);
  const gate = (a, delayA, b, delayB) => {
    const literal = aig.and(a, b);
    edgeDelays.set(a < b ? [delayA, delayB] : [delayB, delayA], literal);
    return literal;
  };
  const [i1, i2, i3, i4, i5, i6] = [2, 4, 6, 8, 10, 12];
  const v1 = gate(i3, 1, i4, 1);
  const v2 = gate(i5, 1, i6, 1);
  const v3 = gate(i2, 2, v1, 1);
  const v4 = gate(v1, 2, v2, 3);
  const v5 = gate(i1, 4, v3, 1);
  const v6 = gate(v3, 2, v5 ^ 1, 1);
  aig.outputs = [v6, v4];
  for (const mode of ["depth", "duplication-free"]) {
    const { nets } = mapWithNets(aig, { lutSize: 3, mode, edgeDelays });
    expect([v1, v2, v3, v4, v5, v6].filter((literal) => nets[literal >> 1] >= 0)).toEqual([v1, v4, v6]);
  }
});

test("a slow edge ends up inside a LUT", () => {
  const aig = new Aig(4);
  const [left, right] = [aig.and(2, 4), aig.and(6, 8)];
  const root = aig.and(left, right);
  aig.addOutput(root);
  for (const [pin, hidden] of [left, right].entries()) {
    const edgeDelays = new Int32Array(2 * aig.size).fill(1).with(root + pin, 9);
    expect(mapWithNets(aig, { lutSize: 3, edgeDelays }).nets[hidden >> 1]).toBe(-1);
  }
});

test("of two covers with as many LUTs, edge flow takes the one with fewer pins", () => {
  const aig = new Aig(5);
  const shared = aig.and(aig.and(2, 4), aig.and(6, 8));
  aig.outputs = [shared, aig.and(shared, 10)];
  const network = mapToLuts(aig, { lutSize: 6, mode: "area" });
  expect(network.outputs.map((net) => network.faninCounts[net])).toEqual([4, 2]);
});
