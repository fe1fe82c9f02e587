import { expect, test } from "vitest";
import { Meter } from "../../../../shared/logic/bdd/meter.js";
import { mapToLuts } from "../../../../shared/logic/mapping/map.js";
import { cutsOf } from "../../../../worker/synthesis/engines/bds/dominators.js";
import { packTerms } from "../../../../worker/synthesis/engines/common/pack-terms.js";
import { Subject } from "../../../../worker/synthesis/engines/common/subject.js";
import { DecompositionCache } from "../../../../worker/synthesis/engines/common/workbench.js";
import { DDBDD } from "../../../../worker/synthesis/engines/ddbdd/ddbdd.js";
import { LINEAR_EXPANSION } from "../../../../worker/synthesis/engines/ddbdd/expansion.js";
import { bddOf, buildWith, contextFor, managerFor, rippleAdder } from "../../../support/bdd.js";

test("figure 12: four two-input ANDs at depths 2, 2, 3 and 4 pack into three 4-LUTs at depth 5", () => {
  const boxes = [2, 2, 3, 4].map((time, index) => ({ size: 2, time, content: `g${index + 1}` }));
  const packing = packTerms(boxes, { lutSize: 4, lutDelay: 1 }, (a, b) => `(${a}+${b})`);
  expect(packing).toEqual({ time: 5, luts: 3, content: "(g4+(g3+(g1+g2)))" });
});

test("a cut set holds each cofactor by the variables above it once", () => {
  const { bdd, f } = managerFor((a, b, c) => (a & b) | (~b & ~c));
  const cofactors = [(_a, b, c) => ~b & ~c, (_a, b, c) => b | ~c].map((formula) => bddOf(bdd, formula));
  const cuts = cutsOf(bdd, f).map((cut) => new Set(cut.nodes));
  expect(cuts).toEqual([new Set(cofactors), new Set([0, 1, bdd.variable(2) ^ 1])]);
});

test("9sym has the paper's depth of three 5-LUTs, as the program predicts", () => {
  const { bdd, f } = managerFor((a, b, c, d, e, f, g, h, i) =>
    [3, 4, 5, 6].includes(a + b + c + d + e + f + g + h + i),
  );
  const bench = buildWith(LINEAR_EXPANSION, bdd, [f], 5);
  expect(bench.timeOf(bench.aig.outputs[0])).toBe(3 * bench.lutDelay);
  expect(mapToLuts(bench.aig, { lutSize: 5 }).depth()).toBe(3);
});

test("a late input of a parity passes through one LUT", () => {
  const { bdd, f } = managerFor((a, b, c, d, e, f, g, h) => a ^ b ^ c ^ d ^ e ^ f ^ g ^ h);
  const arrivals = [3, 0, 0, 0, 0, 0, 0, 0];
  const { aig } = buildWith(
    LINEAR_EXPANSION,
    bdd,
    [f],
    4,
    arrivals.map((level) => 2 * level),
  );
  expect(Math.max(...mapToLuts(aig, { lutSize: 4, arrivals }).levels(arrivals))).toBe(4);
});

test("collapsing by gain at least halves the depth of a ripple-carry adder", () => {
  const aig = rippleAdder(24);
  const proposals = DDBDD.onNetwork(new Subject(aig, contextFor(aig), new DecompositionCache(4, new Meter()), 1e8));
  const [before, ...after] = [aig, ...proposals].map((logic) => mapToLuts(logic, { lutSize: 4 }).depth());
  expect(Math.min(...after)).toBeLessThanOrEqual(before / 2);
});
