import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeBlif } from "../../../shared/formats/blif/writer.js";
import { readDesign } from "../../../shared/formats/read.js";
import { randomAig, truthTable } from "../../support/circuits.js";
import { scratchFolder } from "../../support/cli.js";
import {
  expectFunction,
  mapDesign,
  QUIET,
  readText,
  refusal,
  runAbc,
  runYosys,
  saved,
} from "../../support/netlists.js";

const namesOf = (list) => list.map((item) => item.name);

test.each([1, 2, 3])("what ABC and Yosys write of random design %i reads as that design", async (seed) => {
  const logic = randomAig(seed, 7, 60, 5);
  const inputs = [..."abcdefg"].map((name, source) => ({ name, source }));
  const outputs = [..."vwxyz"].map((name, sink) => ({ name, sink }));
  const design = { name: "r", inputs, outputs, registers: [], boxes: [], logic, innerNames: new Map() };
  const folder = scratchFolder();
  saved("r.blif", writeBlif(mapDesign(design, 4)), folder);
  const fromAbc =
    "write_bench luts.bench; strash; write_aiger -s abc.aig; write_bench -l gates.bench; collapse; write_pla abc.pla";
  await runAbc(`read r.blif; ${fromAbc}`, folder);
  const gates = "techmap; abc -g gates,cmos4,MUX,NMUX; write_blif -icells cells.blif; write_json -aig cells.json";
  const covers = "design -reset; read_blif -sop r.blif; write_json sop.json; write_blif -icells -param sop.blif";
  await runYosys(
    `read_blif r.blif; write_json luts.json; ${gates}; aigmap; write_aiger -ascii -symbols y.aag; ${covers}`,
    folder,
  );
  for (const file of "luts.bench gates.bench abc.aig abc.pla luts.json cells.blif cells.json y.aag sop.json sop.blif".split(
    " ",
  )) {
    const copy = await readDesign([join(folder, file)], QUIET);
    const [ins, outs] = [namesOf(copy.inputs), namesOf(copy.outputs)];
    const table = truthTable(logic);
    const rowOf = (bits) => bits.reduce((row, bit, at) => row | (bit << "abcdefg".indexOf(ins[at])), 0);
    expect([...outs].sort(), file).toEqual([..."vwxyz"]);
    expectFunction(copy, (...bits) => outs.map((name) => table[rowOf(bits)]["vwxyz".indexOf(name)]));
  }
});

describe("AIGER", () => {
  test("resets, symbols and every section", async () => {
    const body =
      "2\n4 2\n6 5 1\n8 6 8\n20\n21\n3\n2\n4\n6\n8\n20 18 2\n18 4 7\ni0 data in\nl1 one\nb0 oops\nc\ni0 not a symbol\n";
    const design = await readText("a.aag", `aag 10 1 3 1 2 1 1 1 1\n${body}`);
    expect(namesOf(design.inputs)).toEqual(["data in"]);
    expect(design.registers.map(({ name, initial }) => `${name}=${initial}`)).toEqual([
      "lo0=0",
      "one=1",
      "lo2=unknown",
    ]);
    expect(namesOf(design.outputs)).toEqual(["po0", "oops", "constraint0", "justice0_0", "justice0_1", "fairness0"]);
    const [output, bad, constraint] = design.outputs.map(({ sink }) => design.logic.outputs[sink]);
    expect([bad ^ 1, constraint]).toEqual([output, 3]);
    expect(truthTable(design.logic).flatMap((row, at) => (row[design.outputs[0].sink] === "1" ? at : []))).toEqual([
      3, 11,
    ]);
  });

  test.each([
    ["aag 1 1 0 1\n", /:1: expected an AIGER header/],
    ["aig 999999999 999999999 0 0 0\n", /:1: .*limit/],
    ["aig 9000000 1 0 0 8999999\n\x02\x02", /cut short/],
    ["aig 2 1 0 1 1\n4\n\x05\x01", /out of range/],
    ["aig 1 1 0 1 0\n4\n", /:2: literal 4 is not defined/],
    ["aag 3 1 0 1 1\n2\n4\n4 2 6\n", /:4: literal 6 is not defined/],
    ["aag 3 1 0 1 2\n2\n4\n4 2 6\n6 4 2\n", /:5: .*loop/],
    ["aag 2 1 0 0 1\n2\n2 1 1\n", /:3: .*twice/],
    ["aag 2 1 1 0 0\n2\n4 2 2\n", /:3: a latch resets/],
    ["aag 2 1 0 1 0\n2\n2\n4 2 2\n", /:4: expected a symbol/],
  ])("refuses %j", async (text, message) => {
    expect(await refusal("a.aig", text)).toMatch(message);
  });
});

describe("BENCH", () => {
  test("gates of any width, in any case and order", async () => {
    const gates = ["and", "NAND", "Or", "NOR", "XOR", "XNOR", "MUX"];
    const lines = gates.map((gate) => `OUTPUT(${gate}_)\n${gate}_ = ${gate} ( a,b ,\n t)`);
    const design = await readText("g.bench", `INPUT(a)\ninput( b )\nINPUT(c)\n${lines.join("\n")}\nt=AND(c,vdd)`);
    expectFunction(design, (a, b, c) => [
      a & b & c,
      !(a & b & c),
      a | b | c,
      !(a | b | c),
      a ^ b ^ c,
      !(a ^ b ^ c),
      a ? b : c,
    ]);
  });

  test.each([
    "y = FOO(a)",
    "y = NOT(a, a)",
    "y = AND()",
    "y = AND(a",
    "y = AND(a,,a)",
    "y AND(a)",
    "a = DFF(y)",
    "y = OR(a,",
  ])("refuses %j", async (line) =>
    expect(await refusal("g.bench", `INPUT(a)\nOUTPUT(y)\n${line}\n`)).toMatch(/g\.bench:3: /),
  );
});

describe("PLA", () => {
  const table = "1- | 1~\n-1 0\n-\n00 -0\n.e\n";

  test("cubes may wrap, and the type says which set they give", async () => {
    const design = await readText("t.pla", `.i 2\n.o 2\n.ilb p q\n${table}`);
    expect([namesOf(design.inputs), namesOf(design.outputs)].join(";")).toBe("p,q;z0,z1");
    expectFunction(design, (p) => [p, 0]);
    expectFunction(await readText("t.pla", `.i 2\n.o 2\n.type r\n${table}`), (p, q) => [!q, p | q]);
    expectFunction(await readText("t.pla", `.i 2\n.o 2\n.type dr\n${table}`), (p, q) => [p && !q, p && !q]);
  });

  test.each([
    ["1 1\n11 1\n", /:3: the cube/],
    ["11 1\n1 1\n.e\n", /:4: the cube/],
    ["1a 1\n", /:3: the cube/],
    [".p 2\n11 1\n", /cut short/],
    [".ilb a\n", /:3: .ilb has 1 names, not 2/],
    [".mv 3 1 2 2\n", /:3: .mv is not supported/],
  ])("refuses %j", async (text, message) => {
    expect(await refusal("t.pla", `.i 2\n.o 1\n${text}`)).toMatch(message);
  });
});

describe("Yosys JSON", () => {
  const port = (direction, bits, more = "") => `{"direction": "${direction}", "bits": [${bits}]${more}}`;
  const module = (ports, cells = "") => `{"modules": {"m": {"ports": {${ports}},\n"cells": {${cells}}}}}`;

  test("ports keep their order and their indices", async () => {
    const ports = `"9": ${port("input", [2])}, "1": ${port("input", [3, 4], ', "offset": 4, "upto": 1')}`;
    const design = await readText(
      "j.json",
      module(`${ports}, "caf\\uFFFFFFC3\\uFFFFFFA9 \\u00e9": ${port("output", '4, "1"')}`),
    );
    expect(namesOf([...design.inputs, ...design.outputs])).toEqual(["9", "1[5]", "1[4]", "café é[0]", "café é[1]"]);
    expectFunction(design, (_a, _b, c) => [c, 1]);
  });

  test("word-level cells go through Yosys", async () => {
    const folder = scratchFolder();
    saved("a.v", "module a(input [1:0] p, q, output [2:0] s); assign s = p + q; endmodule", folder);
    await runYosys("read_verilog a.v; prep -top a; write_json a.json", folder);
    const design = await readDesign([join(folder, "a.json")], QUIET);
    expectFunction(design, (a, b, c, d) => [0, 1, 2].map((bit) => ((a + 2 * b + c + 2 * d) >> bit) & 1));
  });

  test.each([
    ['{"name": "a package"}', /not a netlist from Yosys/],
    ['{"modules": {\n"m": {', /:2: the file is cut short/],
    [`{"a": ${"[".repeat(1e6)}`, /cut short/],
    [module(`"a": ${port("input", "null")}`), /:1: .*found "null/],
    [module(`"a": ${port("sideways", [2])}`), /:1: .*direction/],
    [module("", '"c": {"type": "nowhere", "connections": {"A": [2]}}'), /:2: model "nowhere" is not defined/],
    [module(`"a": ${port("inout", [2])}`, '"c": {"type": "$_NOT_", "connections": {"A": ["0"], "Y": [2]}}'), /two-way/],
  ])("refuses broken file %#", async (text, message) => {
    expect(await refusal("j.json", text)).toMatch(message);
  });
});
