import { expect, test } from "vitest";
import { pairRegisters } from "../../../coordinator/physical/pair-registers.js";
import { k6frac } from "../../../coordinator/targets/vpr/built-in.js";
import { K6N10 } from "../../../shared/device/built-in.js";
import { AND, circuitOf, designFrom, expectSame, XOR } from "../../support/sequential.js";

/** How many sinks the register's LUT, `a & b`, is left with, if `luts` read it too. */
function sinksLeft(luts, arch = k6frac(), outputs = Object.keys(luts)) {
  const design = designFrom({
    inputs: [..."abcdefg", "clk"],
    outputs: ["q", ...outputs],
    registers: { q: { data: "x" } },
    luts: { x: [AND, "a", "b"], ...luts },
  });
  const { before, circuit } = circuitOf(design);
  pairRegisters(circuit, arch);
  const { logic, registers } = expectSame(before, circuit);
  const lut = logic.outputs[registers[0].data];
  const nets = Array.from({ length: logic.size - logic.inputCount }, (_, at) => logic.inputCount + at);
  const fanins = nets.flatMap((net) =>
    Array.from({ length: logic.faninCounts[net] }, (_, pin) => logic.fanin(net, pin)),
  );
  return [...fanins, ...logic.outputs].filter((net) => net === lut).length;
}

const SMALL = { y: [XOR, "x", "c"], z: [XOR, "x", "d", "e"] };

test("small sinks absorb a register's LUT, and leave it to the register", () => {
  expect(sinksLeft(SMALL)).toBe(1);
});

test("they do not where LUTs cannot be fractured", () => {
  expect(sinksLeft(SMALL, K6N10)).toBe(3);
});

test.each([
  ["one would have too many inputs", { ...SMALL, z: [XOR, "x", ..."cdefg"] }, 3],
  ["they would grow by more than the register saves", { y: [XOR, "x", ..."cdef"], z: [XOR, "x", ..."defg"] }, 3],
  ["there are three", { ...SMALL, w: [XOR, "x", "f"] }, 4],
])("no sink absorbs it if %s", (_, luts, sinks) => {
  expect(sinksLeft(luts)).toBe(sinks);
});

test("nor if it drives a port", () => {
  expect(sinksLeft({ y: SMALL.y }, k6frac(), ["x", "y"])).toBe(3);
});
