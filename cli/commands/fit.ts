import type { Command } from "commander";
import { MAX_SEED } from "../../coordinator/options.js";
import type { FitCounts } from "../../coordinator/synthesis/blocks/fit.js";
import { DEFAULT_CONES, fit } from "../../library/fit.js";
import { addInputFlags, type InputFlags, inputOptions } from "../flags/input.js";
import { formatTable } from "../format-table.js";
import { wholeNumber } from "../parse-flags.js";
import { printMessage } from "../progress.js";

interface FitFlags extends InputFlags {
  inputs?: number;
  cones: number;
  seed: number;
  json?: boolean;
}

function rowOf(name: string, { cones, fit, fitWithInverters, undecided }: FitCounts): string[] {
  const share = (count: number): string => (cones > 0 ? `${((100 * count) / cones).toFixed(1)}%` : "-");
  return [name, String(cones), share(fit), share(fitWithInverters), String(undecided)];
}

async function run(blockFile: string, files: string[], flags: FitFlags): Promise<void> {
  // biome-ignore lint/suspicious/noFocusedTests: this is not Jasmine's fit
  const result = await fit(blockFile, files, { ...flags, ...inputOptions(flags), onEvent: printMessage });
  const { inputs, designs, total } = result;
  const rows = [
    ...designs.map((counts) => rowOf(counts.file, counts)),
    ...(files.length > 1 ? [rowOf("all", total)] : []),
  ];
  const table = formatTable(["design", `${inputs}-input cones`, "fit", "with free inverters", "undecided"], rows);
  console.log(flags.json ? JSON.stringify(result, null, 2) : table);
}

export function register(program: Command): void {
  const command = program
    .command("fit")
    .description("report the share of each design's cones that a logic block can compute")
    .argument("<block>", "the block's description, in JSON")
    .argument("<design...>", "designs, one a file")
    .option("--inputs <n>", "the inputs of each cone (default: the block's pins)", wholeNumber(2))
    .option("--cones <n>", "the most cones to sample from a design", wholeNumber(1), DEFAULT_CONES)
    .option("--seed <n>", "the seed of the sample", wholeNumber(0, MAX_SEED), 1)
    .option("--json", "print JSON");
  addInputFlags(command)
    .addHelpText("after", "\nExample:\n  parlut fit examples/blocks/lut4-and.json examples/soc.blif")
    .action(run);
}
