import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parlut, scratchFolder } from "../support/cli.js";
import { EXAMPLE } from "../support/compile.js";
import { saved } from "../support/netlists.js";

test("a fast, map-only run keeps inner names, and --keep-names finds more", async () => {
  const design = saved("soc.blif", readFileSync(EXAMPLE, "utf8").replace(/\bn(\d+)\b/g, "inner$1"));
  const namesKept = async (...flags) => {
    const folder = scratchFolder();
    const words = ["compile", design, "-o", folder, "--effort", "fast", "--stop-after", "map", "--jobs", 1, ...flags];
    const { luts } = JSON.parse((await parlut([...words, "--json"])).stdout);
    return readFileSync(join(folder, "mapped.blif"), "utf8").match(/^\.names .* inner\d+$/gm).length / luts;
  };
  const [cheap, thorough] = [await namesKept(), await namesKept("--keep-names")];
  expect(cheap).toBeGreaterThan(0.25);
  expect(thorough).toBeGreaterThan(cheap);
});
