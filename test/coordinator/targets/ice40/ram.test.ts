import { expect, test } from "vitest";
import { compileBody, expectJsonAsSource } from "../../../support/ice40.js";
import { saved } from "../../../support/netlists.js";

test("a memory takes several block RAMs, whose pins keep time with their clock", async () => {
  const sdc = saved("clock.sdc", "create_clock -period 10 clk\nset_false_path -to [all_outputs]\n");
  const { folder, report } = await compileBody(
    `reg [31:0] memory [0:255];
     integer at;
     initial for (at = 0; at < 256; at = at + 1) memory[at] = at * 32'h01030507;
     reg [31:0] word;
     reg isLoaded = 0;
     always @(posedge clk) if (i[30]) memory[i[7:0]] <= i; else {isLoaded, word} <= {1'b1, memory[o[7:0] ^ i[15:8]]};
     assign o = isLoaded ? word : 0;`,
    ["--sdc", sdc],
  );
  expect(report.physical.device.rams).toBe(2);
  const [{ clock, paths }] = report.physical.timing;
  expect(clock).toBe("clk");
  expect(paths[0].points.at(-1).name).toMatch(/RADDR/);
  expect(paths[0].delayPs).toBeGreaterThan(3000);
  await expectJsonAsSource(folder);
});
