/**
 * Counts the decompositions that BDS's factoring takes with folding and without.
 * Usage: node dist/bench/folding.js DESIGN...
 */
import { basename } from "node:path";
import { readDesign } from "../shared/formats/read.js";
import { withoutDeadNodes } from "../shared/logic/aig/traverse.js";
import { Meter } from "../shared/logic/bdd/meter.js";
import { BDS } from "../worker/synthesis/engines/bds/bds.js";
import { Subject } from "../worker/synthesis/engines/common/subject.js";
import { DecompositionCache } from "../worker/synthesis/engines/common/workbench.js";
import type { EngineContext } from "../worker/synthesis/engines/context.js";

const files = process.argv.slice(2);
let logSum = 0;
for (const file of files) {
  const aig = withoutDeadNodes((await readDesign([file], { warn: console.error })).logic);
  const times = { arrivals: new Int32Array(aig.inputCount), deadlines: new Int32Array(aig.outputs.length) };
  const context: EngineContext = { lutSize: 4, goal: "area", effort: "default", ...times };
  const [folded, unfolded] = [true, false].map((folds) => {
    const cache = new DecompositionCache(context.lutSize, new Meter(), folds);
    BDS.onNetwork?.(new Subject(aig, context, cache, Infinity));
    return cache.decompositions;
  });
  const ratio = Math.max(unfolded, 1) / Math.max(folded, 1);
  logSum += Math.log(ratio);
  console.log(`${basename(file).padEnd(20)} ${folded} folded, ${unfolded} unfolded: ${ratio.toFixed(2)}× fewer`);
}
if (files.length > 0) console.log(`geometric mean: ${Math.exp(logSum / files.length).toFixed(2)}× fewer`);
else console.error("Usage: node dist/bench/folding.js DESIGN...");
