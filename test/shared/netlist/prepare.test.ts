import { expect, test } from "vitest";
import { prepareDesign } from "../../../shared/netlist/prepare.js";
import { readText } from "../../support/netlists.js";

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

test("enables and synchronous resets are lowered unless they are to be kept", async () => {
  const read = await readText("m.blif", ".inputs c d e r\n.outputs q\n.subckt $_SDFFE_PP0P_ C=c D=d E=e R=r Q=q\n.end");
  expect(Object.keys(prepareDesign(read).registers[0])).not.toContain("enable");
  expect(prepareDesign(read).logic.outputs).toHaveLength(3);
  expect(prepareDesign(read, { keepControls: true }).registers[0]).toMatchObject({ enable: {}, reset: { value: 0 } });
});
