import { expect, test } from "vitest";
import { checkDissolved } from "../../../coordinator/check/check-dissolved.js";
import { LutNetwork } from "../../../shared/netlist/lut-network.js";

const lutOf = (box) => (box.type === "GATE" ? { pins: ["A", "B", "C"], table: "11110010" } : undefined);

/** y = a and not q, where the AND is a box with pin C open and then a LUT; the register q takes y ^ a. */
function designs() {
  const shell = (logic, boxes) => ({
    name: "m",
    inputs: ["a", "clk"].map((name, source) => ({ name, source })),
    outputs: [{ name: "y", sink: 0 }],
    registers: [{ name: "q", source: 2, data: 1, clock: 2, trigger: "rising", initial: 0 }],
    boxes,
    logic,
    innerNames: new Map(),
  });
  const [old, logic] = [new LutNetwork(4), new LutNetwork(3)];
  old.outputs = [3, old.addLut([3, 0], 2, 0b0110, 0), 1, 0, 2];
  logic.outputs = [logic.addLut([2, 0], 2, 0b0100, 0), logic.addLut([0, 3], 2, 0b0110, 0), 1];
  const inputs = [
    { pin: "B", sink: 4 },
    { pin: "A", sink: 3 },
  ];
  const box = { name: "g", type: "GATE", inputs, outputs: [{ pin: "O", name: "y", source: 3 }], parameters: new Map() };
  return { before: shell(old, [box]), after: shell(logic, []), netOf: Int32Array.of(0, 1, 2, 3, 4) };
}

test("it accepts a box that became its LUT, and refuses each kind of fault", () => {
  const check = (spoil) => () => {
    const all = designs();
    spoil(all);
    checkDissolved(all.before, all.after, all.netOf, lutOf);
  };
  const faults = [
    [({ after }) => after.logic.fanins.set([0, 2], 18), /output y has changed/],
    [({ after }) => after.logic.truths.fill(0x77777777, 8), /register q has changed/],
    [({ after }) => Object.assign(after.registers[0], { trigger: "falling" }), /register q has changed/],
    [({ after }) => Object.assign(after.registers[0], { initial: 1 }), /register q has changed/],
    [({ after }) => Object.assign(after.registers[0], { source: 0 }), /lost its driver/],
    [({ after }) => after.registers.pop(), /number of registers/],
    [({ before, after }) => after.boxes.push(before.boxes[0]), /black box has changed/],
    [({ before }) => Object.assign(before.boxes[0].inputs[0], { sink: 1 }), /combinational loop/],
    [({ netOf }) => netOf.fill(3, 4), /another function/],
  ];
  check(() => {})();
  for (const [spoil, message] of faults) expect(check(spoil)).toThrow(message);
});
