import { expect, test } from "vitest";
import { readMappedDesign } from "../../../shared/formats/read.js";
import { compareBehaviour } from "../../../shared/logic/simulation/compare-behaviour.js";
import { prepareDesign } from "../../../shared/netlist/prepare.js";
import { QUIET, readText, saved } from "../../support/netlists.js";
import { asGates } from "../../support/sequential.js";

test("registers with no clock share a new last input, under a name that is free", async () => {
  const read = await readText(
    "m.blif",
    ".inputs clk\n.outputs p\n.latch clk clk_1\n.latch clk_1 p\n.latch p q fe clk\n.end",
  );
  const { inputs, registers, logic } = prepareDesign(read);
  expect(inputs.map((port) => port.name)).toEqual(["clk", "clk_2"]);
  const [own, added] = inputs.map((port) => logic.input(port.source));
  expect(registers.map((register) => logic.outputs[register.clock])).toEqual([added, added, own]);
});

test("enables and synchronous resets are lowered", async () => {
  const read = await readText("m.blif", ".inputs c d e r\n.outputs q\n.subckt $_SDFFE_PP0P_ C=c D=d E=e R=r Q=q\n.end");
  expect(Object.keys(prepareDesign(read).registers[0])).not.toContain("enable");
  expect(prepareDesign(read).logic.outputs).toHaveLength(3);
});

test.each(["SDFFE_PN1N", "SDFFCE_PN0P", "SDFF_PP1", "DFFE_NN", "DFFE_PN1N"])(
  "a device keeps the controls of $_%s_ if enough registers share them, active high and under the enable",
  async (type) => {
    for (const count of [3, 4]) {
      const pins = `${/E_/.test(type) ? " E=e" : ""}${/[01]/.test(type) ? " R=r" : ""}`;
      const bits = Array.from({ length: count }, (_, bit) => bit);
      const cells = bits.map(
        (bit) => `.inputs d${bit}\n.outputs q${bit}\n.subckt $_${type}_ C=c D=d${bit} Q=q${bit}${pins}\n`,
      );
      const text = `.inputs c e r\n${cells.join("")}.end`;
      const read = await readText("m.blif", text);
      const mapped = await readMappedDesign(saved("m.blif", text), { ...QUIET, keepControls: true });
      for (const design of [prepareDesign(read, { keepControls: true }), asGates(mapped)]) {
        expect(compareBehaviour(read, design, { steps: 32, seed: 1 })).toBeUndefined();
        for (const { enable, reset, clear, preset } of design.registers) {
          expect(Boolean(enable ?? reset)).toBe(count === 4);
          for (const control of [enable, reset, clear, preset]) expect(control?.activeHigh).not.toBe(false);
          if (enable && reset) expect(reset.needsEnable).toBe(true);
        }
      }
    }
  },
);

test.each([
  ["d", [expect.stringMatching(/new input, "clk_1", and not on the unused input "clk"/)]],
  ["clk", []],
])("a clock that is added is named if a clock-like input is unused: latching %s", async (data, wanted) => {
  const text = `.inputs clk d\n.outputs q\n.latch ${data} q 0\n.end`;
  const [gates, luts] = [[], []];
  prepareDesign(await readText("m.blif", text), { warn: (message) => gates.push(message) });
  await readMappedDesign(saved("m.blif", text), { warn: (message) => luts.push(message) });
  expect([gates, luts]).toEqual([wanted, wanted]);
});
