import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ICE40_RECIPE } from "../../../coordinator/targets/ice40/recipe.js";
import { readDesign } from "../../../shared/formats/read.js";
import { parlut, scratchFolder } from "../../support/cli.js";
import { expectFunction, QUIET, readText, refusal, saved } from "../../support/netlists.js";

const ICE40 = { recipe: ICE40_RECIPE };
const numberOf = (bits) => bits.reduce((sum, bit, at) => sum + (bit << at), 0);
const bitsOf = (value, width) => Array.from({ length: width }, (_, at) => (value >> at) & 1);

test("the top is the first module with a body that nothing instantiates, and the others are named", async () => {
  const source = `(* blackbox *) module box(input a); endmodule
    module stub(a); input a; endmodule
    module leaf(input a, output y); assign y = ~a; endmodule
    \`ifdef NEVER module hidden(input a, output y); mine u(a, y); endmodule \`endif
    module mine(input a, output y); /* spare u(a, y); */ assign y = a; endmodule
    module spare(input a, output y); leaf u(a, y); endmodule`;
  const { name, warnings } = await readText("m.v", source);
  expect(name).toBe("mine");
  expect(warnings).toEqual([expect.stringMatching(/m\.v:5: taking "mine" as the top, not "spare";/)]);
  const marked = await readText("m.v", source.replace("module spare", "(* top *) module spare"));
  expect(marked).toMatchObject({ name: "spare", warnings: [] });
});

test("packages, interfaces and recursion that ends are elaborated", async () => {
  const source = `package sizes; localparam N = 4; typedef logic [3:0] nibble; endpackage
    interface link; logic v; modport source(output v); endinterface
    module tree #(parameter N = 0) (input [N-1:0] a, output y);
      if (N == 1) assign y = a;
      else begin wire rest; tree #(N - 1) u(a[N-2:0], rest); assign y = rest ^ a[N-1]; end
    endmodule
    module drive(input a, link.source l); assign l.v = !a; endmodule
    module m(input sizes::nibble a, output y);
      wire odd; link l(); tree #(sizes::N) u(a, odd); drive d(.a(odd), .l(l)); assign y = l.v;
    endmodule`;
  expectFunction(await readText("m.sv", source), (a, b, c, d) => !(a ^ b ^ c ^ d));
});

const doubling = Array.from(
  { length: 30 },
  (_, at) => `module m${at}(input a, output y); wire t; m${at + 1} u(a, t), v(t, y); endmodule\n`,
).join("");
const memory = (bits, read) => `module m(input c, input [${bits - 1}:0] a, b, input [7:0] d, output reg [7:0] q);
  reg [7:0] store [0:(1 << ${bits}) - 1]; always @(posedge c) store[a] <= d; always @(${read}) q = store[b]; endmodule`;

test.each([
  ["itself", "\nmodule t(input a, output y); t u(a, y); endmodule", {}, /m\.v:2: module "t" contains itself/],
  ["a ring", "module s(input a); t u(a); endmodule module t(input a); s u(a); endmodule", {}, /contains itself/],
  ["endless parameters", "module t #(parameter N = 0) (input a); t #(N + 1) u(a); endmodule", {}, /contains itself/],
  [
    "2^30 instances",
    `${doubling}module m30(input a, output y); assign y = !a; endmodule`,
    {},
    /m\.v:1: .*limit.* instances/,
  ],
  ["a vast memory", memory(26, "posedge c"), {}, /m\.v:2: memory "store" has 536,870,912 bits/],
  ["a large memory with no RAM", memory(20, "posedge c"), {}, /m\.v:2: memory "store" .* no RAM/],
  ["a memory that fits no RAM", memory(13, "*"), ICE40, /m\.v:2: memory "store" has 65,536 bits.* no RAM/],
  [
    "a missing INIT_FILE",
    'module m(output [15:0] q);\nSB_RAM40_4K #(.INIT_FILE("gone.hex")) r(.RDATA(q)); endmodule',
    ICE40,
    /m\.v:2: cannot find "gone\.hex"/,
  ],
])("refuses %s at once", async (_, text, options, message) => {
  expect(await refusal("m.v", text, options)).toMatch(message);
});

/** Files in two folders, named through a parameter, a joined string and a macro. A fill comes first, and a patch last. */
function scatteredProject() {
  const [own, library] = [scratchFolder(), scratchFolder()];
  mkdirSync(join(own, "data"));
  saved("data/t.hex", "1 2 3\n", own);
  saved("depth.vh", "`define LAST 3\n", own);
  const rom = `\`define HEADER(name) \`"name.vh\`"
    \`include \`HEADER(depth)
    module rom #(parameter NAME = "none") (input [1:0] a, output [2:0] q);
      reg [2:0] m [0:\`LAST]; integer i;
      initial begin for (i = 0; i < 4; i = i + 1) m[i] = 7; $readmemh({"data/", NAME, ".hex"}, m); m[1] = 4; end
      assign q = m[a];
    endmodule`;
  const top = 'module m(input [1:0] a, output [2:0] q); rom #(.NAME("t")) u(a, q); endmodule';
  return [saved("rom.v", rom, library), saved("top.v", top, own)];
}

test("files are found by computed names, and a memory's contents are set in the source's order", async () => {
  expectFunction(await readDesign(scatteredProject(), QUIET), (...a) => bitsOf([1, 4, 3, 7][numberOf(a)], 3));
});

test("the WebAssembly Yosys does the same", async () => {
  const wanted = ".inputs a[0] a[1]\n.outputs q[0] q[1] q[2]\n.names a[0] a[1] q[0]\n10 0\n";
  const file = saved("m.blif", `${wanted}.names a[1] q[1]\n1 1\n.names a[0] q[2]\n1 1\n.end\n`);
  const [rom, top] = scatteredProject();
  const both = saved("both.v", `\`include "${rom}"\n\`include "top.v"\n`, dirname(top));
  const run = await parlut(["verify", both, file], { env: { PATH: scratchFolder() } });
  expect(run).toMatchObject({ status: 0 });
});

test("an iCE40 RAM holds its INIT_FILE", async () => {
  const folder = scratchFolder();
  saved("t.hex", "8001\n", folder);
  const source = 'module m(output [15:0] q); SB_RAM40_4K #(.INIT_FILE("t.hex")) r(.RDATA(q)); endmodule';
  const { boxes } = await readDesign([saved("m.v", source, folder)], { ...QUIET, ...ICE40 });
  expect(boxes[0].parameters.get("INIT_0")).toMatch(/1000000000000001$/);
});

test("on an iCE40, flags with no initial value are not taken for the one value that is written", async () => {
  const source = `module m(input c, input [1:0] a, b, output y);
    reg seen [0:3]; always @(posedge c) seen[a] <= 1; assign y = seen[b]; endmodule`;
  expect((await readText("m.v", source, ICE40)).registers).toHaveLength(4);
});

test("a memory's depth need not be a power of two, but the user's own undriven net is named", async () => {
  const source = `module m(input c, input [3:0] a, output y, z);
    reg t [0:9]; wire open; always @(posedge c) t[a] <= !y; assign y = t[a], z = open & c; endmodule`;
  expect((await readText("m.v", source)).warnings).toEqual([expect.stringMatching(/1 net has no driver.*"open"/)]);
});

test("division and remainder by constants, signed and not, are those of arithmetic", async () => {
  const divisors = [1, 2, 3, 8, 10, 31, 32, 63, 100, -1, -4, -7, -32];
  const words = divisors.flatMap((by) => [`s / ${by}`, `s % ${by}`, `a / ${Math.abs(by)}`, `a % ${Math.abs(by)}`]);
  const source = `module m(input [5:0] a, output [${8 * words.length - 1}:0] y); wire signed [5:0] s = a;
    ${words.map((word, at) => `assign y[${8 * at} +: 8] = ${word};`).join("\n")} endmodule`;
  expectFunction(await readText("m.v", source), (...bits) => {
    const [a, s] = [numberOf(bits), (numberOf(bits) << 26) >> 26];
    const results = divisors.flatMap((by) => [s / by, s % by, a / Math.abs(by), a % Math.abs(by)]);
    return results.flatMap((value) => bitsOf(Math.trunc(value), 8));
  });
});

test("a divider grows with its divisor's value, and a power of two needs none", async () => {
  const gatesFor = async (by) =>
    (await readText("m.v", `module m(input [31:0] a, output [31:0] y); assign y = a / ${by}; endmodule`)).logic
      .andCount;
  expect(await gatesFor(8)).toBe(0);
  expect(await gatesFor(10)).toBeLessThan(32 * 40);
});

test("a z floats its output from a process and beside other bits, and an x does not", async () => {
  const source = `module m(input e, a, output reg p, output [2:0] v, output w);
      always @* if (e) p = a; else p = 1'bz;
      assign v[2:1] = e ? {a, !a} : 2'bzz, v[0] = 1'bx, w = e ? a : 1'bx;
    endmodule`;
  expect((await readText("m.v", source)).boxes.map(({ type }) => type)).toEqual(new Array(3).fill("$_TBUF_"));
});

const NOTHING_NAMED = { registers: [], nets: [], untouchable: [] };
const triple = (attribute, onInstance = "") => `module copy(input c, d, output q);
    ${attribute} reg r = 0; always @(posedge c) r <= d; assign q = r; endmodule
  module m(input c, d, output [2:0] q); ${onInstance} copy a(c, d, q[0]), b(c, d, q[1]), e(c, d, q[2]); endmodule`;

test.each([
  ["(* keep *)", "", NOTHING_NAMED, 3],
  ['(* DONT_TOUCH = "TRUE" *)', "", NOTHING_NAMED, 3],
  ["(* syn_preserve = 1 *)", "", NOTHING_NAMED, 3],
  ["", '(* keep_hierarchy = "yes" *)', NOTHING_NAMED, 3],
  ["", "", { ...NOTHING_NAMED, registers: ["*/r_reg"] }, 3],
  ["", "", { ...NOTHING_NAMED, untouchable: ["a", "b", "e"] }, 3],
  ["", "", { ...NOTHING_NAMED, registers: ['x"; exec -- false\n#'] }, 1],
  ['(* keep = "false" *)', "", NOTHING_NAMED, 1],
  ["", "", NOTHING_NAMED, 1],
])("copies of a register with %j %j %j", async (attribute, onInstance, named, count) => {
  const { registers, warnings } = await readText("m.v", triple(attribute, onInstance), { named });
  expect(registers).toHaveLength(count);
  expect(warnings).toEqual([]);
});

test.each([
  ["", "(* keep *)", [], 0, 16],
  ["(* keep_hierarchy *)", "", [], 1, 0],
  ["", "", ["r_reg[*]"], 1, 0],
])("a RAM's read register with %j %j %j", async (onModule, onRegister, names, rams, kept) => {
  const source = `${onModule} module m(input c, e, input [7:0] a, output [15:0] q);
    reg [15:0] t [0:255]; ${onRegister} reg [15:0] r; integer i;
    initial for (i = 0; i < 256; i = i + 1) t[i] = i * 40503 + (i >> 3);
    always @(posedge c) if (e) r <= t[a]; assign q = r; endmodule`;
  const named = { ...NOTHING_NAMED, registers: names };
  const { boxes, registers, warnings } = await readText("m.v", source, { ...ICE40, named });
  expect(boxes.filter(({ type }) => type === "SB_RAM40_4K")).toHaveLength(rams);
  expect(registers).toHaveLength(kept);
  expect(warnings).toEqual([]);
});

test.each([
  ["reg r = 0 /* synthesis preserve */;", 3],
  ["reg [0:0] other, r = {1'b0}; // synthesis syn_preserve = 1\n", 3],
  ["reg other /* synthesis preserve */, r = 0;", 1],
  ["reg r = 0 /* synthesis syn_preserve = 0 */;", 1],
])("a comment can keep a register: %j", async (declaration, count) => {
  const source = triple("").replace("reg r = 0;", declaration);
  expect((await readText("m.v", source, { named: NOTHING_NAMED })).registers).toHaveLength(count);
});

test("nothing is folded across a net that is kept or named", async () => {
  const source = `module m(input a, output y); (* syn_keep *) wire p = !a; wire q = !p, r = !q; assign y = !r; endmodule`;
  const { boxes } = await readText("m.v", source, { named: { ...NOTHING_NAMED, nets: ["r"] } });
  expect(boxes.map(({ outputs }) => outputs[0].name).sort()).toEqual(["p", "r"]);
  expect((await readText("m.v", source)).boxes).toEqual([]);
});
