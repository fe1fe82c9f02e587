import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readDesign } from "../../../shared/formats/read.js";
import { writeVerilog } from "../../../shared/formats/verilog/writer.js";
import { SequentialSimulator } from "../../../shared/logic/simulation/sequential-simulator.js";
import { parlut, scratchFolder } from "../../support/cli.js";
import { expectFunction, mapDesign, QUIET, readText, refusal, saved } from "../../support/netlists.js";

const SOC = ["soc", "cpu", "memory", "devices"].map((name) => `examples/soc/${name}.v`);

/** What the example sends on its serial line in its first cycles. */
function printed(design, cyclesPerBit) {
  const simulator = new SequentialSimulator(design);
  const clock = design.inputs.find((port) => port.name === "clk").source;
  const line = design.outputs.find((port) => port.name === "tx").sink;
  let levels = "";
  for (let step = 0; step < 2 * 2600; step++) {
    simulator.drive(clock, 0, step & 1);
    simulator.settle();
    if (step & 1) levels += simulator.read(line, 0) & 1;
  }
  const frames = levels.match(new RegExp(`0.{${10 * cyclesPerBit - 1}}`, "g"));
  const byteOf = (frame) =>
    [0, 1, 2, 3, 4, 5, 6, 7].reduce((sum, bit) => sum | (frame[(bit + 1) * cyclesPerBit] << bit), 0);
  return String.fromCharCode(...frames.map(byteOf));
}

test("the example prints primes: from its BLIF, from its Verilog, and once mapped and read back by Yosys", async () => {
  const primes = /^0002\n0003\n0005\n0007\n/;
  expect(printed(await readDesign(["examples/soc.blif"], QUIET), 4)).toMatch(primes);
  const design = await readDesign(SOC, { ...QUIET, top: "soc", defines: ["CYCLES_PER_BIT=2"] });
  expect(printed(design, 2)).toMatch(primes);
  expect(printed(await readText("mapped.v", writeVerilog(mapDesign(design))), 2)).toMatch(primes);
});

/** A design whose file, folder and include folder have names that would break out of a script. */
function hostileProject() {
  const root = scratchFolder();
  const [folder, headers] = ['rtl"; exec -- touch broken; "', "-inc [1] #"].map((name) => join(root, name));
  for (const path of [folder, headers]) mkdirSync(path);
  saved("op.vh", '\ufeff`include "../shift.vh"\r\n`define OP ^\r\n', headers);
  saved("shift.vh", "`define SHIFT 1\n", root);
  saved("rom.hex", "2\n1\n", folder);
  const source = `\`include "op.vh"
    module m(input a, b, output y);
      reg [1:0] rom [0:1];
      initial $readmemh("rom.hex", rom);
      assign y = (rom[a] >> \`SHIFT) \`OP (b & \`FLAG);
    endmodule`;
  return { file: saved("a b;\n*.v", source, folder), headers };
}

test("includes, macros and memory files are found, whatever their paths", async () => {
  const { file, headers } = hostileProject();
  expectFunction(await readDesign([file], { ...QUIET, includes: [headers], defines: ["FLAG"] }), (a, b) => !a ^ b);
});

test("the WebAssembly Yosys serves where none is on the path", async () => {
  const { file, headers } = hostileProject();
  const wanted = saved("m.blif", ".inputs a b\n.outputs y\n.names a b y\n00 1\n11 1\n.end\n");
  const env = { PATH: scratchFolder() };
  expect(await parlut(["verify", file, wanted, "-I", headers, "-D", "FLAG=1'b1"], { env })).toMatchObject({
    status: 0,
  });
  const broken = await parlut(["verify", saved("bad.v", "module m;\nwire;\nendmodule"), wanted], { env });
  expect(broken).toMatchObject({ status: 2, stderr: expect.stringMatching(/bad\.v:2: syntax error/) });
});

test("a register with no initial value is not taken for a constant", async () => {
  const design = await readText("m.v", "module m(input c, output reg up); always @(posedge c) up <= 1; endmodule");
  expect(design.registers).toMatchObject([{ name: "up", initial: "unknown" }]);
});

test("SystemVerilog and black boxes", async () => {
  const source = `(* blackbox *) module dsp #(parameter W = 1, N = "") (input [1:0] a, output p); endmodule
    module m(input logic a, b, output logic y); dsp #(.W(2'd2), .N("x")) u(.a({a, b}), .p(y)); endmodule`;
  const { boxes } = await readText("m.sv", source);
  expect(boxes).toMatchObject([{ name: "u", type: "dsp", inputs: [{ pin: "a[0]" }, { pin: "a[1]" }] }]);
  expect(Object.fromEntries(boxes[0].parameters)).toEqual({ W: "10", N: '"x"' });
});

test.each([
  ["module m(input a);\nassign = a;\nendmodule", {}, /m\.v:2: syntax error/],
  ["module m(input a);\nnowhere u(a);\nendmodule", {}, /m\.v: .*nowhere/],
  ["module m(input a, output y);\n\nassign y = a ^ y;\nendmodule", {}, /m\.v:3: combinational loop/],
  ["module m(input a, b, output y);\nassign y = a & b;\nassign y = a | b;\nendmodule", {}, /m\.v:3: .*two drivers/],
  ["module m(input a, b, c, inout y);\nassign y = a ? b : c ? !b : 1'bz;\nendmodule", {}, /m\.v:1: .*no tri-state/],
  ['`include "m.v"\n', {}, /includes itself/],
  ['`include "gone.vh"\n', {}, /gone\.vh/],
  ["// nothing\n", {}, /m\.v: holds no design/],
  ["module m(input a); endmodule", { top: "other" }, /other/],
  ["module m(input a); endmodule", { top: "m; exec -- true" }, /not a module's name/],
  ["module m(input a); endmodule", { defines: ["A\nB"] }, /not a macro/],
])("refuses %j %j", async (text, options, message) => {
  expect(await refusal("m.v", text, options)).toMatch(message);
});

test("a z that cannot float its output is named in a warning, and one that can is not", async () => {
  const file = saved(
    "m.v",
    "module m(input a, b, x, output nested, plain, reader, inout io);\nassign nested = a ? x : b ? !x : 1'bz;\n" +
      "assign plain = a ? x : 1'bz;\nassign io = b ? x : 1'bz;\nassign reader = a ? io : x;\nendmodule\n",
  );
  const warnings = [];
  await readDesign([file], { warn: (message) => warnings.push(message) });
  expect(warnings.filter((message) => /inner z/.test(message))).toEqual([expect.stringMatching(/float "nested"\./)]);
});
