import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { basename, join } from "node:path";
import { Command, Option } from "commander";
import { OutputFolder } from "../../coordinator/report/output-folder.js";
import { ClusterError, InputError } from "../../shared/errors.js";
import type { NatsAccess } from "../../shared/jobs/access.js";
import { VERSION } from "../../shared/version.js";
import { measure, type Trial } from "../bench/measure.js";
import { plotSpeedup } from "../bench/plot.js";
import { speedupPoints } from "../bench/speedup.js";
import { speedupTables } from "../bench/tables.js";
import { addNatsFlags, natsAccessFrom } from "../flags/cluster.js";
import { wholeNumber } from "../parse-flags.js";
import { register as registerCompile } from "./compile.js";

interface BenchFlags extends Partial<NatsAccess> {
  workers: number[];
  repeat: number;
  output: string;
  json?: boolean;
}

/** The version of bench.json's layout. */
const FORMAT = 1;

/** One worker is the base of every ratio, so it is always among the counts. */
function workerCounts(text: string): number[] {
  const counts = text.split(",").map(wholeNumber(1, 65_536));
  return [...new Set([1, ...counts])].sort((a, b) => a - b);
}

/** A pool's threads, and how many of them have a core to themselves. */
async function surveyPool(access: NatsAccess): Promise<{ cluster: Trial["cluster"]; cores: number }> {
  const { clusterStatus } = await import("../../coordinator/dispatch/cluster/status.js");
  const { workers, server } = await clusterStatus(access);
  const hosts = new Map<string, number>();
  let threads = 0;
  for (const worker of workers.filter(({ compatible, state }) => compatible && state === "ready")) {
    threads += worker.threads;
    hosts.set(worker.host, Math.min(worker.cores, (hosts.get(worker.host) ?? 0) + worker.threads));
  }
  if (threads === 0) throw new ClusterError(`No workers of this version are connected to ${server}.`);
  return { cluster: { ...access, threads }, cores: [...hosts.values()].reduce((sum, cores) => sum + cores) };
}

/** Not through `OutputFolder`, which would clear away a compile's results in the same folder. */
function writeWhole(folder: string, name: string, text: string): void {
  mkdirSync(folder, { recursive: true });
  const draft = join(folder, `.${name}.${process.pid}`);
  writeFileSync(draft, text);
  renameSync(draft, join(folder, name));
}

/** Reads the words as `compile` would, so that a mistyped flag of either command gets its suggestion before any run. */
function checkWords(words: string[], bench: Command): void {
  const probe = new Command().exitOverride();
  registerCompile(probe);
  const [compile] = probe.commands;
  const own = bench.options.filter(({ long }) => !compile.options.some((option) => option.long === long));
  for (const { flags } of own) compile.addOption(new Option(flags));
  compile.action((): void => {}).parse(words, { from: "user" });
}

async function run(words: string[], flags: BenchFlags, command: Command): Promise<void> {
  if (words.some((word) => /^(-j|--jobs|--redis)/.test(word))) {
    throw new InputError("bench sets the jobs from --workers and uses no cache: leave out --jobs and --redis.");
  }
  checkWords(words, command);
  new OutputFolder(flags.output, []).reserve(["bench.json", "bench.svg"]);
  const local = { cluster: undefined, cores: availableParallelism() };
  const { cluster, cores } = flags.nats ? await surveyPool(natsAccessFrom(flags)) : local;
  const interrupt = new AbortController();
  process.once("SIGINT", () => interrupt.abort()).once("SIGTERM", () => interrupt.abort());
  const measurable = flags.workers.filter((count) => count <= cores);
  const measurements = await measure({ words, cluster, signal: interrupt.signal }, measurable, flags.repeat);

  const points = speedupPoints(flags.workers, measurements);
  const transport = cluster ? "nats" : "threads";
  const setting = { arguments: words, transport, cores, processor: cpus()[0]?.model, repeat: flags.repeat };
  const json = `${JSON.stringify({ format: FORMAT, version: VERSION, ...setting, points }, null, 2)}\n`;
  const title = `Speed-up on ${cluster ? "a cluster" : "threads"}: ${words.map((word) => basename(word)).join(" ")}`;
  writeWhole(flags.output, "bench.json", json);
  writeWhole(flags.output, "bench.svg", plotSpeedup(title, points));
  const footer = `Wrote bench.json and bench.svg in ${flags.output}`;
  process.stdout.write(flags.json ? json : `${title} (${cores} cores)\n${speedupTables(points)}\n\n${footer}\n`);
}

export function register(program: Command): void {
  const command = program
    .command("bench")
    .description("measure a compile's speed-up over workers; beyond the cores at hand, project it")
    .argument("<design...>", "the design, and any flags of parlut compile")
    .allowUnknownOption()
    .option("--workers <list>", "the counts of workers to compare", workerCounts, [1, 2, 4, 8, 16])
    .option("--repeat <n>", "runs for each count; the median is kept", wholeNumber(1, 1000), 1)
    .option("-o, --output <dir>", "where bench.json and bench.svg go", "build/bench")
    .option("--json", "print the JSON instead of the tables");
  addNatsFlags(command)
    .addHelpText("after", "\nExample:\n  parlut bench examples/soc.blif --workers 1,2,4,8 --stop-after map")
    .action(run);
}
