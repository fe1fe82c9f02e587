import type { Command } from "commander";
import type { EcoOptions } from "../../coordinator/eco/eco.js";
import { EXTRA_FORMATS } from "../../coordinator/report/results.js";
import { addInputFlags, type InputFlags, inputOptions } from "../flags/input.js";
import { namesAmong } from "../parse-flags.js";
import { type FlowFlags, runFlow } from "../run-flow.js";

export function register(program: Command): void {
  const command = program
    .command("eco")
    .description("patch a finished build to match a changed design, moving as little as possible")
    .argument("<build>", "the folder of the earlier build; it is not changed")
    .argument("<design...>", "the changed design: a netlist, or Verilog files")
    .requiredOption("-o, --output <dir>", "the folder for the results")
    .option("--sdc <file>", "timing constraints; needed if the earlier build had any")
    .option("--emit <formats>", `netlists to write beside BLIF: ${EXTRA_FORMATS.join(",")}`, namesAmong(EXTRA_FORMATS))
    .option("--json", "print report.json instead of the summary");
  addInputFlags(command)
    .addHelpText("after", "\nExample:\n  parlut eco build cpu-fixed.blif -o build-2")
    .action(async (build: string, files: string[], flags: EcoOptions & InputFlags & FlowFlags): Promise<void> => {
      const { eco } = await import("../../coordinator/eco/eco.js");
      await runFlow(flags, (monitoring) => eco(build, files, { ...flags, ...inputOptions(flags), ...monitoring }));
    });
}
