/** Compares the retimer with the optimum, under constant delays, on the sequential netlists of LUTs in a folder. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readMappedDesign } from "../shared/formats/read.js";
import { optimalPeriod } from "./retiming/optimum.js";
import { retimeByDepth } from "./retiming/unit-delay.js";

const [folder] = process.argv.slice(2);
if (folder === undefined) {
  console.error("usage: node dist/bench/retiming.js FOLDER");
  process.exit(2);
}
const ratios: number[] = [];
for (const file of readdirSync(folder).filter((name) => name.endsWith(".blif"))) {
  const design = await readMappedDesign(join(folder, file), { warn: console.error });
  if (design.registers.length === 0) continue;
  const { before, after } = retimeByDepth(design);
  const optimum = optimalPeriod(before);
  ratios.push(after.logic.depth() / optimum);
  console.log(
    `${file.padEnd(16)} depth ${before.logic.depth()} -> ${after.logic.depth()}  optimum ${optimum}  ` +
      `registers ${before.registers.length} -> ${after.registers.length}  LUTs ${before.logic.lutCount()} -> ${after.logic.lutCount()}`,
  );
}
console.log(`${ratios.length} sequential circuits; worst period over the optimum ${Math.max(...ratios).toFixed(3)}`);
