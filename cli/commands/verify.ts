import type { Command } from "commander";
import type { Counterexample } from "../../library/verify/traces.js";
import type { Verification } from "../../library/verify/verify.js";
import { addInputFlags, type InputFlags, inputOptions } from "../flags/input.js";
import { wholeNumber } from "../parse-flags.js";
import { printMessage } from "../progress.js";

interface VerifyFlags extends InputFlags {
  byOrder?: boolean;
  requireProof?: boolean;
  patience: number;
  seed: number;
  json?: boolean;
}

const METHODS = { combinational: "by SAT sweeping", induction: "from power-up, by induction" };

/** The first instant lists every input, and each later one those that change. */
function describeInputs({ inputs, instants }: Counterexample): string[] {
  const changes = instants.map((instant, time) =>
    inputs.flatMap((name, at) => (instant[at] === instants[time - 1]?.[at] ? [] : `${name}=${instant[at]}`)).join(" "),
  );
  if (instants.length === 1) return [`Inputs: ${changes[0]}`];
  const lines = changes.filter((line, time) => line !== "" || time === 0);
  return ["Inputs from power-up, then as they change:", ...lines.map((line, time) => `  ${time}: ${line}`)];
}

function describe(result: Verification, first: string, second: string): string {
  switch (result.verdict) {
    case "proved":
      return `Equivalent: proved ${METHODS[result.method]}.`;
    case "simulated":
      return `Not proved, only simulated: no difference in 128 random runs of ${result.cycles} cycles.`;
    case "mismatched":
      return `Not equivalent: ${result.reason}.`;
    case "different": {
      const { output, values } = result.counterexample;
      const verdict = `Not equivalent: ${output} is ${values[0]} in ${first} and ${values[1]} in ${second}.`;
      return [...describeInputs(result.counterexample), verdict].join("\n");
    }
  }
}

export function register(program: Command): void {
  addInputFlags(program.command("verify"))
    .description("prove two netlists equivalent, or print inputs that tell them apart")
    .argument("<first>", "a netlist in any format that compile reads")
    .argument("<second>", "another")
    .option("--by-order", "pair ports by position instead of by name")
    .option("--require-proof", "fail if the netlists could only be simulated")
    .option("--patience <n>", "work this many times as long on a sequential proof", wholeNumber(1, 1000), 1)
    .option("--seed <n>", "seeds the simulation", wholeNumber(0), 1)
    .option("--json", "print JSON")
    .addHelpText("after", "\nExample:\n  parlut verify build/soc/mapped.blif build/soc/final.blif")
    .action(async (first: string, second: string, flags: VerifyFlags): Promise<void> => {
      const { verify } = await import("../../library/verify/verify.js");
      const result = await verify(first, second, { ...flags, ...inputOptions(flags), onEvent: printMessage });
      console.log(flags.json ? JSON.stringify(result, null, 2) : describe(result, first, second));
      const passes = result.verdict === "proved" || (result.verdict === "simulated" && !flags.requireProof);
      if (!passes) process.exitCode = 1;
    });
}
