import { describe, expect, test } from "vitest";
import { checkBehaviour } from "../../../coordinator/check/check-behaviour.js";
import { checkFinal } from "../../../coordinator/check/check-final.js";
import { checkTidied } from "../../../coordinator/check/check-tidied.js";
import { pushForward } from "../../../coordinator/physical/retime/push.js";
import { openEnable } from "../../../coordinator/physical/retime/register-class.js";
import { CheckError } from "../../../shared/errors.js";
import { atomsOf } from "../../../shared/netlist/atoms/from-design.js";
import { lutOf } from "../../../shared/netlist/atoms/small-lut.js";
import { designOf } from "../../../shared/netlist/atoms/to-design.js";
import { AND, circuitOf, designFrom, NOT, XOR } from "../../support/sequential.js";

const NAND = (a, b) => 1 - (a & b);

function sample(a = {}, b = a) {
  return designFrom({
    inputs: ["clk", "clk2", "rst", "x", "y"],
    outputs: ["out", "pass"],
    registers: { a: { data: "x", ...a }, b: { data: "y", ...b } },
    luts: { gate: [NAND, "a", "b"], out: [XOR, "gate", "x"], pass: [AND, "x", "y"] },
  });
}

/** The sample after `edit`, by default a forward move, with all that the checker takes. */
function edited(design = sample(), edit = (circuit, atom) => pushForward(circuit, atom("gate"))) {
  const { circuit, before, atom } = circuitOf(design);
  edit(circuit, atom);
  const after = designOf(circuit.netlist);
  const derivation = circuit.derivation(after);
  return {
    before,
    final: after.design,
    steps: derivation.steps,
    check: () => checkFinal(before, after.design, derivation),
  };
}

describe("the final netlist", () => {
  test("passes when it is right", () => {
    const { before, final, check } = edited();
    expect(final.registers).toMatchObject([{ initial: 1 }]);
    check();
    checkBehaviour(before, final, 1);
  });

  test("is refused with one wrong bit in any LUT, by the proof and by simulation", () => {
    for (let lut = 0; lut < 3; lut++) {
      const { before, final, check } = edited();
      final.logic.truths[2 * (final.logic.inputCount + lut)] ^= 0x11111111;
      final.logic.truths[2 * (final.logic.inputCount + lut) + 1] ^= 0x11111111;
      expect(check).toThrow(/LUT .* has a wrong function/);
      expect(() => checkBehaviour(before, final, 1)).toThrow(CheckError);
    }
  });

  test("is refused with a wrong initial value, by the proof and by simulation", () => {
    const { before, final, steps, check } = edited();
    final.registers[0].initial = 0;
    expect(check).toThrow(/register gate_reg has a wrong initial value/);
    expect(() => checkBehaviour(before, final, 1)).toThrow(/differs from the mapped one at out, in step 0/);
    steps.find((step) => step.kind === "register").storage.initial = 0;
    expect(check).toThrow(/retiming gave a register a wrong initial value/);
  });

  test.each([
    ["a register on another edge", (final) => Object.assign(final.registers[0], { trigger: "falling" }), /wrong input/],
    ["a register on other data", (final) => Object.assign(final.registers[0], { data: 1 }), /wrong input/],
    ["a missing register", (final) => final.registers.pop(), /no driver/],
    ["an output on another net", (final) => Object.assign(final.outputs[0], { sink: 1 }), /output out carries/],
    ["ports in another order", (final) => final.inputs.reverse(), /port clk has lost/],
  ])("is refused with %s", (_, damage, message) => {
    const { final, check } = edited();
    damage(final);
    expect(check).toThrow(message);
  });

  test("is refused when a reset's driver was replaced, even by an equal one", () => {
    const design = designFrom({
      inputs: ["clk", "x"],
      outputs: ["q"],
      registers: { source: { data: "x" }, q: { data: "x", clear: "source" } },
    });
    const { check } = edited(design, (circuit, atom) =>
      circuit.replace(atom("source"), circuit.copy(atom("source"), 0)),
    );
    expect(check).toThrow(/in front of a clock or an asynchronous pin/);
  });
});

describe("a derivation", () => {
  test.each([
    ["two clocks", sample({}, { clock: "clk2" }), /clocks or controls differ/],
    ["two enables", sample({ enable: "rst" }, {}), /clocks or controls differ/],
    ["latches", sample({ trigger: "high" }), /moved a latch/],
  ])("is refused if it retimes across %s", (_, design, message) => {
    expect(edited(design).check).toThrow(message);
  });

  test("is refused with a wrong reset value", () => {
    const synchronous = edited(sample({ reset: { net: "rst", value: 0, needsEnable: false } }));
    synchronous.check();
    synchronous.steps.find((step) => step.kind === "register").storage.reset.value = 0;
    expect(synchronous.check).toThrow(/wrong reset value/);

    const asynchronous = edited(sample({ clear: "rst" }));
    asynchronous.check();
    const { storage } = asynchronous.steps.find((step) => step.kind === "register");
    Object.assign(storage, { clear: storage.preset, preset: undefined });
    expect(asynchronous.check).toThrow(/wrong asynchronous value/);
  });

  test("is refused if a move loses a register", () => {
    const { steps, check } = edited();
    const move = steps.find((step) => step.kind === "retime");
    move.before = move.after;
    expect(check).toThrow(/gained or lost a register/);
  });

  test("is refused if a rewrite changes a function, or if it has no rewrite for a change", () => {
    const rewriting = (flip, isClaimed) => (circuit, atom) => {
      const lut = lutOf(circuit.netlist, atom("gate"));
      const other = circuit.addLut({ ...lut, low: lut.low ^ flip, high: lut.high ^ flip }, 0);
      if (isClaimed) circuit.claimTwins(atom("gate"), other);
      circuit.replace(atom("gate"), other);
    };
    edited(sample(), rewriting(0, true)).check();
    expect(edited(sample(), rewriting(0x44444444, true)).check).toThrow(/changes a function/);
    expect(edited(sample(), rewriting(0, false)).check).toThrow(/LUT out has a wrong function or input/);
  });

  test("is refused if it merges different registers, defines a signal twice or opens an enable the wrong way round", () => {
    expect(edited(sample(), (circuit, atom) => circuit.claimTwins(atom("a"), atom("b"))).check).toThrow(/differ/);

    const twice = edited();
    twice.steps.push(twice.steps[0]);
    expect(twice.check).toThrow(/defined twice/);

    const opened = edited(sample({ enable: "rst" }), (circuit, atom) => openEnable(circuit, atom("a")));
    opened.check();
    opened.steps[0].low = 0xe4;
    expect(opened.check).toThrow(/opened enable changes/);
  });
});

describe("the netlist that is packed", () => {
  const untidy = () =>
    designFrom({
      inputs: ["clk", "x", "y"],
      outputs: ["out"],
      registers: { q: { data: "twice", initial: 1 }, unread: { data: "x" } },
      luts: {
        wire: [(a) => a, "x"],
        twice: [(a, b, c) => a & b & NOT(c), "x", "wire", "y"],
        out: [NOT, "q", "unread"],
      },
    });

  test("may lose buffers, repeated and idle fanins and unread registers", () => {
    const { design } = designOf(atomsOf(untidy()));
    expect([design.registers.length, design.logic.lutCount()]).toEqual([1, 2]);
    checkTidied(untidy(), design);
  });

  test.each([
    ["a LUT", ({ logic }) => logic.truths.fill(0x66666666), /changed a LUT/],
    ["an initial value", ({ registers }) => Object.assign(registers[0], { initial: 0 }), /changed register q/],
    ["a connection", ({ logic }) => logic.fanins.set([2, 1], 6 * logic.faninCounts.indexOf(2)), /changed a connection/],
  ])("may not change %s", (_, damage, message) => {
    const { design } = designOf(atomsOf(untidy()));
    damage(design);
    expect(() => checkTidied(untidy(), design)).toThrow(message);
  });
});
