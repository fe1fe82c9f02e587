import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parlut, scratchFolder } from "../../../support/cli.js";
import { compileVerilog, expectAsSource } from "../../../support/hard-blocks.js";

const MAP = ["--stop-after", "map", "--engines", "none"];

const UNROUTABLE = `module m (input clk, reset, go, input [3:0] d, output reg [3:0] count, output reg [3:0] held);
  always @(posedge clk or posedge reset) if (reset) count <= 5; else count <= count + d;
  always @* if (go) held = ~d;
endmodule`;

test("asynchronous resets and accidental latches become plain flip-flops, with warnings", async () => {
  const build = await compileVerilog(UNROUTABLE);
  expect(build.report.warnings.join("\n")).toMatch(
    /latches rebuilt from flip-flops: 4.*rebuilt from plain flip-flops: 4/s,
  );
  expect(build.report.files).toContain("final.net");
  await expectAsSource(build);
});

test("with --no-plain-registers they stay, and there is no packed netlist", async () => {
  const { report, read } = await compileVerilog(UNROUTABLE, ["--no-plain-registers"]);
  expect(read("final.blif")).toMatch(/^\.latch .* ah /m);
  expect(report.files).not.toContain("final.net");
  expect(report.warnings.join("\n")).toMatch(/there is no final.net/);
});

test.each([
  ["that the clock opens", "always @* if (!clk) held = d;"],
  ["between two clocks", "reg other; always @(posedge clk2) other <= d; always @* if (other) held = q;"],
  ["on a loop", "reg other; always @* if (q) held = other; always @* if (d) other = !held;"],
])("a latch %s stays a latch", async (_, body) => {
  const text = `module m (input clk, clk2, d, output reg held, output reg q); always @(posedge clk) q <= d ^ held; ${body} endmodule`;
  expect((await compileVerilog(text, MAP)).read("mapped.blif")).toMatch(/^\.latch \S+ held a[hl] /m);
});

test("registers that induction proves equal or constant go, and one that differs only after a long run stays", async () => {
  const build = await compileVerilog(
    `module m (input clk, d, e, output [3:0] y);
      reg a = 0, b = 1, never = 0, late = 0;
      reg [1:0] ring = 1;
      reg [13:0] count = 0;
      always @(posedge clk) begin
        a <= a ^ d;
        b <= d ? !b : b;
        if (e) ring <= {ring[0], ring[1]};
        never <= never | &ring;
        count <= count + 1;
        late <= late | &count;
      end
      assign y = {a & e, b | e, never ^ d, late ^ d};
    endmodule`,
    MAP,
  );
  const registers = [...build.read("mapped.blif").matchAll(/^\.latch \S+ (\w+)/gm)].map(([, name]) => name);
  expect(new Set(registers).size).toBe(3);
  expect(registers).toEqual(expect.arrayContaining(["count", "late"]));
  await expectAsSource(build, 17_000);
});

test("a falling edge becomes a rising one of the inverted clock", async () => {
  // A word passes both stages in one cycle only if they act on opposite edges.
  const build = await compileVerilog(`module m (input clk, input [3:0] d, output reg [3:0] early, late);
    always @(negedge clk) early <= d;
    always @(posedge clk) late <= early ^ d;
  endmodule`);
  const clocks = [...build.read("final.blif").matchAll(/^\.latch \S+ \S+ (\w+ \S+)/gm)].map(([, clock]) => clock);
  const inverted = clocks.filter((clock) => clock !== "re clk");
  expect(inverted).toEqual(Array(4).fill(expect.stringMatching(/^re /)));
  expect(build.read("final.blif")).toContain(`.names clk ${inverted[0].slice(3)}\n0 1\n`);
  expect(build.report.files).toContain("final.net");
  await expectAsSource(build);
});

test("a netlist keeps its registers, unless --plain-registers is given", async () => {
  const folder = scratchFolder();
  const [source, netlist] = [join(folder, "m.v"), join(folder, "m.blif")];
  writeFileSync(
    source,
    `module m (input clk, reset, d, output reg a, b);
      always @(negedge clk) a <= d;
      always @(posedge clk or posedge reset) if (reset) b <= 1; else b <= a;
    endmodule`,
  );
  writeFileSync(
    netlist,
    ".model m\n.inputs clk reset d\n.outputs a b\n.latch d a fe clk 0\n.subckt $_DFF_PP1_ C=clk R=reset D=a Q=b\n.end\n",
  );
  const compile = async (name, ...flags) => {
    const output = join(folder, name);
    const run = await parlut(["compile", netlist, "--arch", "k6frac", "--effort", "fast", "-o", output, ...flags]);
    expect(run.status, run.stderr).toBe(0);
    const final = join(output, "final.blif");
    return { final, blif: readFileSync(final, "utf8"), isPacked: existsSync(join(output, "final.net")) };
  };
  const kept = await compile("kept");
  expect(kept.blif).toMatch(/^\.latch d a fe clk/m);
  expect(kept.blif).toMatch(/^\.subckt \$_DFF/m);
  expect(kept.isPacked).toBe(false);

  const plain = await compile("plain", "--plain-registers");
  expect(plain.blif).not.toMatch(/ fe |\.subckt/);
  expect(plain.isPacked).toBe(true);
  await expectAsSource({ source, netlist: plain.final });
});
