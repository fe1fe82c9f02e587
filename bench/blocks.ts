/**
 * Compares a logic block with a plain one, for depth and for area. The plain block goes through the same mapper,
 * so the gain is the block's and not that of mapping once more.
 */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, parse } from "node:path";
import { parseArgs } from "node:util";
import { compile } from "../coordinator/compile.js";
import type { Report } from "../coordinator/report/report.js";
import type { Effort } from "../shared/protocol/settings.js";
import { circuitsIn } from "./files.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { effort: { type: "string", default: "default" }, jobs: { type: "string", default: "1" } },
});
const [plain, block, ...paths] = positionals;
const designs = paths.flatMap(circuitsIn);
if (designs.length === 0) {
  console.error("usage: node dist/bench/blocks.js [--effort E] [--jobs N] PLAIN.json BLOCK.json DESIGN|FOLDER…");
  process.exit(2);
}
const work = mkdtempSync(join(tmpdir(), "parlut-bench-"));

async function compare(goal: "depth" | "area"): Promise<string> {
  // The two blocks start from the same LUTs, so the second compile finds its synthesis in the cache.
  const folders = { output: join(work, goal), cacheDir: join(work, `${goal}-cache`) };
  const options = { ...folders, goal, effort: values.effort as Effort, jobs: Number(values.jobs) };
  const totals = { plain: 0, block: 0 };
  for (const design of designs) {
    const map = (file: string): Promise<Report> => compile(design, { ...options, block: file, stopAfter: "map" });
    const [before, after] = [await map(plain), await map(block)];
    totals.plain += before.luts;
    totals.block += after.luts;
    console.log(
      `${goal} ${parse(design).name.padEnd(10)} ${before.luts} -> ${after.luts} blocks, depth ${before.depth} -> ${after.depth}`,
    );
  }
  return `${(100 * (1 - totals.block / totals.plain)).toFixed(1)}% fewer blocks for ${goal}`;
}

try {
  // Most designs make one job, so it is the two goals that run side by side.
  const summaries = await Promise.all([compare("depth"), compare("area")]);
  console.log(`${designs.length} designs, in total: ${summaries.join(", ")}`);
} finally {
  rmSync(work, { recursive: true });
}
