import { join } from "node:path";
import { expect, test } from "vitest";
import { writeBlif } from "../../../shared/formats/blif/writer.js";
import { writeYosysJson } from "../../../shared/formats/json/writer.js";
import { readDesign, readMappedDesign } from "../../../shared/formats/read.js";
import { writeVerilog } from "../../../shared/formats/verilog/writer.js";
import { parlut, runProgram, scratchFolder } from "../../support/cli.js";
import { mapDesign, QUIET, readText, runYosys, saved } from "../../support/netlists.js";

const INPUTS = 8;

/** One of every gate, flip-flop and latch in Yosys's own list, but the one with no clock, each driving a bit of `y`. */
async function everyCell() {
  const { stdout } = await runProgram("yosys", ["-Q", "-T", "-p", "help -cells"]);
  const cells = [...stdout.matchAll(/^ +(\$_\w+_) +\((.*)\)/gm)].filter(([, type]) => type !== "$_FF_");
  expect(cells.length).toBeGreaterThan(140);
  const lines = cells.map(([, type, list], index) => {
    // The list leaves out the last input of these two.
    const pins = /[AO][AO]I4/.test(type) ? [..."ABCDY"] : list.split(", ");
    const nets = pins.map(
      (pin, at) => `${pin}=${at + 1 === pins.length ? `y[${index}]` : `i[${(at + index) % INPUTS}]`}`,
    );
    return `.subckt ${type} ${nets.join(" ")}`;
  });
  const bus = (name, width) => Array.from({ length: width }, (_, bit) => `${name}[${bit}]`).join(" ");
  const header = `.model cells\n.inputs ${bus("i", INPUTS)}\n.outputs ${bus("y", cells.length)}`;
  return { width: cells.length, text: `${header}\n${lines.join("\n")}\n.end\n` };
}

/** Flips one input a cycle, so that no data races its clock. */
const bench = (width) => `
module bench(input clock);
  reg [31:0] noise = 1;
  reg [${INPUTS - 1}:0] i = 0;
  wire [${width - 1}:0] wanted, found;
  always @(posedge clock) begin
    noise <= noise * 1664525 + 1013904223;
    i <= i ^ (1 << noise[31:29]);
  end
  gold gold(.i(i), .y(wanted));
  cells result(.i(i), .y(found));
  reg [7:0] age = 0;
  always @(posedge clock) if (age < 255) age <= age + 1;
  // Only once every register has been loaded is there no initial value to disagree on.
  always @(negedge clock) if (age == 255) assert(wanted === found);
endmodule`;

const PASSED = { status: 0, stdout: "", stderr: expect.not.stringMatching(/Assert|ERROR/) };
const READERS = { blif: "read_blif -wideports", json: "read_json", v: "read_verilog" };

function simulate(folder, extension) {
  // The simulator lacks the larger gates and the tri-state buffer, so those are replaced by Yosys's own models of them.
  const models = "techmap -map +/simcells.v t:$_AOI* t:$_OAI* t:$_*MUX* t:$_TBUF_";
  const load = `read_blif -wideports in.blif; rename cells gold; ${READERS[extension]} out.${extension}; ${models}`;
  const script = `${load}; read_verilog -formal bench.v; hierarchy -top bench; proc; sim -clock clock -n 700 -zinit`;
  return runProgram("yosys", ["-q", "-w", "async reset", "-p", script], { cwd: folder });
}

test.each([
  ["blif", writeBlif],
  ["json", writeYosysJson],
  ["v", writeVerilog],
])("every cell of Yosys, mapped and written as %s, behaves in Yosys as it did", async (extension, write) => {
  const folder = scratchFolder();
  const { width, text } = await everyCell();
  saved("bench.v", bench(width), folder);
  const design = mapDesign(await readDesign([saved("in.blif", text, folder)], QUIET));
  expect(design.registers.some((register) => register.enable || register.reset)).toBe(false);
  saved(`out.${extension}`, write(design), folder);
  expect(await simulate(folder, extension)).toEqual(PASSED);

  design.registers.find((register) => register.trigger === "falling").trigger = "rising";
  saved(`out.${extension}`, write(design), folder);
  expect((await simulate(folder, extension)).stderr).toMatch(/Assert.*failed/);
});

test("the same holds where a mapped netlist's controls become LUTs", async () => {
  const folder = scratchFolder();
  const { width, text } = await everyCell();
  const narrow = text.replace(/^\.subckt \$_MUX(?:8|16)_ .* Y=(\S+)$/gm, ".names $1");
  saved("bench.v", bench(width), folder);
  saved("out.blif", writeBlif(await readMappedDesign(saved("in.blif", narrow, folder), QUIET)), folder);
  expect(await simulate(folder, "blif")).toEqual(PASSED);
});

test("$_FF_ is a register on the global clock", async () => {
  const design = mapDesign(
    await readText("m.blif", ".inputs d\n.outputs q\n.subckt $_FF_ D=d Q=q\n.attr init 1\n.end\n"),
  );
  expect([...writeBlif(design)].join("")).toMatch(/^\.inputs d clk\n\.outputs q\n\.latch d q re clk 1$/m);
});

const TWO_WAY = `module pins(input enable, input [1:0] value, inout [2:0] io, output seen, output copy);
  assign io[1:0] = enable ? ~value : 2'bz;
  assign seen = ^io, copy = io[0];
endmodule`;

const TWO_WAY_BENCH = `module bench;
  reg enable = 1;
  wire [2:0] io = enable ? 3'b0zz : 3'b111;
  pins pins(.enable(enable), .value(2'b01), .io(io), .seen(seen), .copy(copy));
  initial repeat (2) begin #1 $write("%b %b %b;", io, seen, copy); enable = 0; end
endmodule`;

test("a two-way port drives its pin when enabled and reads it when not, through every format and the whole flow", async () => {
  const folder = scratchFolder();
  const run = (program, ...words) => runProgram(program, words, { cwd: folder });
  saved("bench.v", TWO_WAY_BENCH, folder);
  const flags = ["-o", folder, "--emit", "verilog,json", "--jobs", 1, "--effort", "fast"];
  expect(await parlut(["compile", saved("pins.v", TWO_WAY), ...flags])).toMatchObject({ status: 0 });
  for (const extension of Object.keys(READERS)) {
    const again = mapDesign(await readDesign([join(folder, `final.${extension}`)], QUIET));
    const text = [...writeVerilog(again)].join("");
    expect(text).toContain("inout [2:0] io");
    await run("iverilog", "-o", "bench", "bench.v", saved("again.v", text));
    expect((await run("vvp", "bench")).stdout).toBe("010 1 0;111 1 1;");
  }
});

test("gated and derived clocks stay clocks", async () => {
  const folder = scratchFolder();
  const source = `module cells(input [7:0] i, output reg [2:0] y);
    always @(posedge i[0]) y[0] <= !y[0];
    always @(negedge y[0]) y[1] <= i[1] ^ y[1];
    wire gated = i[2] & i[3];
    always @(posedge gated) y[2] <= i[4];
  endmodule`;
  saved("in.v", source, folder);
  saved("bench.v", bench(3), folder);
  await runYosys("read_verilog in.v; proc; techmap; write_blif in.blif", folder);
  saved("out.v", writeVerilog(mapDesign(await readDesign([join(folder, "in.v")], QUIET))), folder);
  expect(await simulate(folder, "v")).toEqual(PASSED);
});

test("a black box's pins are as wide as each instance's parameters make them", async () => {
  const text = `(* blackbox *) module b #(parameter W = 1) (input c, input [W-1:0] d, output [W-1:0] q); endmodule
    module m(input c, input [2:0] d, output [3:0] q); b #(3) u(c, d, q[2:0]); b v(c, d[0], q[3]); endmodule`;
  const pins = (await readText("m.v", text)).boxes.map((box) =>
    [...box.inputs, ...box.outputs].map(({ pin }) => pin).join(),
  );
  expect(pins).toEqual(["c,d[0],d[1],d[2],q[0],q[1],q[2]", "c,d[0],q[0]"]);
});
