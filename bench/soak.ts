// Compiles one design again and again on a cluster under random faults, and compares what each writes with a local run's.
// Needs root, for the network namespaces. The seed fixes the faults; where in a compile they land is up to timing.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Command } from "commander";
import { wholeNumber } from "../cli/parse-flags.js";
import { mix, Random } from "../shared/util/random.js";
import { Compiler, type Ending } from "./soak/compiler.js";
import { Network } from "./soak/network.js";
import { type Layout, Testbed } from "./soak/testbed.js";

/** A compile that begins while every server is down is refused, rightly. It is begun again this many times. */
const MOST_REFUSALS = 10;

/** With --block, one compile in so many is followed by another that maps to the block, which is the other kind of job. */
const BLOCK_EVERY = 5;

interface Flags extends Layout {
  compiles: number;
  atOnce: number;
  block?: string;
  seed: number;
}

async function compile(compiler: Compiler, words: string[], signal: AbortSignal): Promise<Ending> {
  for (let refusals = 0; ; refusals++) {
    const ending = await compiler.compile(words, signal);
    const refused = ending.verdict === "failed" && /^Cannot use NATS.*connection was refused/.test(ending.output);
    if (!refused || refusals === MOST_REFUSALS) return ending;
    console.log(`  not begun: ${ending.output}`);
    await sleep(1000);
  }
}

async function soak(network: Network, folder: string, words: string[], flags: Flags): Promise<boolean> {
  const ending = new AbortController();
  const { signal } = ending;
  process.once("SIGINT", () => ending.abort()).once("SIGTERM", () => ending.abort());
  network.build(flags.workers);
  const flows = new Map([["compile", words]]);
  if (flags.block) flows.set("block compile", [...words, "--stop-after", "map", "--block", flags.block]);
  const references = new Map<string, string>();
  const local = new Compiler(network, join(folder, "local"));
  for (const [flow, own] of flows) {
    const reference = await local.compile(own, signal);
    local.stop();
    if (reference.verdict !== "done") throw new Error(`The local ${flow} failed: ${reference.output}`);
    references.set(flow, reference.files);
  }
  const runs = Array.from({ length: flags.compiles }, (_, index) =>
    [...flows.keys()].slice(0, index % BLOCK_EVERY === 0 ? undefined : 1).map((flow) => ({ flow, number: index + 1 })),
  ).flat();

  const testbed = new Testbed(network, flags, folder);
  const torments = Array.from({ length: flags.workers }, (_, host) =>
    testbed.torment(host, new Random(mix(flags.seed) + host), signal),
  );
  const tally = { right: 0, wrong: 0, hung: 0, failed: 0 };
  const retries: number[] = [];
  const waiting = runs.values();
  const user = async (compiler: Compiler): Promise<void> => {
    for (const { flow, number } of waiting) {
      const start = performance.now();
      const own = [...(flows.get(flow) ?? []), "--nats", testbed.url];
      const result = await compile(compiler, own, signal);
      if (signal.aborted) return;
      const done = result.verdict === "done";
      const verdict = done ? (result.files === references.get(flow) ? "right" : "wrong") : result.verdict;
      tally[verdict]++;
      if (done && result.retried > 0) retries.push(result.retried);
      const seconds = Math.round((performance.now() - start) / 1000);
      console.log(
        `${flow} ${number}: ${verdict} after ${seconds} s, ${done ? `${result.retried} retried` : result.output}`,
      );
    }
  };
  const compilers = Array.from(
    { length: flags.atOnce },
    (_, slot) => new Compiler(network, join(folder, `compiles${slot}`)),
  );
  try {
    await Promise.all(compilers.map(user));
  } finally {
    for (const compiler of compilers) compiler.stop();
    ending.abort();
    await Promise.allSettled(torments);
    await testbed.stop();
  }
  const list = (counts: Iterable<[string, number]>): string =>
    [...counts].map(([name, n]) => `${n} ${name}`).join(", ");
  console.log(`faults: ${list(testbed.struck)}`);
  const retried = retries.reduce((sum, count) => sum + count, 0);
  console.log(`${list(Object.entries(tally))}; ${retried} jobs retried in ${retries.length} compiles`);
  // A soak in which no fault struck a job has shown nothing.
  return tally.right === runs.length && retried > 0;
}

const program = new Command("soak")
  .argument("<design-and-flags...>", "what to give parlut compile")
  .option("--compiles <n>", "how many", wholeNumber(1), 50)
  .option("--workers <n>", "worker hosts", wholeNumber(1, 200), 3)
  .option("--servers <n>", "NATS servers", wholeNumber(1, 9), 3)
  .option(
    "--max-payload <bytes>",
    "their limit for a message; a low one sends jobs and results in pieces",
    wholeNumber(2048),
    2 ** 20,
  )
  .option("--at-once <n>", "compiles that share the pool", wholeNumber(1), 1)
  .option("--block <file>", "also map to this logic block, after every fifth compile")
  .option("--seed <n>", "of the faults", wholeNumber(0), 1)
  .allowUnknownOption()
  .parse();
const network = new Network();
const folder = mkdtempSync(join(tmpdir(), "parlut-soak-"));
try {
  process.exitCode = (await soak(network, folder, program.args, program.opts<Flags>())) ? 0 : 1;
} finally {
  network.remove();
  if (process.exitCode === 1) console.error(`The servers' and workers' logs are in ${folder}.`);
  else rmSync(folder, { recursive: true, force: true });
}
