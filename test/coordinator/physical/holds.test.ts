import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ALL_REASONS } from "../../../coordinator/physical/holds/reasons.js";
import { heldAtoms } from "../../../coordinator/physical/holds/rules.js";
import { atomsOf } from "../../../shared/netlist/atoms/from-design.js";
import { parlut, scratchFolder } from "../../support/cli.js";
import { AND, designFrom, fileWith, NOT, XOR } from "../../support/sequential.js";

function reasonsIn(description) {
  const netlist = atomsOf(designFrom({ inputs: ["clk", "clk2", "rst", "x", "y"], ...description }));
  const held = heldAtoms(netlist);
  return Object.fromEntries(
    netlist.names.flatMap((name, atom) => (held[atom] ? [[name, ALL_REASONS[held[atom] - 1]]] : [])),
  );
}

/** An output that is too deep to be a strobe. */
const seen = (...nets) => ({ mixed: [XOR, "y", ...nets], out: [XOR, "mixed", "rst"] });
const UNLESS = (data, reset) => data & (1 - reset);

test("a chain behind an input is held for three stages, with or without a reset, and a busy input holds nothing", () => {
  const stages = [1, 2, 3, 4, 5, 6];
  const registers = Object.fromEntries(stages.map((n) => [`s${n}`, { data: `d${n}` }]));
  const luts = Object.fromEntries(stages.map((n) => [`d${n}`, [UNLESS, n === 1 ? "x" : `s${n - 1}`, "rst"]]));
  expect(reasonsIn({ outputs: ["out"], registers, luts: { ...luts, ...seen("s6") } })).toEqual({
    s1: "input",
    ...{ d2: "synchroniser", s2: "synchroniser", d3: "synchroniser", s3: "synchroniser" },
  });
});

test("an input that is busy in one clock may still be asynchronous in another", () => {
  const many = [1, 2, 3, 4, 5].map((n) => `r${n}`);
  const registers = {
    ...Object.fromEntries(many.map((name) => [name, { data: "n" }])),
    lone: { data: "n", clock: "clk2" },
  };
  const luts = { n: [NOT, "x"], all: [XOR, ...many], ...seen("all", "lone") };
  expect(reasonsIn({ outputs: ["out"], registers, luts })).toEqual({ lone: "input" });
});

test("a reset synchroniser, a clock gate with its latch, and a gate of registers on a port are held", () => {
  const registers = {
    ...{ rst1: { data: "q" }, rst2: { data: "rst1" }, latch: { data: "y", trigger: "low" } },
    ...{ q: { data: "next", clear: "rst2" }, p: { data: "p", clock: "gated" } },
  };
  const luts = { next: [NOT, "q"], gated: [AND, "clk", "latch"], strobe: [AND, "q", "p"] };
  expect(reasonsIn({ outputs: ["strobe"], registers, luts })).toEqual({
    ...{ rst1: "clock", rst2: "clock", gated: "clock", latch: "latch" },
    ...{ q: "clock", p: "output", strobe: "output" },
  });
});

async function build(command, file, text, flags = []) {
  const output = scratchFolder();
  const run = await parlut([command, fileWith(file, text), "-o", output, "--effort", "fast", "--jobs", 1, ...flags]);
  expect(run.status, run.stderr).toBe(0);
  const read = (name) => readFileSync(join(output, name), "utf8");
  const report = JSON.parse(read("report.json"));
  const held = Object.fromEntries(report.physical.held.map(({ reason, registers }) => [reason, registers.sort()]));
  return { ...run, output, read, report, held };
}

const sdc = (text) => ["--sdc", fileWith("a.sdc", text)];
const VOTE = "assign y = a & b | a & c | b & c;";
const triple = (mark) => `module top(input clk, d, e, output y);
  ${mark} reg a = 0, b = 0, c = 0; always @(posedge clk) begin a <= d ^ e; b <= d ^ e; c <= d ^ e; end ${VOTE} endmodule`;

describe("redundant registers", () => {
  test.each([
    ["(* keep *)", "k6n10"],
    ['(* DONT_TOUCH = "TRUE" *)', "k6frac"],
    ["(* syn_preserve = 1 *)", "ice40-hx8k"],
    ["(* preserve *)", "k6n10"],
  ])("stay three with %s on %s, and the report says why", async (mark, arch) => {
    const { report, held, read } = await build("compile", "top.v", triple(mark), ["--arch", arch]);
    expect([report.registers, held]).toEqual([3, { keep: ["a", "b", "c"] }]);
    expect(read("report.html")).toContain("marked keep or dont_touch");
  });

  test('become one with keep = "false"', async () => {
    expect((await build("compile", "top.v", triple('(* keep = "false" *)'))).report.registers).toBe(1);
  });

  test("stay three when all registers are not to be touched", async () => {
    const { held } = await build("compile", "top.v", triple(""), sdc("set_dont_touch [all_registers]"));
    expect(held).toEqual({ keep: ["a", "b", "c"] });
  });

  test("stay three with set_dont_touch alone, and again when mapped.blif is placed without it", async () => {
    const first = await build("compile", "top.v", triple(""), sdc("set_dont_touch [get_cells {a_reg b_reg c_reg}]"));
    const again = await build("place", "mapped.blif", first.read("mapped.blif"));
    expect([first.held, again.held]).toEqual([{ keep: ["a", "b", "c"] }, { keep: ["a", "b", "c"] }]);
  });

  test("stay three in instances that are marked, and through an engineering change", async () => {
    const design = (
      gate,
    ) => `(* keep_hierarchy *) module ff(input clk, d, output reg q = 0); always @(posedge clk) q <= d; endmodule
      module top(input clk, d, e, output y); wire a, b, c; ff u(clk, d ${gate} e, a), v(clk, d ${gate} e, b), w(clk, d ${gate} e, c); ${VOTE} endmodule`;
    const first = await build("compile", "top.v", design("^"));
    const changed = await parlut([
      "eco",
      first.output,
      fileWith("top.v", design("&")),
      "-o",
      scratchFolder(),
      "--json",
    ]);
    expect([first.report.registers, JSON.parse(changed.stdout).registers]).toEqual([3, 3]);
  });

  test("are not merged with one that an exception names", async () => {
    const constraints = "create_clock -period 5 clk\nset_false_path -from [get_registers a]";
    const { report, held } = await build(
      "compile",
      "top.v",
      triple("").replace(VOTE, "assign y = a & d | b & c & e;"),
      ["--arch", "k6frac", ...sdc(constraints)],
    );
    expect([report.registers, held.exception]).toEqual([2, ["a"]]);
  });
});

describe("kept logic", () => {
  test("equal nets stay apart, and inverters in a row stay", async () => {
    const text = `module top(input d, e, output y, z); (* keep *) wire a = d & e, b = d & e, c = d & e, n = ~d, m = ~n;
      assign z = m ^ e; ${VOTE} endmodule`;
    const { report, read } = await build("compile", "top.v", text);
    expect(report.luts).toBe(7);
    expect(read("final.blif")).toMatch(/^\.names n m$/m);
  });

  test("a kept net is read by the always blocks that name it, and VPR's netlist has no attributes", async () => {
    const text = `module top(input clk, s, input [1:0] d, e, output reg [1:0] p, q, r); (* keep *) wire [1:0] k = d & e, n = d + 1;
      (* keep *) reg t; (* keep *) reg c; always @* c = s ? d[0] : e[1];
      always @(posedge clk) begin p <= k; t <= c; if (t) q <= n; end always @* r = k; endmodule`;
    const { stderr, read } = await build("compile", "top.v", text, ["--arch", "k6frac"]);
    expect(stderr).not.toMatch(/cannot be kept/);
    expect(read("final.blif")).not.toMatch(/\.attr/);
  });

  test("instantiated LUTs stay on the iCE40, though they are buffers or nothing reads them", async () => {
    const lut = (name, from, to) =>
      `SB_LUT4 #(.LUT_INIT(16'haaaa)) ${name}(.I0(${from}), .I1(1'b0), .I2(1'b0), .I3(1'b0), .O(${to}));`;
    const text = `module top(input d, output y); wire a, b, probe;
      (* keep *) ${lut("first", "d", "a")} ${lut("second", "a", "b")} ${lut("third", "b", "y")} (* keep *) ${lut("fourth", "d", "probe")} endmodule`;
    const { read } = await build("compile", "top.v", text, [
      "--arch",
      "ice40-hx8k",
      ...sdc("set_dont_touch [get_cells second]"),
    ]);
    expect(read("final.json").match(/"SB_LUT4"/g)).toHaveLength(3);
  });

  test("a register that nothing reads stays, except for VPR, where a warning names it", async () => {
    const text =
      "module top(input clk, d, output y); (* noprune *) reg probe; always @(posedge clk) probe <= d; assign y = !d; endmodule";
    expect((await build("compile", "top.v", text)).read("final.fplace")).toMatch(/^probe /m);
    expect((await build("compile", "top.v", text, ["--arch", "k6frac"])).stderr).toMatch(/cannot be kept: "probe"/);
  });

  test("a buffer that cannot stay is named", async () => {
    const text = ".model m\n.inputs a b\n.outputs y\n.names a slow\n1 1\n.attr keep 1\n.names slow b y\n11 1\n.end\n";
    expect((await build("place", "m.blif", text)).stderr).toMatch(/a buffer is a wire.*"slow"/);
  });
});

test("a register and a net answer to each name that they had, and stages marked async_reg are held", async () => {
  const text = `module sync(input ck, d, output q); (* ASYNC_REG = "TRUE" *) reg [1:0] s; always @(posedge ck) s <= {s[0], d}; assign q = s[1]; endmodule
    module top(input pin, d, e, output y); wire core = pin, w; sync u(core, d, w); reg r, t; wire slow = w ^ e;
      always @(posedge core) begin r <= slow & t; t <= !t; end assign y = r; endmodule`;
  const constraints = `create_clock -period 5 -name c [get_nets u/ck]
    set_input_delay -clock c 1 {d e}\nset_output_delay -clock c 1 y
    set_max_delay 4 -to [get_registers {u|s[1]}]\nset_false_path -through [get_nets slow]`;
  const { stderr, held } = await build("compile", "top.v", text, sdc(constraints));
  expect(stderr).not.toMatch(/a\.sdc/);
  expect([held.async_reg.length, held.exception]).toEqual([2, ["r"]]);
});
