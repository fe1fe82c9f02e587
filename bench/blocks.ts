/**
 * Compares a logic block with a plain one, for depth and for area. The plain block goes through the same mapper,
 * so the gain is the block's and not that of mapping once more.
 */
import { parse } from "node:path";
import { parseArgs } from "node:util";
import { openDispatcher } from "../coordinator/dispatch/open.js";
import { Monitor } from "../coordinator/monitor.js";
import { synthesisOptionsOf } from "../coordinator/options.js";
import { mapToBlocks, readTarget } from "../coordinator/synthesis/blocks/map-blocks.js";
import { synthesise } from "../coordinator/synthesis/synthesise.js";
import { K6N10 } from "../shared/device/built-in.js";
import { readDesign } from "../shared/formats/read.js";
import type { Effort } from "../shared/jobs/settings.js";
import type { LutNetwork } from "../shared/netlist/lut-network.js";
import { prepareDesign } from "../shared/netlist/prepare.js";
import { circuitsIn } from "./files.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { effort: { type: "string", default: "default" }, jobs: { type: "string", default: "1" } },
});
const designs = positionals.slice(2).flatMap(circuitsIn);
if (designs.length === 0) {
  console.error("usage: node dist/bench/blocks.js [--effort E] [--jobs N] PLAIN.json BLOCK.json DESIGN|FOLDER…");
  process.exit(2);
}
const targets = positionals.slice(0, 2).map(readTarget);

/** The stages of `compile --block`, but on threads that last: starting one costs more than mapping a small design. */
async function compare(goal: "depth" | "area"): Promise<string> {
  const monitor = new Monitor({});
  const dispatcher = await openDispatcher({ jobs: Number(values.jobs), cache: false }, monitor);
  const totals = [0, 0];
  try {
    for (const file of designs) {
      const { logic } = prepareDesign(await readDesign([file], { warn: (): void => {} }));
      const bySize = new Map<number, LutNetwork>();
      const results: LutNetwork[] = [];
      for (const [index, target] of targets.entries()) {
        const options = { ...synthesisOptionsOf({ goal, effort: values.effort as Effort }, K6N10), ...target };
        const luts = bySize.get(target.lutSize) ?? (await synthesise(logic, options, dispatcher, monitor)).network;
        bySize.set(target.lutSize, luts);
        results.push((await mapToBlocks(logic, luts, options, dispatcher, monitor)).network);
        totals[index] += results[index].lutCount();
      }
      const [blocks, depths] = [results.map((it) => it.lutCount()), results.map((it) => it.depth())];
      console.log(`${goal} ${parse(file).name.padEnd(10)} ${blocks.join(" -> ")} blocks, depth ${depths.join(" -> ")}`);
    }
  } finally {
    await dispatcher.close();
  }
  return `${(100 * (1 - totals[1] / totals[0])).toFixed(1)}% fewer blocks for ${goal}`;
}

// Most designs make one job, so it is the two goals that run side by side.
const summaries = await Promise.all([compare("depth"), compare("area")]);
console.log(`${designs.length} designs, in total: ${summaries.join(", ")}`);
