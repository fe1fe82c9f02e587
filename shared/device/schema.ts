import { z } from "zod";
import { InputError } from "../errors.js";
import { MAX_LUT_SIZE } from "../netlist/lut-network.js";
import { type Arch, GRID_SIDES } from "./arch.js";
import { DEFAULT_CHANNEL_WIDTH } from "./built-in.js";

/** Keeps the delay of a route across the largest grid within 32 bits. */
const LONGEST_DELAY = 10_000;
/** Far above any real device, and within what the placer's tables are sized for. */
const MOST_PER_TILE = 256;

function whole(least: number, most: number): z.ZodNumber {
  const error = `must be a whole number from ${least} to ${most}`;
  return z
    .number({ error: (issue) => (issue.input === undefined ? "is missing" : error) })
    .int({ error })
    .min(least, { error })
    .max(most, { error });
}

const delay = whole(0, LONGEST_DELAY);
const side = whole(GRID_SIDES.least, GRID_SIDES.most);

const ARCH = z.strictObject({
  name: z.string({ error: "must be a string" }).min(1, { error: "is empty" }),
  lutSize: whole(2, MAX_LUT_SIZE),
  clusterElements: whole(1, MOST_PER_TILE),
  clusterInputs: whole(2, MAX_LUT_SIZE * MOST_PER_TILE),
  padsPerTile: whole(1, MOST_PER_TILE),
  wireLength: whole(1, GRID_SIDES.most),
  channelWidth: whole(1, 100_000).default(DEFAULT_CHANNEL_WIDTH),
  grid: z.strictObject({ width: side, height: side }, { error: "must hold a width and a height" }).optional(),
  delays: z.strictObject(
    {
      lut: whole(1, LONGEST_DELAY),
      lutOutput: delay,
      clockToOutput: delay,
      setup: delay,
      feedback: delay,
      crossbar: delay,
      connectionBlock: delay,
      wire: delay,
      inputPad: delay,
      outputPad: delay,
    },
    { error: "must hold the ten delays" },
  ),
});

/** The architecture that `fields` describe, or an InputError that names every fault in them. */
export function validArch(fields: object, file: string): Arch {
  const { data: arch, error } = ARCH.safeParse(fields);
  if (!arch) {
    const faults = error.issues.flatMap((issue) =>
      issue.code === "unrecognized_keys"
        ? issue.keys.map((key) => `${[...issue.path, key].join(".")} is no field of an architecture`)
        : `${issue.path.join(".")} ${issue.message}`,
    );
    throw new InputError([...new Set(faults)].join("; "), { file });
  }
  if (arch.clusterInputs >= arch.lutSize) return arch;
  throw new InputError(`a cluster's ${arch.clusterInputs} inputs cannot feed a LUT of ${arch.lutSize}`, { file });
}
