import { expect, test } from "vitest";
import { randomScenario } from "../../../bench/safety/designs.js";
import { faultsOf, placeScenario } from "../../../bench/safety/trial.js";
import { checkSafety } from "../../../coordinator/check/check-safety.js";
import { ALL_REASONS } from "../../../coordinator/physical/holds/reasons.js";
import { designOf } from "../../../shared/netlist/atoms/to-design.js";

const DESIGNS = 80;

function safetyCase({ tidied, held, circuit, rules }) {
  const written = designOf(circuit.netlist);
  return { tidied, held, rules, written, netlist: circuit.netlist, derivation: circuit.derivation(written) };
}

test("at the period that is claimed, no cycle is wrong and no clock, reset or strobe has a new edge", async () => {
  let retimed = 0;
  for (let seed = 0; seed < DESIGNS; seed++) {
    const scenario = randomScenario(seed);
    const derived = await placeScenario(scenario);
    const safety = safetyCase(derived);
    checkSafety(safety);
    expect(faultsOf(scenario, derived, seed), `seed ${seed}`).toEqual({ wrongCycles: 0, newEdges: 0 });
    retimed += Number(safety.derivation.steps.some(({ kind }) => kind === "retime"));
  }
  expect(retimed).toBeGreaterThan(DESIGNS / 2);
});

/** Rules that the checker would miss if they were not there, since they rest on marks and shapes alone. */
const TRUSTED = ["keep", "async_reg", "latch", "input", "synchroniser", "output"];

test.each(ALL_REASONS)("without the rule %s the simulation fails, and the checker says no", async (reason) => {
  const others = ALL_REASONS.filter((it) => it !== reason);
  let [hasFailed, isRefused] = [false, TRUSTED.includes(reason)];
  for (let seed = 0; seed < DESIGNS && !(hasFailed && isRefused); seed++) {
    const scenario = randomScenario(seed);
    const derived = await placeScenario(scenario, others);
    const { wrongCycles, newEdges } = faultsOf(scenario, derived, seed);
    if (wrongCycles + newEdges === 0) continue;
    hasFailed = true;
    const { held } = await placeScenario(scenario);
    expect(() => checkSafety({ ...safetyCase(derived), held })).toThrow(/must stay in place/);
    try {
      checkSafety(safetyCase(derived));
    } catch ({ message }) {
      isRefused ||= /a moved register/.test(message);
    }
  }
  expect({ hasFailed, isRefused }).toEqual({ hasFailed: true, isRefused: true });
});
