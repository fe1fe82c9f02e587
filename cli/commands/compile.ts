import { type Command, Option } from "commander";
import { compile } from "../../coordinator/compile.js";
import { type CompileOptions, MAX_FANOUT_DELAY } from "../../coordinator/options.js";
import { ENGINE_NAMES } from "../../shared/jobs/engine-names.js";
import { GOALS } from "../../shared/jobs/settings.js";
import { MAP_MODES } from "../../shared/logic/mapping/map.js";
import { MAX_LUT_SIZE } from "../../shared/netlist/lut-network.js";
import { addClusterFlags, dispatchOptionsFrom } from "../flags/cluster.js";
import { addFlowFlags } from "../flags/flow.js";
import { addInputFlags, type InputFlags, inputOptions } from "../flags/input.js";
import { addPhysicalFlags } from "../flags/physical.js";
import { namesAmong, wholeNumber } from "../parse-flags.js";
import { type FlowFlags, runFlow } from "../run-flow.js";

export function register(program: Command): void {
  const command = program
    .command("compile")
    .description("synthesise, map, place and retime a design")
    .argument("<design...>", "a netlist, - for standard input, or Verilog files");
  addFlowFlags(command)
    .addOption(new Option("--goal <goal>", "what to trade the rest for").choices(GOALS).default("balanced"))
    .addOption(new Option("--stop-after <stage>", "write mapped.blif and stop").choices(["map"]))
    .option("-k, --lut-size <n>", "the LUT size, with --stop-after map", wholeNumber(2, MAX_LUT_SIZE))
    .option("--block <file>", "map to this logic block and not to LUTs, with --stop-after map")
    .option(
      "--partition-size <ands>",
      "AND nodes a partition; 0 makes one (default: by the design's size)",
      wholeNumber(0),
    )
    .option("--plain-registers", "build asynchronous resets and falling edges from plain flip-flops, for VPR")
    .option("--no-plain-registers", "keep them, and latches, even in Verilog")
    .option("--keep-names", "search fully for inner names, even in a fast or map-only run")
    .option("--no-budget", "give partitions no timing from outside, for comparison")
    .addOption(new Option("--imap <mode>", "map once with IMap alone, with no resynthesis").choices(MAP_MODES))
    .option(
      "--fanout-delay <percent>",
      "with --imap depth: an edge's delay for each doubling of fanout, in percent of a LUT's",
      wholeNumber(0, MAX_FANOUT_DELAY),
    )
    .option("--engines <names>", `only these of ${ENGINE_NAMES.join(",")}; none only maps`, namesAmong(ENGINE_NAMES));
  addClusterFlags(addInputFlags(addPhysicalFlags(command)))
    .addHelpText("after", "\nExample:\n  parlut compile cpu.blif -o build --goal depth")
    .action((files: string[], flags: CompileOptions & InputFlags & FlowFlags) =>
      runFlow(flags, (monitoring) =>
        compile(files, { ...flags, ...inputOptions(flags), ...dispatchOptionsFrom(flags), ...monitoring }),
      ),
    );
}
