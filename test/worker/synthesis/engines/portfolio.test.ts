import { describe, expect, test } from "vitest";
import { ENGINE_NAMES } from "../../../../shared/jobs/engine-names.js";
import { Aig } from "../../../../shared/logic/aig/aig.js";
import { withoutDeadNodes } from "../../../../shared/logic/aig/traverse.js";
import { Meter } from "../../../../shared/logic/bdd/meter.js";
import { checkEquivalence } from "../../../../shared/logic/sat/equivalence.js";
import { Random } from "../../../../shared/util/random.js";
import { collapseRegion, regionOf } from "../../../../worker/synthesis/engines/common/cone.js";
import { Subject } from "../../../../worker/synthesis/engines/common/subject.js";
import { DecompositionCache } from "../../../../worker/synthesis/engines/common/workbench.js";
import { Portfolio } from "../../../../worker/synthesis/engines/portfolio.js";
import { enginesFor } from "../../../../worker/synthesis/engines/table.js";
import { contextFor, mappedFigures, rippleAdder } from "../../../support/bdd.js";
import { randomAig, truthTable } from "../../../support/circuits.js";

function staggered(aig, seed) {
  const random = new Random(seed);
  return Int32Array.from({ length: aig.inputCount }, () => (seed % 2) * random.below(4));
}

function proposalsOf(aig, context, engines) {
  const portfolio = new Portfolio({ ...context, engines });
  return [...portfolio.onWholeCones(aig), ...portfolio.onNetwork(aig)].map((proposal) => proposal.aig);
}

describe.each(ENGINE_NAMES.filter((name) => name !== "aig"))("%s", (name) => {
  test("keeps the function of random circuits, at every LUT size", () => {
    let proposed = 0;
    for (let seed = 0; seed < 15; seed++) {
      const aig = randomAig(seed, 9, 30 + 5 * seed, 1 + (seed % 7));
      const context = contextFor(aig, {
        lutSize: 2 + (seed % 5),
        effort: seed % 3 ? "default" : "high",
        arrivals: staggered(aig, seed),
      });
      const wanted = truthTable(aig).join();
      for (const proposal of proposalsOf(aig, context, [name])) {
        expect(truthTable(proposal).join(), `seed ${seed}`).toBe(wanted);
        proposed++;
      }
    }
    expect(proposed).toBeGreaterThan(8);
  });

  test("keeps the function of circuits too wide to collapse whole", () => {
    for (let seed = 0; seed < 2; seed++) {
      const aig = randomAig(seed, 80, 200, 30);
      const proposals = proposalsOf(aig, contextFor(aig, { lutSize: 4 + 2 * seed, arrivals: staggered(aig, seed) }), [
        name,
      ]);
      expect(proposals.length).toBeGreaterThan(0);
      for (const proposal of proposals) expect(checkEquivalence(aig, proposal).verdict).toBe("equal");
    }
  });

  test("takes constants, wires and repeated outputs", () => {
    const aig = withoutDeadNodes(randomAig(3));
    const [a, b] = [aig.input(0), aig.input(1)];
    aig.outputs.push(0, 1, a, b ^ 1, aig.outputs[0] ^ 1, aig.and(aig.and(a, b), a ^ 1));
    for (const logic of [aig, new Aig(0), new Aig(2)]) {
      for (const proposal of proposalsOf(logic, contextFor(logic), [name])) {
        expect(truthTable(proposal)).toEqual(truthTable(logic));
      }
    }
  });
});

/** Whether three to six of nine bits are set, as the sum of its 420 minterms. */
function symmetricTable(aig, inputs) {
  let sum = 0;
  for (let row = 0; row < 512; row++) {
    const bits = inputs.map((_, at) => (row >> at) & 1);
    const ones = bits.reduce((a, b) => a + b);
    if (ones < 3 || ones > 6) continue;
    sum = aig.or(
      sum,
      inputs.reduce((product, input, at) => aig.and(product, input ^ bits[at] ^ 1), 1),
    );
  }
  return sum;
}

describe("the default portfolio", () => {
  test("collapses a table unasked, and credits the engine that won", () => {
    const aig = new Aig(9);
    aig.addOutput(symmetricTable(aig, [...Array(9).keys()].map(aig.input)));
    const portfolio = new Portfolio(contextFor(aig, { goal: "area" }));
    const [proposal] = portfolio.onWholeCones(aig);
    expect(truthTable(proposal.aig)).toEqual(truthTable(aig));
    expect(mappedFigures(proposal.aig, 4).luts).toBeLessThanOrEqual(13);
    expect(proposal.credits).toMatchObject([{ cones: 1, tally: { tried: 1 } }]);
    expect(portfolio.onNetwork(aig)).toEqual([]);
  });

  test("finds tables on inner signals, and holds one contest for two that are alike", () => {
    const aig = new Aig(54);
    const signals = [...Array(18).keys()].map((at) => aig.mux(...[0, 1, 2].map((pin) => aig.input(3 * at + pin))));
    aig.outputs = [signals.slice(0, 9), signals.slice(9)].map((address) => symmetricTable(aig, address));
    const portfolio = new Portfolio(contextFor(aig, { goal: "area" }));
    const [proposal] = portfolio.onWholeCones(aig);
    expect(checkEquivalence(aig, proposal.aig).verdict).toBe("equal");
    expect(mappedFigures(proposal.aig, 4).luts).toBeLessThanOrEqual(18 + 2 * 13);
    expect(portfolio.tallies.get("collapse").tried).toBe(1);
  });

  test("spends nothing on a datapath", () => {
    const aig = rippleAdder(200);
    const portfolio = new Portfolio(contextFor(aig));
    expect(portfolio.onWholeCones(aig)).toEqual([]);
    expect(portfolio.tallies.size).toBe(0);
  });
});

test.each(enginesFor({ effort: "high" }))("$name keeps the function wherever its steps run out", (engine) => {
  const aig = withoutDeadNodes(randomAig(11, 9, 90, 4));
  const wanted = truthTable(aig).join();
  for (let steps = 50; steps < 1e6; steps *= 3) {
    const meter = new Meter();
    const subject = new Subject(aig, contextFor(aig), new DecompositionCache(4, meter), steps);
    const cone = collapseRegion(regionOf(aig, [aig.size - 1]), meter, Infinity);
    for (const propose of [() => engine.onWholeCone(subject, cone), () => engine.onNetwork?.(subject)]) {
      for (const proposal of meter.attempt(steps, propose) ?? []) expect(truthTable(proposal).join()).toBe(wanted);
    }
  }
});
