import type { Command } from "commander";
import { place } from "../../coordinator/compile.js";
import type { PlaceOptions } from "../../coordinator/options.js";
import { MOST_THREADS } from "../flags/cluster.js";
import { addFlowFlags } from "../flags/flow.js";
import { addInputFlags, type InputFlags, inputOptions } from "../flags/input.js";
import { addPhysicalFlags } from "../flags/physical.js";
import { wholeNumber } from "../parse-flags.js";
import { type FlowFlags, runFlow } from "../run-flow.js";

export function register(program: Command): void {
  const command = program
    .command("place")
    .description("pack, place and retime a netlist of LUTs")
    .argument("<mapped>", "a netlist whose gates each fit a LUT");
  addInputFlags(addPhysicalFlags(addFlowFlags(command)))
    .option("-j, --jobs <n>", "the most threads (default: all cores)", wholeNumber(1, MOST_THREADS))
    .addHelpText("after", "\nExample:\n  parlut place build/mapped.blif -o build --grid 30x30")
    .action((file: string, flags: PlaceOptions & InputFlags & FlowFlags) =>
      runFlow(flags, (monitoring) => place(file, { ...flags, ...inputOptions(flags), ...monitoring })),
    );
}
