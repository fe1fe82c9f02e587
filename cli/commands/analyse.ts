import { type Command, InvalidArgumentError } from "commander";
import { type Analysis, analyse, attractors, NODE_LIMITS } from "../../library/analyse.js";
import { InputError } from "../../shared/errors.js";
import { attractorsAsJson, describeAttractors, describeOutput, describeStatistics } from "../describe-analysis.js";
import { addInputFlags, type InputFlags, inputOptions } from "../flags/input.js";
import { wholeNumber } from "../parse-flags.js";
import { printMessage } from "../progress.js";

type Held = Map<string, 0 | 1>;

interface AnalyseFlags extends InputFlags {
  decompose: boolean;
  attractors?: boolean;
  hold?: Held;
  nodeLimit: number;
  json?: boolean;
}

function parseHold(text: string, earlier: Held = new Map()): Held {
  const [, name, value] = /^(.+)=([01])$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("It must look like reset=1.");
  return earlier.set(name, value === "1" ? 1 : 0);
}

function printNewest(soFar: Analysis): void {
  const newest = soFar.functions.at(-1);
  console.log(newest ? describeOutput(newest) : describeStatistics(soFar));
}

async function printFunctions(files: string[], flags: AnalyseFlags): Promise<void> {
  const printing = { onEvent: printMessage, onPartial: flags.json ? undefined : printNewest };
  const { functions, ...statistics } = await analyse(files, { ...flags, ...inputOptions(flags), ...printing });
  const decomposable = functions.filter((output) => output.decomposition?.decomposable).length;
  const tooLarge = functions.filter((output) => !output.decomposition).length;
  const rest = tooLarge > 0 ? `; ${tooLarge} too large (see --node-limit)` : "";
  const report = { ...statistics, ...(flags.decompose && { decomposable, tooLarge, functions }) };
  if (flags.json) console.log(JSON.stringify(report, null, 2));
  else if (flags.decompose) console.log(`${decomposable} of ${functions.length} functions are decomposable${rest}`);
}

async function printAttractors(files: string[], flags: AnalyseFlags): Promise<void> {
  const found = await attractors(files, { ...flags, ...inputOptions(flags), onEvent: printMessage });
  if (flags.json) console.log(JSON.stringify({ ...found, attractors: attractorsAsJson(found.attractors) }, null, 2));
  else console.log(`${describeStatistics(found)}\n${describeAttractors(found.attractors)}`);
}

export function register(program: Command): void {
  addInputFlags(program.command("analyse").argument("<design...>", "the design's files; - is standard input"))
    .description("print a design's statistics, and the disjoint-support decomposition of each output")
    .option("--no-decompose", "print the statistics alone")
    .option("--attractors", "print the state cycles instead, with the inputs held still")
    .option(
      "--hold <input=value>",
      "with --attractors, hold an input at 1 or 0 (default: 0); may be repeated",
      parseHold,
    )
    .option(
      "--node-limit <n>",
      "the most BDD nodes for one output or machine",
      wholeNumber(1, NODE_LIMITS.most),
      NODE_LIMITS.default,
    )
    .option("--json", "print JSON")
    .addHelpText("after", "\nExample:\n  parlut analyse design.blif")
    .action(async (files: string[], flags: AnalyseFlags): Promise<void> => {
      if (flags.hold && !flags.attractors) throw new InputError("--hold needs --attractors");
      await (flags.attractors ? printAttractors : printFunctions)(files, flags);
    });
}
