import { expect, test } from "vitest";
import { meets } from "../../../../shared/jobs/job.js";
import { mapToLuts } from "../../../../shared/logic/mapping/map.js";
import { checkRewiring } from "../../../../shared/logic/sat/equivalence.js";
import { Patterns } from "../../../../shared/logic/simulation/patterns.js";
import { LutNetwork } from "../../../../shared/netlist/lut-network.js";
import { resubstituteLuts } from "../../../../worker/synthesis/lut/resubstitute.js";
import { randomAig, truthTable } from "../../../support/circuits.js";

function optionsFor(network, lutSize, slack) {
  const arrivals = new Int32Array(network.inputCount).map((_, input) => input % 3);
  const levels = network.levels(arrivals);
  const deadlines = Int32Array.from(network.outputs, (net) => levels[net] + slack);
  return { lutSize, arrivals, deadlines, patterns: new Patterns(network.inputCount, 8), thorough: slack > 0 };
}

test("keeps the function, the LUT size and the deadlines, and saves LUTs", () => {
  let saved = 0;
  for (let seed = 0; seed < 120; seed++) {
    const lutSize = 3 + (seed % 4);
    const before = mapToLuts(randomAig(seed, 10, 200, 8), { lutSize });
    const options = optionsFor(before, lutSize, seed % 3);
    const rewired = resubstituteLuts(before, options);
    expect(truthTable(rewired.network)).toEqual(truthTable(before));
    expect(Math.max(...rewired.network.faninCounts)).toBeLessThanOrEqual(lutSize);
    expect(meets(rewired.network, options)).toBe(true);
    expect(checkRewiring(before, rewired, { patterns: options.patterns, maxConflicts: 1000 }).verdict).toBe("equal");
    saved += before.lutCount() - rewired.network.lutCount();
  }
  expect(saved).toBeGreaterThan(100);
});

test("uses a value that no fanout can see", () => {
  // y = a·(b ⊕ t) with t = a·c. Wherever y can see t, t is c.
  const before = new LutNetwork(3);
  const t = before.addLut([0, 2], 2, 0b1000, 0);
  before.outputs = [before.addLut([0, before.addLut([1, t], 2, 0b0110, 0)], 2, 0b1000, 0)];
  const options = optionsFor(before, 2, 0);
  const rewired = resubstituteLuts(before, options);
  expect([rewired.network.lutCount(), truthTable(rewired.network)]).toEqual([2, truthTable(before)]);

  rewired.network.truths.fill(0b0110 * 0x11111111, 2 * rewired.network.outputs[0]);
  expect(checkRewiring(before, rewired, { patterns: options.patterns, maxConflicts: 1000 }).verdict).toBe("different");
});
