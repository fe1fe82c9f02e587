// Compiles one design again and again on a cluster under random faults, and compares each netlist with a local run's.
// Needs root, for the network namespaces. The seed fixes the faults; where in a compile they land is up to timing.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Command } from "commander";
import { wholeNumber } from "../cli/parse-flags.js";
import { mix, Random } from "../shared/util/random.js";
import { Network } from "./soak/network.js";
import { NATS_URL, PARLUT, Testbed } from "./soak/testbed.js";

/** Far more than any run of faults can delay the compile of a small design. */
const HANG_MS = 300_000;

/** A compile that begins while NATS is restarting is refused, rightly. It is begun again this many times. */
const MOST_REFUSALS = 10;

interface Flags {
  compiles: number;
  workers: number;
  seed: number;
}

type Ending = { verdict: "done"; netlist: Buffer; retried: number } | { verdict: "hung" | "failed"; output: string };

function compileOnce(network: Network, words: string[], folder: string, signal: AbortSignal): Promise<Ending> {
  const command = [...PARLUT, "compile", ...words, "--stop-after", "map", "--no-cache", "-o", folder];
  const options = { signal, timeout: HANG_MS, killSignal: "SIGKILL", env: { PATH: process.env.PATH } } as const;
  return new Promise((resolve) => {
    execFile("ip", network.inside("hub", command), options, (error, _, output) => {
      if (error) return resolve({ verdict: error.killed ? "hung" : "failed", output });
      const { jobs } = JSON.parse(readFileSync(join(folder, "report.json"), "utf8"));
      resolve({ verdict: "done", netlist: readFileSync(join(folder, "mapped.blif")), retried: jobs.retried });
    });
  });
}

async function compile(network: Network, words: string[], folder: string, signal: AbortSignal): Promise<Ending> {
  for (let refusals = 0; ; refusals++) {
    const ending = await compileOnce(network, words, folder, signal);
    const refused = ending.verdict === "failed" && ending.output.trim().startsWith("Cannot use NATS");
    if (!refused || refusals === MOST_REFUSALS) return ending;
    console.log(`  not begun: ${ending.output.trim()}`);
    await sleep(1000);
  }
}

async function soak(network: Network, folder: string, words: string[], flags: Flags): Promise<boolean> {
  const ending = new AbortController();
  const { signal } = ending;
  process.once("SIGINT", () => ending.abort()).once("SIGTERM", () => ending.abort());
  network.build(flags.workers);
  const reference = await compile(network, words, folder, signal);
  if (reference.verdict !== "done") throw new Error(`The local compile failed: ${reference.output}`);

  const testbed = new Testbed(network, flags.workers, folder);
  const torments = Array.from({ length: flags.workers }, (_, host) =>
    testbed.torment(host, new Random(mix(flags.seed) + host), signal),
  );
  const tally = { right: 0, wrong: 0, hung: 0, failed: 0 };
  const retries: number[] = [];
  try {
    for (let number = 1; number <= flags.compiles; number++) {
      const result = await compile(network, [...words, "--nats", NATS_URL], folder, signal);
      if (signal.aborted) break;
      const done = result.verdict === "done";
      const verdict = done ? (result.netlist.equals(reference.netlist) ? "right" : "wrong") : result.verdict;
      tally[verdict]++;
      if (done && result.retried > 0) retries.push(result.retried);
      console.log(`compile ${number}: ${verdict}, ${done ? `${result.retried} retried` : result.output}`);
    }
  } finally {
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
  return tally.right === flags.compiles && retried > 0;
}

const program = new Command("soak")
  .argument("<design-and-flags...>", "what to give parlut compile")
  .option("--compiles <n>", "how many", wholeNumber(1), 50)
  .option("--workers <n>", "worker hosts", wholeNumber(1, 200), 3)
  .option("--seed <n>", "of the faults", wholeNumber(0), 1)
  .allowUnknownOption()
  .parse();
const network = new Network();
const folder = mkdtempSync(join(tmpdir(), "parlut-soak-"));
try {
  process.exitCode = (await soak(network, folder, program.args, program.opts<Flags>())) ? 0 : 1;
} finally {
  network.remove();
  rmSync(folder, { recursive: true, force: true });
}
