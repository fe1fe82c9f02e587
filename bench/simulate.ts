/** Checks that a compiled design behaves as its Verilog does, under Verilator. */
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { compareWithSource } from "./simulate/compare.js";
import { parseSteps } from "./simulate/stimulus.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    cycles: { type: "string", default: "10000" },
    seed: { type: "string", default: "1" },
    "reset-every": { type: "string", default: "1000" },
    library: { type: "string" },
    cache: { type: "string" },
    bias: { type: "string", multiple: true, default: [] },
    pulse: { type: "string", multiple: true, default: [] },
    hold: { type: "string", multiple: true, default: [] },
  },
});
if (positionals.length !== 2) {
  console.error(
    "usage: node dist/bench/simulate.js DESIGN.v final.blif [--cycles N] [--seed N] [--library primitives.v] [--hold PORT=N[@CYCLE],...] [--pulse PORT[=CYCLES]] [--bias PORT=P] [--reset-every N] [--cache DIR]",
  );
  process.exit(2);
}
const [source, netlist] = positionals;
/** Each word is `PORT=VALUE`, or `PORT` for a value of 1. */
function byPort<Value>(words: string[], parse: (text: string) => Value): Map<string, Value> {
  return new Map(words.map((word) => [word.split("=")[0], parse(word.split("=")[1] ?? "1")]));
}

const [cycles, seed] = [Number(values.cycles), Number(values.seed)];
const resetEvery = Number(values["reset-every"]);
const options = {
  cycles,
  seed,
  held: byPort(values.hold, parseSteps),
  pulsed: byPort(values.pulse, Number),
  biased: byPort(values.bias, Number),
  cache: values.cache,
  resetEvery,
  library: values.library,
  simulator: "verilator",
} as const;
const { outputs, moved, difference } = await compareWithSource(source, netlist, options);
const verdict = difference ? `DIFFERS at ${difference.output} in cycle ${difference.cycle}` : "the same";
console.log(`${basename(source)}: ${verdict}; ${moved} of ${outputs} outputs moved in ${cycles} cycles`);
process.exitCode = Number(difference !== undefined || moved === 0);
