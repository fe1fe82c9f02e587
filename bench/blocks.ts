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
import { designsIn } from "./files.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { effort: { type: "string", default: "default" }, jobs: { type: "string" } },
});
const [plain, block, ...paths] = positionals;
const designs = designsIn(paths);
if (designs.length === 0) {
  console.error("usage: node dist/bench/blocks.js [--effort E] [--jobs N] PLAIN.json BLOCK.json DESIGN|FOLDER…");
  process.exit(2);
}
const output = mkdtempSync(join(tmpdir(), "parlut-bench-"));
// The two blocks start from the same LUTs, so the second compile finds its synthesis in the cache.
const options = {
  output,
  cacheDir: join(output, "cache"),
  effort: values.effort as Effort,
  jobs: values.jobs ? Number(values.jobs) : undefined,
};
const summaries: string[] = [];
try {
  for (const goal of ["depth", "area"] as const) {
    const totals = { plain: 0, block: 0 };
    for (const design of designs) {
      const map = (file: string): Promise<Report> =>
        compile(design, { ...options, block: file, goal, stopAfter: "map" });
      const [before, after] = [await map(plain), await map(block)];
      totals.plain += before.luts;
      totals.block += after.luts;
      console.log(
        `${goal} ${parse(design).name.padEnd(10)} ${before.luts} -> ${after.luts} blocks, depth ${before.depth} -> ${after.depth}`,
      );
    }
    summaries.push(`${(100 * (1 - totals.block / totals.plain)).toFixed(1)}% fewer blocks for ${goal}`);
  }
} finally {
  rmSync(output, { recursive: true });
}
console.log(`${designs.length} designs, in total: ${summaries.join(", ")}`);
