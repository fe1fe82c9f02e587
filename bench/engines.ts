/**
 * Each engine by itself: the best of the given gates and the engine's proposals, mapped with no choices or LUT resubstitution.
 * Usage: node dist/bench/engines.js K area|depth ENGINE[,ENGINE...] DESIGN...
 */
import { basename } from "node:path";
import { readDesign } from "../shared/formats/read.js";
import { ENGINE_NAMES, type EngineName } from "../shared/jobs/engine-names.js";
import type { Aig } from "../shared/logic/aig/aig.js";
import { withoutDeadNodes } from "../shared/logic/aig/traverse.js";
import { mapToLuts } from "../shared/logic/mapping/map.js";
import { Portfolio } from "../worker/synthesis/engines/portfolio.js";

const [size, goalName, names = "", ...files] = process.argv.slice(2);
const lutSize = Number(size);
const goal = goalName === "depth" ? "depth" : "area";
const engines = ENGINE_NAMES.filter((name) => names.split(",").includes(name));
if (!(lutSize >= 2 && lutSize <= 6) || goal !== goalName || engines.length === 0 || files.length === 0) {
  console.error("Usage: node dist/bench/engines.js K area|depth ENGINE[,ENGINE...] DESIGN...");
  process.exit(2);
}

function bestWith(aig: Aig, only: EngineName[]): { luts: number; depth: number } {
  const times = { arrivals: new Int32Array(aig.inputCount), deadlines: new Int32Array(aig.outputs.length) };
  const portfolio = new Portfolio({ lutSize, goal, effort: "default", engines: only, ...times });
  const proposals = [...portfolio.onWholeCones(aig), ...portfolio.onNetwork(aig)].map((proposal) => proposal.aig);
  return [aig, ...proposals]
    .map((structure) => mapToLuts(structure, { lutSize, mode: goal }))
    .map((network) => ({ luts: network.lutCount(), depth: network.depth() }))
    .sort((a, b) => (goal === "depth" ? a.depth - b.depth : 0) || a.luts - b.luts)[0];
}

function printRow(label: string, cells: string[]): void {
  console.log(label.padEnd(20) + cells.map((cell) => cell.padStart(11)).join(""));
}

const columns = [[], ...engines.map((engine) => [engine])];
const totals = columns.map(() => ({ logLuts: 0, depth: 0 }));
printRow("LUTs/depth", ["as given", ...engines]);
for (const file of files) {
  const aig = withoutDeadNodes((await readDesign([file], { warn: console.error })).logic);
  const cells = columns.map((only, column) => {
    const { luts, depth } = bestWith(aig, only);
    totals[column].logLuts += Math.log(Math.max(luts, 1));
    totals[column].depth += depth;
    return `${luts}/${depth}`;
  });
  printRow(basename(file), cells);
}
const summary = totals.map(({ logLuts, depth }) => `${Math.exp(logLuts / files.length).toFixed(1)}/${depth}`);
printRow("geometric mean/sum", summary);
