import { type Command, InvalidArgumentError, Option } from "commander";
import { MAX_CHANNEL_WIDTH } from "../../coordinator/options.js";
import { PHYSICAL_PASSES } from "../../coordinator/physical/pass-names.js";
import { REGION_MODES } from "../../coordinator/placement/region-modes.js";
import { BUILT_IN_NAMES } from "../../coordinator/targets/resolve.js";
import { GRID_SIDES, type Grid } from "../../shared/device/arch.js";
import { K6N10 } from "../../shared/device/built-in.js";
import { namesAmong, wholeNumber } from "../parse-flags.js";

function parseGrid(text: string): Grid {
  const [width, height] = /^(\d+)x(\d+)$/i.exec(text)?.slice(1).map(Number) ?? [0, 0];
  const { least, most } = GRID_SIDES;
  if (Math.min(width, height) >= least && Math.max(width, height) <= most) return { width, height };
  throw new InvalidArgumentError(`It must look like 40x30, with each side from ${least} to ${most}.`);
}

export function addPhysicalFlags(command: Command): Command {
  const builtIn = BUILT_IN_NAMES.join(", ");
  return command
    .option("--arch <name|file>", `${builtIn}, or a JSON or VPR XML file`, K6N10.name)
    .option("--grid <WxH>", "the device in tiles, with its ring of pads (default: a square that fits)", parseGrid)
    .option(
      "--channel-width <tracks>",
      "the tracks in a routing channel (default: the architecture's)",
      wholeNumber(1, MAX_CHANNEL_WIDTH),
    )
    .option("--pcf <file>", "the pins of the ports, on a real device")
    .option("--sdc <file>", "timing constraints")
    .addOption(new Option("--regions <mode>", "place Rent partitions as regions (default: off)").choices(REGION_MODES))
    .option(
      "--physical <passes>",
      `physical synthesis: any of ${PHYSICAL_PASSES.join(",")}, or none (default: all)`,
      namesAmong(PHYSICAL_PASSES),
    );
}
