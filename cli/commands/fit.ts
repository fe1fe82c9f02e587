import type { Command } from "commander";
import type { FitCounts } from "../../coordinator/blocks/fit.js";
import { MAX_SEED } from "../../coordinator/options.js";
import { InputError } from "../../shared/errors.js";
import { addInputFlags, type InputFlags, inputOptions } from "../flags/input.js";
import { formatTable } from "../format-table.js";
import { wholeNumber } from "../parse-flags.js";

interface FitFlags extends InputFlags {
  inputs?: number;
  cones: number;
  seed: number;
  json?: boolean;
}

const COUNTS = ["cones", "fit", "fitWithInverters", "undecided"] as const;

function rowOf(name: string, { cones, fit, fitWithInverters, undecided }: FitCounts): string[] {
  const share = (count: number): string => (cones > 0 ? `${((100 * count) / cones).toFixed(1)}%` : "-");
  return [name, String(cones), share(fit), share(fitWithInverters), String(undecided)];
}

async function run(blockFile: string, files: string[], flags: FitFlags): Promise<void> {
  const { readBlock } = await import("../../shared/blocks/read.js");
  const { readDesign } = await import("../../shared/formats/read.js");
  const { FitSurvey } = await import("../../coordinator/blocks/fit.js");
  const block = readBlock(blockFile);
  const { inputs = block.pins.length, cones, seed } = flags;
  if (inputs > block.pins.length) throw new InputError(`has only ${block.pins.length} pins`, { file: blockFile });
  const survey = new FitSurvey(block, { inputs, cones, seed });
  const warn = (message: string): void => console.error(`warning: ${message}`);
  const designs: (FitCounts & { file: string })[] = [];
  const total = { cones: 0, fit: 0, fitWithInverters: 0, undecided: 0 };
  for (const file of files) {
    const counts = survey.count((await readDesign([file], { ...inputOptions(flags), warn })).logic);
    for (const name of COUNTS) total[name] += counts[name];
    designs.push({ file, ...counts });
  }
  const rows = [
    ...designs.map((counts) => rowOf(counts.file, counts)),
    ...(files.length > 1 ? [rowOf("all", total)] : []),
  ];
  const table = formatTable(["design", `${inputs}-input cones`, "fit", "with free inverters", "undecided"], rows);
  console.log(flags.json ? JSON.stringify({ block: block.name, inputs, designs, total }, null, 2) : table);
}

export function register(program: Command): void {
  const command = program
    .command("fit")
    .description("report the share of each design's cones that a logic block can compute")
    .argument("<block>", "the block's description, in JSON")
    .argument("<design...>", "designs, one a file")
    .option("--inputs <n>", "the inputs of each cone (default: the block's pins)", wholeNumber(2))
    .option("--cones <n>", "the most cones to sample from a design", wholeNumber(1), 1000)
    .option("--seed <n>", "the seed of the sample", wholeNumber(0, MAX_SEED), 1)
    .option("--json", "print JSON");
  addInputFlags(command)
    .addHelpText("after", "\nExample:\n  parlut fit examples/blocks/lut4-and.json examples/soc.blif")
    .action(run);
}
