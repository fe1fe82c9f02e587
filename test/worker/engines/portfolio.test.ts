import { describe, expect, test } from "vitest";
import { Aig } from "../../../shared/aig/aig.js";
import { withoutDeadNodes } from "../../../shared/aig/traverse.js";
import { ENGINE_NAMES } from "../../../shared/protocol/engine-names.js";
import { checkEquivalence } from "../../../shared/sat/equivalence.js";
import { Random } from "../../../shared/util/random.js";
import { Portfolio } from "../../../worker/engines/portfolio.js";
import { randomAig, truthTable } from "../../support/circuits.js";

function contextFor(aig, settings = {}, seed = 0) {
  const random = new Random(seed);
  const arrivals = Int32Array.from({ length: aig.inputCount }, () => (seed % 2) * random.below(4));
  return {
    lutSize: 4,
    goal: "balanced",
    effort: "default",
    arrivals,
    deadlines: new Int32Array(aig.outputs.length),
    ...settings,
  };
}

function proposalsOf(aig, context, engines) {
  const portfolio = new Portfolio({ ...context, engines });
  return [...portfolio.onWholeCones(aig), ...portfolio.onNetwork(aig)].map((proposal) => proposal.aig);
}

describe.each(ENGINE_NAMES.filter((name) => name !== "aig"))("%s", (name) => {
  test("keeps the function of random circuits, at every LUT size", () => {
    let proposed = 0;
    for (let seed = 0; seed < 25; seed++) {
      const aig = randomAig(seed, 9, 30 + 4 * (seed % 25), 1 + (seed % 7));
      const context = contextFor(aig, { lutSize: 2 + (seed % 5), effort: seed % 3 ? "default" : "high" }, seed);
      const wanted = truthTable(aig).join();
      for (const proposal of proposalsOf(aig, context, [name])) {
        expect(truthTable(proposal).join(), `seed ${seed}`).toBe(wanted);
        proposed++;
      }
    }
    expect(proposed).toBeGreaterThan(15);
  });

  test("keeps the function of circuits too wide to collapse whole", () => {
    for (let seed = 0; seed < 3; seed++) {
      const aig = randomAig(seed, 80, 200, 30);
      const proposals = proposalsOf(aig, contextFor(aig, { lutSize: 4 + seed }, seed), [name]);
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
