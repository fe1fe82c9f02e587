import { expect, test } from "vitest";
import { reduceRegisters } from "../../../coordinator/physical/reduce-registers.js";
import { constant } from "../../../shared/netlist/atoms/small-lut.js";
import { AND, circuitOf, designFrom, expectSame, NOT, XOR } from "../../support/sequential.js";

function swept(description) {
  const { before, circuit } = circuitOf(designFrom({ inputs: ["a", "b", "clk"], ...description }));
  reduceRegisters(circuit);
  return expectSame(before, circuit).registers.map((register) => register.name);
}

const ring = (initial) => ({
  outputs: ["y"],
  registers: { p: { data: "pNext" }, q: { data: "p", initial } },
  luts: { pNext: [AND, "q", "a"], y: [XOR, "q", "b"] },
});

test("a ring that starts at 0 and cannot leave it goes, and one that starts with a 1 stays", () => {
  expect(swept(ring(0))).toEqual([]);
  expect(swept(ring(1))).toEqual(["p", "q"]);
});

test("registers that only read each other are not placed", () => {
  const registers = { p: { data: "x" }, q: { data: "p" }, r: { data: "a" } };
  expect(swept({ outputs: ["r"], registers, luts: { x: [XOR, "q", "b"] } })).toEqual(["r"]);
});

test("equal pipelines merge stage by stage, as far as they start alike", () => {
  const twins = (initial) => ({
    outputs: ["r", "s"],
    registers: { p: { data: "x" }, q: { data: "x" }, r: { data: "notP" }, s: { data: "notQ", initial } },
    luts: { x: [XOR, "a", "b"], notP: [NOT, "p"], notQ: [NOT, "q"] },
  });
  expect(swept(twins(0))).toEqual(["p", "r"]);
  expect(swept(twins(1))).toEqual(["p", "r", "s"]);
});

test("the checker refuses a register that can change, and a wrong constant", () => {
  for (const [initial, value, message] of [
    [1, 1, /can change/],
    [0, 1, /wrong constant/],
  ]) {
    const { before, circuit } = circuitOf(designFrom({ inputs: ["a", "b", "clk"], ...ring(initial) }));
    const [q, p, next] = ["q", "p", "pNext"].map((name) => circuit.netlist.names.indexOf(name));
    const constants = [q, p].map((atom) => circuit.addLut(constant(value), atom));
    circuit.claimStuck([q, p], constants, [next]);
    circuit.replace(q, constants[0]);
    expect(() => expectSame(before, circuit)).toThrow(message);
  }
});
