import { describe, expect, test } from "vitest";
import { areaOf } from "../../../coordinator/physical/area.js";
import { findBoundSets, split } from "../../../coordinator/physical/restructure/bound-sets.js";
import { Decomposer } from "../../../coordinator/physical/restructure/decompose.js";
import { restructure } from "../../../coordinator/physical/restructure/restructure.js";
import { Expander } from "../../../coordinator/physical/restructure/shannon.js";
import { K4N4, K6N10 } from "../../../shared/device/built-in.js";
import { valueAt } from "../../../shared/netlist/atoms/small-lut.js";
import { longestPathAnalyser } from "../../../shared/timing/analyser.js";
import { placedTiming, timed } from "../../../shared/timing/timed.js";
import { Random } from "../../../shared/util/random.js";
import { circuitOf, designFrom, expectSame, randomPipeline, XOR } from "../../support/sequential.js";

function wide(variables, value) {
  const inputs = Array.from({ length: variables }, (_, bit) => bit);
  const bits = (row) => inputs.map((bit) => (row >> bit) & 1);
  return { inputs, rows: new Uint8Array(1 << variables).map((_, row) => value(...bits(row))) };
}

/** Splits a function, and checks that the parts make it up again on every row. */
function expectSplit(whole, set) {
  const { luts, rest } = split(whole, set, [~0, ~1, ~2].slice(0, set.codeBits));
  const rebuilt = whole.rows.map((_, row) => {
    const gather = (names) => names.reduce((sum, name, pin) => sum | (read(name) << pin), 0);
    const read = (name) => (name < 0 ? valueAt(luts[~name], gather(luts[~name].fanins)) : (row >> name) & 1);
    return rest.rows[gather(rest.inputs)];
  });
  expect(rebuilt).toEqual(whole.rows);
  expect(rest.inputs.length).toBe(whole.inputs.length - set.saving);
  return luts;
}

describe("bound sets", () => {
  test("the paper's chart has two kinds of column over its first three inputs", () => {
    const selector = [0, 1, 1, 0, 1, 1, 1, 1];
    const columns = [
      [1, 0, 0, 1, 0, 1, 1, 0],
      [1, 1, 1, 1, 0, 0, 0, 0],
    ];
    const whole = wide(6, (a, b, c, d, e, f) => columns[selector[4 * a + 2 * b + c]][4 * d + 2 * e + f]);
    const sets = findBoundSets(whole.rows, 0b111, 4, 2);
    expect(sets).toEqual([{ bound: 0b111, shared: 0, codeBits: 1, saving: 2 }]);
    const [lut] = expectSplit(whole, sets[0]);
    expect([0, 4, 2, 6, 1, 5, 3, 7].map((row) => valueAt(lut, row))).toEqual(selector);
  });

  test("a 4:1 multiplexer fits two 4-LUTs, but only by sharing a select", () => {
    const whole = wide(6, (s0, s1, ...data) => data[2 * s1 + s0]);
    const sets = findBoundSets(whole.rows, 0b111111, 4, 2).filter(({ codeBits }) => codeBits === 1);
    expect(sets.map(({ bound, shared }) => [bound, shared]).sort((a, b) => a[0] - b[0])).toEqual([
      [0b001111, 0b10],
      [0b010111, 0b01],
      [0b101011, 0b01],
      [0b110011, 0b10],
    ]);
    for (const set of sets) expectSplit(whole, set);
  });

  test("the search finds just the sets that counting columns finds", () => {
    const random = new Random(1);
    for (let trial = 0; trial < 20; trial++) {
      const [inner, outer] = [random.bits(), random.bits()];
      const lut = (table, ...bits) => (table >> bits.reduce((row, bit) => 2 * row + bit)) & 1;
      const whole = wide(7, (a, b, c, d, e, f, g) => lut(outer, lut(inner, a, c, e, g), b, d, f, trial % 2 ? a : 0));
      const allowed = 127 & ~(1 << random.below(9));
      const wanted = [];
      for (let bound = 1; bound < 128; bound++) {
        const columns = new Map();
        for (const [row, value] of whole.rows.entries())
          columns.set(row & bound, `${columns.get(row & bound) ?? ""}${value}`);
        const [size, kinds] = [Math.log2(columns.size), new Set(columns.values()).size];
        if ((bound & ~allowed) === 0 && size > 1 && size <= 5 && kinds <= Math.min(8, 2 ** (size - 1)))
          wanted.push(bound);
      }
      const sets = findBoundSets(whole.rows, allowed, 5, 1);
      expect(sets.map(({ bound }) => bound).sort((a, b) => a - b)).toEqual(wanted);
      for (const set of sets) expectSplit(whole, set);
    }
  });
});

const TECHNIQUES = {
  shannon: () => ({ expander: new Expander() }),
  decompose: () => ({ decomposer: new Decomposer() }),
};

/** Restructures, proves and simulates. Returns the picoseconds saved and the LUTs and registers added. */
function improve(technique, design, sites, { arch = K4N4, spare = 100, passes = 3 } = {}) {
  const { circuit, before } = circuitOf(design, sites);
  const model = placedTiming(arch, longestPathAnalyser);
  const { period } = timed(circuit, model);
  const { luts, elements } = areaOf(circuit.netlist);
  const limit = { luts: luts + spare, elements: elements + 100 };
  restructure(circuit, model, { ...TECHNIQUES[technique](), limit, quota: 20, passes });
  const after = expectSame(before, circuit);
  expect(Math.max(...after.logic.faninCounts)).toBeLessThanOrEqual(arch.lutSize);
  return {
    saved: period - timed(circuit, model).period,
    luts: after.logic.lutCount() - luts,
    registers: after.registers.length - before.registers.length,
  };
}

describe("restructuring", () => {
  const inputs = [..."abcdefg", "clk"];
  const LEVEL = K4N4.delays.lut + K4N4.delays.feedback;
  const farA = { a: [11, 11] };
  const parity = { inner: [XOR, ..."abcd"], out: [XOR, "inner", ..."efg"] };

  test("decomposition moves a late input to the last LUT at no cost", () => {
    const design = designFrom({ inputs, outputs: ["out"], luts: parity });
    expect(improve("decompose", design, farA)).toMatchObject({ saved: LEVEL, luts: 0 });
  });

  test("decomposition duplicates a LUT that has another sink", () => {
    const design = designFrom({ inputs, outputs: ["inner", "out"], luts: parity });
    expect(improve("decompose", design, farA)).toMatchObject({ saved: LEVEL, luts: 1 });
    expect(improve("decompose", design, farA, { spare: 0 })).toMatchObject({ saved: 0, luts: 0 });
  });

  test("a register with sinks far apart is copied", () => {
    const luts = {
      near: [XOR, "q", "b"],
      far1: [XOR, "q", "c"],
      far2: [(...bits) => bits[0] & (bits[1] | bits[2] | bits[3]), "far1", ..."efg"],
    };
    const registers = { q: { data: "a" }, r: { data: "far2" } };
    const design = designFrom({ inputs, outputs: ["near", "r"], registers, luts });
    const there = Object.fromEntries(["far1", "far2", "r", ..."acefg"].map((name) => [name, [9, 9]]));
    const { saved, registers: added } = improve("decompose", design, there);
    expect(added).toBe(1);
    expect(saved).toBeGreaterThan(0);
  });

  const tangle =
    (table) =>
    (...bits) =>
      (table >> bits.reduce((row, bit) => 2 * row + bit)) & 1;
  const tangled = designFrom({
    inputs,
    outputs: ["out"],
    luts: { inner: [tangle(0x6b2d), ..."abcd"], out: [tangle(0x93c7), "inner", ..."efg"] },
  });

  test("Shannon expansion takes a late signal past two levels", () => {
    expect(improve("shannon", tangled, farA)).toMatchObject({ saved: LEVEL, luts: 3 });
  });

  test("Shannon expansion leaves logic alone whose side input has no slack for the multiplexer", () => {
    expect(improve("shannon", tangled, { ...farA, b: [11, 9] })).toMatchObject({ saved: 0, luts: 0 });
  });

  test("Shannon expansion lets two late signals choose, when their four cofactors come to two LUTs", () => {
    const luts = {
      inner: [(a, b, c, d) => a & (b ^ (c & d)), ..."abcd"],
      out: [(x, e, f) => x & e & f, "inner", "e", "f"],
    };
    const design = designFrom({ inputs, outputs: ["out"], luts });
    expect(improve("shannon", design, { ...farA, b: farA.a })).toMatchObject({ saved: LEVEL, luts: 1 });
  });

  test("Shannon expansion recovers area when the late signal controls a gate", () => {
    const luts = { inner: [(a, b, c, d) => a & (b ^ c ^ d), ..."abcd"], out: [XOR, "inner", "e", "f"] };
    const { saved, luts: added } = improve("shannon", designFrom({ inputs, outputs: ["out"], luts }), farA);
    expect(saved).toBe(LEVEL);
    expect(added).toBeLessThanOrEqual(1);
  });

  test("one pass speeds up two parallel chains, and not the later one twice", () => {
    const luts = {};
    const sides = (at) => [..."xyz"].map((name) => name + at);
    for (const start of "ag") {
      for (let at = 1; at <= 4; at++)
        luts[start + at] = [tangle(0x6b2d), at > 1 ? start + (at - 1) : start, ...sides(at)];
    }
    const design = designFrom({ inputs: [...inputs, ...[1, 2, 3, 4].flatMap(sides)], outputs: ["a4", "g4"], luts });
    const { saved } = improve("shannon", design, { a: [21, 21], g: [21, 20] }, { spare: 6, passes: 1 });
    expect(saved).toBeGreaterThanOrEqual(LEVEL);
  });

  test.each(Object.keys(TECHNIQUES))("%s keeps the function of random logic, and speeds it up", (technique) => {
    let saved = 0;
    for (let seed = 0; seed < 16; seed++) {
      const arch = seed % 2 ? K4N4 : K6N10;
      const random = new Random(seed);
      const sites = new Proxy({}, { get: () => [1 + random.below(10), 1 + random.below(10)] });
      saved += improve(technique, randomPipeline(seed, { width: 8, lutSize: arch.lutSize }), sites, { arch }).saved;
    }
    expect(saved).toBeGreaterThan(16 * 100);
  });
});
