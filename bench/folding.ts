/**
 * Counts the decompositions that BDS's factoring takes with folding and without.
 * Usage: node dist/bench/folding.js DESIGN...
 */
import { basename } from "node:path";
import { withoutDeadNodes } from "../shared/aig/traverse.js";
import { Meter } from "../shared/bdd/meter.js";
import { readDesign } from "../shared/formats/read.js";
import { BDS } from "../worker/engines/bds/bds.js";
import { Subject } from "../worker/engines/common/subject.js";
import { Folder } from "../worker/engines/common/workbench.js";
import type { EngineContext } from "../worker/engines/context.js";

const files = process.argv.slice(2);
let logSum = 0;
for (const file of files) {
  const aig = withoutDeadNodes((await readDesign([file], { warn: console.error })).logic);
  const times = { arrivals: new Int32Array(aig.inputCount), deadlines: new Int32Array(aig.outputs.length) };
  const context: EngineContext = { lutSize: 4, goal: "area", effort: "default", ...times };
  const [folded, unfolded] = [true, false].map((folds) => {
    const folder = new Folder(context.lutSize, new Meter(), folds);
    BDS.onNetwork?.(new Subject(aig, context, folder, Infinity));
    return folder.decompositions;
  });
  const ratio = Math.max(unfolded, 1) / Math.max(folded, 1);
  logSum += Math.log(ratio);
  console.log(`${basename(file).padEnd(20)} ${folded} folded, ${unfolded} unfolded: ${ratio.toFixed(2)}× fewer`);
}
if (files.length > 0) console.log(`geometric mean: ${Math.exp(logSum / files.length).toFixed(2)}× fewer`);
else console.error("Usage: node dist/bench/folding.js DESIGN...");
