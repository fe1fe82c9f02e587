import type { Command } from "commander";
import { InputError } from "../../shared/errors.js";
import type { AigDesign } from "../../shared/netlist/design.js";
import type { OutputAnalysis, Statistics } from "../../worker/engines/dsd/analysis.js";
import { attractorsAsJson, describeAttractors, type Held, parseHold } from "../attractors.js";
import { addInputFlags, type InputFlags, inputOptions } from "../flags/input.js";
import { wholeNumber } from "../parse-flags.js";

interface AnalyseFlags extends InputFlags {
  decompose: boolean;
  attractors?: boolean;
  hold?: Held;
  nodeLimit: number;
  json?: boolean;
}

/** Enough for every output of the ISCAS-85 circuits but the multiplier's. */
const DEFAULT_NODE_LIMIT = 100_000;
const MAX_NODE_LIMIT = 4_000_000;

function describeStatistics({ name, inputs, outputs, registers, boxes, ands, xors, depth }: Statistics): string {
  return [
    `${name}: ${inputs} inputs, ${outputs} outputs, ${registers} registers, ${boxes} black boxes`,
    `${ands} AND gates (${xors} XORs among them), ${depth} deep`,
  ].join("\n");
}

function describeOutput({ name, kind, ands, decomposition }: OutputAnalysis): string {
  const label = kind === "register" ? `next ${name}` : name;
  if (!decomposition) return `${label}: too large to decompose  [${ands} gates]`;
  const { formula, support, bddNodes } = decomposition;
  return `${label} = ${formula}  [${support} inputs, ${ands} gates, ${bddNodes} BDD nodes]`;
}

/** Prints each output as it is done, unless JSON is wanted, and returns what JSON would hold. */
async function decompositions(design: AigDesign, flags: AnalyseFlags): Promise<object> {
  const { analyseOutputs } = await import("../../worker/engines/dsd/analysis.js");
  const functions: OutputAnalysis[] = [];
  for (const output of analyseOutputs(design, flags.nodeLimit)) {
    functions.push(output);
    if (!flags.json) console.log(describeOutput(output));
  }
  const decomposable = functions.filter((output) => output.decomposition?.decomposable).length;
  const tooLarge = functions.filter((output) => !output.decomposition).length;
  const rest = tooLarge > 0 ? `; ${tooLarge} too large (see --node-limit)` : "";
  if (!flags.json) console.log(`${decomposable} of ${functions.length} functions are decomposable${rest}`);
  return { decomposable, tooLarge, functions };
}

async function attractors(design: AigDesign, flags: AnalyseFlags): Promise<object> {
  const { findAttractors } = await import("../../coordinator/attractors/attractors.js");
  const found = findAttractors(design, flags.hold ?? new Map(), flags.nodeLimit);
  if (!flags.json) console.log(describeAttractors(found));
  return { attractors: attractorsAsJson(found) };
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
      wholeNumber(1, MAX_NODE_LIMIT),
      DEFAULT_NODE_LIMIT,
    )
    .option("--json", "print JSON")
    .addHelpText("after", "\nExample:\n  parlut analyse design.blif")
    .action(async (files: string[], flags: AnalyseFlags): Promise<void> => {
      if (flags.hold && !flags.attractors) throw new InputError("--hold needs --attractors");
      const { readDesign } = await import("../../shared/formats/read.js");
      const { statisticsOf } = await import("../../worker/engines/dsd/analysis.js");
      const warn = (message: string): void => console.error(`warning: ${message}`);
      const design = await readDesign(files, { ...inputOptions(flags), warn });
      const statistics = statisticsOf(design);
      if (!flags.json) console.log(describeStatistics(statistics));
      const analysis = flags.attractors ? attractors : flags.decompose && decompositions;
      const report = { ...statistics, ...(analysis && (await analysis(design, flags))) };
      if (flags.json) console.log(JSON.stringify(report, null, 2));
    });
}
