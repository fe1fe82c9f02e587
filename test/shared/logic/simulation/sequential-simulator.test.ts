import { expect, test } from "vitest";
import { SequentialSimulator } from "../../../../shared/logic/simulation/sequential-simulator.js";
import { asGates, designFrom, differenceOf, NOT } from "../../../support/sequential.js";

/** Drives each input with a waveform of 0s and 1s, and returns the outputs' waveforms. */
function waveforms(description, stimuli) {
  const design = asGates(designFrom({ ...description, inputs: Object.keys(stimuli) }));
  const simulator = new SequentialSimulator(design);
  const seen = Object.fromEntries(design.outputs.map(({ name }) => [name, ""]));
  for (let instant = 0; instant < stimuli.clk.length; instant++) {
    for (const { name, source } of design.inputs) simulator.drive(source, 0, -Number(stimuli[name][instant]));
    simulator.settle();
    for (const { name, sink } of design.outputs) seen[name] += simulator.read(sink, 0) & 1;
  }
  return seen;
}

test("registers and latches follow their own clocks", () => {
  const registers = {
    rise: { data: "d" },
    fall: { data: "d", trigger: "falling" },
    open: { data: "d", trigger: "high" },
    other: { data: "rise", clock: "slow" },
  };
  const stimuli = { clk: "001100110011", d: "011110000110", slow: "000001111000" };
  expect(waveforms({ registers, outputs: Object.keys(registers) }, stimuli)).toEqual({
    rise: "001111000011",
    fall: "000011110000",
    open: "001111000010",
    other: "000001111111",
  });
});

test("a ripple counter's edges all happen in one instant", () => {
  const registers = { a: { data: "na" }, b: { data: "nb", clock: "a", trigger: "falling" } };
  const luts = { na: [NOT, "a"], nb: [NOT, "b"] };
  expect(waveforms({ registers, luts, outputs: ["a", "b"] }, { clk: "010101010" })).toEqual({
    a: "011001100",
    b: "000111100",
  });
});

test("an asynchronous reset acts between edges, and enables and synchronous resets only on them", () => {
  const registers = {
    cleared: { data: "d", initial: 1, clear: "rst" },
    reset: { data: "d", initial: 1, reset: { net: "rst", value: 0, needsEnable: false } },
    enabled: { data: "d", enable: "rst" },
  };
  const stimuli = { clk: "00001001100", d: "11111111111", rst: "01000011000" };
  expect(waveforms({ registers, outputs: Object.keys(registers) }, stimuli)).toEqual({
    cleared: "10001100000",
    reset: "11111110000",
    enabled: "00000001111",
  });
});

test.each([
  ["initial value", { initial: 1 }],
  ["clock", { clock: "other" }],
  ["edge", { trigger: "falling" }],
  ["kind of reset", { clear: undefined, reset: { net: "rst", value: 0, needsEnable: false } }],
])("comparison sees a wrong %s", (_, change) => {
  const design = (extra) => {
    const q = JSON.parse(JSON.stringify({ data: "d", clear: "rst", ...extra }));
    return designFrom({ inputs: ["clk", "other", "rst", "d"], outputs: ["q"], registers: { q } });
  };
  expect(differenceOf(design({}), design({ initial: "unknown" }))).toBeUndefined();
  expect(differenceOf(design({}), design(change))).toMatchObject({ output: "q" });
});
