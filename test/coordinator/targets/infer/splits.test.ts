import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compareWithSource } from "../../../../bench/simulate/compare.js";
import { compileVerilog, expectAsSource } from "../../../support/hard-blocks.js";

const MAP = ["--stop-after", "map", "--engines", "none"];
const TYPES = ["adder", "multiply", "single_port_ram", "dual_port_ram"];

const arithmetic = (sign, a, b, y, formula) =>
  `module m (input clk, input ${sign} [${a - 1}:0] a, c, input ${sign} [${b - 1}:0] b, output ${sign} [${y - 1}:0] y);
     assign y = ${formula}; endmodule`;

/** Only eight addresses are used, so that reads meet writes, and they lie far apart. */
function memory(bits, width, body, start = "") {
  const spread = (few) => `{${few}[2], {${bits - 2}{${few}[1]}}, ${few}[0]}`;
  return `module m (input clk, we, we2, re, input [2:0] x, z, input [${width - 1}:0] d, d2, output reg [${width - 1}:0] q, q2);
    wire [${bits - 1}:0] a = ${spread("x")}, b = ${spread("z")};
    reg [${width - 1}:0] words [0:${2 ** bits - 1}]; ${start}
    always @(posedge clk) begin ${body} end endmodule`;
}

const instance = (ports, cell) => `module m (input clk, ${ports}); ${cell} endmodule`;
const SINGLE = (bits, width, we = "we") =>
  instance(
    `input we, input [1:0] x, input [${width - 1}:0] d, output [${width - 1}:0] q`,
    `wire [${bits - 1}:0] a = {x[1], {${bits - 1}{x[0]}}};
     single_port_ram #(.ADDR_WIDTH(${bits}), .DATA_WIDTH(${width})) ram (.clk(clk), .addr(a), .data(d), .we(${we}), .out(q));`,
  );
const DUAL = (second) =>
  instance(
    "input we, input [2:0] a, b, input [39:0] d, e, output [39:0] q, r",
    `dual_port_ram #(3, 40) ram (.clk(clk), .addr1(a), .addr2(${second}), .data1(d), .data2(e), .we1(we), .we2(!we), .out1(q), .out2(r));`,
  );
const MULTIPLY = instance("input [39:0] a, b, output [79:0] y", "multiply #(40) it (.a(a), .b(b), .out(y));");
const ADDER = instance("input [3:0] a, b, input c, output [4:0] y", "adder #(4) it (a, b, c, y[4], y[3:0]);");

const some = expect.toSatisfy((count) => count > 0);

/** Each with the cells that it must have. Any other type must be absent, unless it is `null`. */
const CASES = {
  "a narrow sum in LUTs": [arithmetic("", 3, 3, 4, "a + b"), {}],
  "a wide sum on a chain": [arithmetic("", 48, 48, 49, "a + b"), { adder: some }],
  "a signed difference": [arithmetic("signed", 20, 12, 24, "a - b"), { adder: some }],
  "a negation": [arithmetic("signed", 24, 2, 25, "-a"), { adder: some }],
  "a sum of several terms": [arithmetic("signed", 16, 9, 20, "a + b - c + (a <<< 2) - 77"), { adder: some }],
  "a chain taller than the grid": [arithmetic("", 150, 150, 151, "a + b"), { adder: some }, ["--grid", "7x7"]],
  "a small product in LUTs": [arithmetic("", 3, 3, 6, "a * b"), {}],
  "a product in one multiplier": [arithmetic("", 17, 16, 33, "a * b"), { multiply: 1 }],
  "a product in four": [arithmetic("", 60, 60, 120, "a * b"), { multiply: 4, adder: some }],
  "the low half of a product": [arithmetic("", 64, 64, 64, "a * b"), { multiply: 3, adder: some }],
  "a signed product": [arithmetic("signed", 18, 18, 36, "a * b"), { multiply: 1, adder: null }],
  "a wide signed product": [arithmetic("signed", 40, 37, 77, "a * b"), { multiply: some, adder: some }],
  "a product by a constant": [arithmetic("signed", 16, 2, 24, "a * -23"), { adder: some }],
  "a single-port memory": [memory(8, 8, "if (we) words[a] <= d; q <= words[a]; q2 <= d2;"), { single_port_ram: 8 }],
  "a wide one": [memory(6, 100, "if (we) words[a] <= d; q <= words[a]; q2 <= d2;"), { single_port_ram: 100 }],
  "a deep one": [memory(16, 2, "if (we) words[a] <= d; q <= words[a]; q2 <= d2;"), { single_port_ram: some }],
  "one that reads what it writes": [
    memory(8, 8, "if (we) words[a] <= d; q <= we ? d : words[a]; q2 <= d2;"),
    { single_port_ram: 8 },
  ],
  "one with a read enable": [
    memory(8, 8, "if (we) words[a] <= d; if (re) q <= words[b]; q2 <= d2;"),
    { dual_port_ram: 8 },
  ],
  "one with two read ports": [
    memory(8, 8, "if (we) words[a] <= d; q <= words[b]; q2 <= words[a ^ b];"),
    { dual_port_ram: 16 },
  ],
  "one with byte enables": [
    memory(8, 16, "if (we) words[a][7:0] <= d[7:0]; if (we2) words[a][15:8] <= d[15:8]; q <= words[a]; q2 <= d2;"),
    { single_port_ram: 16 },
  ],
  "a tiny memory in registers": [memory(3, 1, "if (we) words[a] <= d; q <= words[a]; q2 <= d2;"), {}],
  "a memory with initial contents": [
    memory(
      5,
      8,
      "if (we & we2) words[a] <= d; q <= words[b]; q2 <= d2;",
      "integer i; initial for (i = 0; i < 32; i = i + 1) words[i] = 37 * i + 5;",
    ),
    {},
  ],
  "an instance in banks": [SINGLE(17, 2), { single_port_ram: 8 }],
  "a dual-port instance": [DUAL("b"), { dual_port_ram: 40 }],
  "one whose ports share an address": [DUAL("a"), { single_port_ram: 40 }],
  "a wide multiply": [MULTIPLY, { multiply: some, adder: some }],
  "an adder": [ADDER, { adder: some }],
  "a RAM where there is none": [DUAL("b"), {}, ["--arch", "k6n10"]],
  "a multiply where there is none": [
    MULTIPLY.replaceAll(/39|40|79/g, (it) => ({ 39: 7, 40: 8, 79: 15 })[it]),
    {},
    ["--arch", "k6n10"],
  ],
  "an adder where there is none": [ADDER, {}, ["--arch", "k6n10"]],
};

test.each(Object.keys(CASES))("%s behaves as its Verilog", async (name) => {
  const [text, wanted, flags = []] = CASES[name];
  const build = await compileVerilog(text, [...MAP, ...flags]);
  for (const type of TYPES) if (wanted[type] !== null) expect(build.cells(type), type).toEqual(wanted[type] ?? 0);
  await expectAsSource(build);
});

test("an instantiated RAM stays one, though nothing writes it", async () => {
  expect((await compileVerilog(SINGLE(9, 4, "1'b0"), MAP)).cells("single_port_ram")).toBe(4);
});

test("the comparison sees a wrong pin", async () => {
  const { source, netlist } = await compileVerilog(arithmetic("", 17, 16, 33, "a * b"), MAP);
  writeFileSync(netlist, readFileSync(netlist, "utf8").replace("=a[3] ", "=a[4] "));
  expect((await compareWithSource(source, netlist, { cycles: 50 })).difference).toBeDefined();
});
