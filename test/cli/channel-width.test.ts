import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parlut, scratchFolder } from "../support/cli.js";
import { randomLutBlif } from "../support/placing.js";

async function place(...flags) {
  const folder = scratchFolder();
  const netlist = join(folder, "design.blif");
  writeFileSync(netlist, randomLutBlif(1));
  const run = await parlut(["place", netlist, "--effort", "fast", "--physical", "none", "-o", folder, ...flags]);
  return { ...run, warnings: () => JSON.parse(readFileSync(join(folder, "report.json"), "utf8")).warnings.join("\n") };
}

test("--channel-width replaces the architecture's, which the congestion is measured against", async () => {
  expect((await place()).warnings()).not.toMatch(/may not route/);
  expect((await place("--channel-width", 2)).warnings()).toMatch(/tracks of 2, so the placement may not route/);
});

test.each(["0", "2.5", "wide"])("a width of %s is refused", async (width) => {
  const { status, stderr } = await place("--channel-width", width);
  expect(status).not.toBe(0);
  expect(stderr).toMatch(/--channel-width.*whole number/);
});
