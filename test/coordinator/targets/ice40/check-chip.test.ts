import { expect, test } from "vitest";
import { implement } from "../../../../coordinator/implement.js";
import { Monitor } from "../../../../coordinator/monitor.js";
import { checkChip } from "../../../../coordinator/targets/ice40/check-chip.js";
import { ONE, OPEN } from "../../../../coordinator/targets/ice40/chip.js";
import { configure } from "../../../../coordinator/targets/ice40/configure.js";
import { ICE40_HX8K } from "../../../../coordinator/targets/ice40/device.js";
import { readMappedDesign } from "../../../../shared/formats/read.js";
import { QUIET, saved } from "../../../support/netlists.js";

/** An accumulator with an enable, whose ripple of plain LUTs should be found as a chain. */
function accumulator(width) {
  const bits = Array.from({ length: width }, (_, n) => [
    `.inputs d${n}\n.outputs q${n}\n.subckt $_DFFE_PP_ C=clk E=e D=s${n} Q=q${n}`,
    `.names d${n} q${n} c${n} s${n}\n100 1\n010 1\n001 1\n111 1`,
    `.names d${n} q${n} c${n} c${n + 1}\n11- 1\n1-1 1\n-11 1`,
  ]);
  return [".model m\n.inputs clk e c0", ...bits.flat(), ".end\n"].join("\n");
}

test("it accepts a sound chip, and refuses each kind of fault", async () => {
  const mapped = await readMappedDesign(saved("m.blif", accumulator(12)), { ...QUIET, keepControls: true });
  const options = { arch: ICE40_HX8K, seed: 1, effort: "fast", physical: [] };
  const { derived } = await implement(mapped, options, new Monitor());
  const check = (spoil) => () => {
    const chip = configure(derived.circuit.netlist, derived.circuit.placement, ICE40_HX8K);
    const chain = chip.cells.filter((cell) => cell.carry);
    expect(chain).toHaveLength(12);
    spoil(chip, chain);
    checkChip(chip, ICE40_HX8K);
  };
  const faults = [
    [(_, chain) => Object.assign(chain[3], { x: 8 }), /has no logic cell/],
    [(_, chain) => Object.assign(chain[3], { z: 4 }), /used twice/],
    [(chip) => Object.assign(chip.outputs[0], { pin: chip.inputs[0].pin }), /pin \w+ is used twice/],
    [(_, chain) => Object.assign(chain[3].flipFlop, { enable: OPEN }), /differ in their controls/],
    [(chip) => chip.clocks.pop(), /no global network/],
    [(_, chain) => chain.map((cell) => cell.inputs.fill(ONE)), /needs 33 inputs/],
    [(_, chain) => [3, 4].map((z) => Object.assign(chain[z], { z: 7 - z })), /chain is broken/],
    [(chip, chain) => Object.assign(chip.outputs[0], { wire: chain[3].carry.to }), /read from outside/],
  ];
  check(() => {})();
  for (const [spoil, message] of faults) expect(check(spoil)).toThrow(message);
});
