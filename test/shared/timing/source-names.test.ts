import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { compile } from "../../../index.js";

const DESIGN = `
module first(input ck, input d, output q); reg state; always @(posedge ck) state <= state ^ d; assign q = state; endmodule
module wrap(input ck, input d, output q); first inner(ck, d, q); endmodule
module second(input ck, input d, output reg q); always @(posedge ck) q <= q ^ d; endmodule
module top(input clk, input d, output y); wire w; wrap a(clk, d, w); second b(clk, w, y); endmodule`;

test.each([
  ["[get_cells b/*]", "y"],
  ["[get_registers {wrap:a|first:inner|state}]", "w"],
])("a false path to %s cuts that register and no other", async (objects, register) => {
  const output = mkdtempSync(join(tmpdir(), "parlut-names-"));
  onTestFinished(() => rmSync(output, { recursive: true }));
  const [design, sdc] = [join(output, "top.v"), join(output, "top.sdc")];
  writeFileSync(design, DESIGN);
  writeFileSync(sdc, `create_clock -period 5 b/ck\nset_output_delay -clock * 0 y\nset_false_path -to ${objects}`);
  const { physical } = await compile([design], { sdc, output, effort: "fast", jobs: 1 });
  const cut = readFileSync(join(output, "timing.txt"), "utf8").match(/\S+(?=: its paths are cut$)/gm);
  expect(cut).toEqual([register]);
  expect(physical.untimed).toEqual({ endpoints: 1, inputs: 1 });
});
