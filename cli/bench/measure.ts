import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CheckError, ClusterError, InputError, ParlutError } from "../../shared/errors.js";
import type { NatsAccess } from "../../shared/jobs/access.js";
import { builtFile } from "../../shared/util/built-file.js";
import { digest } from "../../shared/util/digest.js";
import type { Measurement } from "./speedup.js";

export interface Trial {
  /** The design and the flags for `parlut compile`. */
  words: string[];
  cluster?: NatsAccess & { threads: number };
  signal: AbortSignal;
}

/** Each compile is a process of its own, or the later ones would gain from code that the earlier had warmed up. */
async function timeCompile(trial: Trial, workers: number, folder: string): Promise<number> {
  const { cluster, signal } = trial;
  // A limit also stops jobs from being queued ahead, so the whole pool is measured without one.
  const limit = workers === cluster?.threads ? [] : ["--jobs", String(workers)];
  const words = [builtFile("cli/main.js"), "compile", ...trial.words, ...limit, "--no-cache", "-o", folder];
  const env = {
    ...process.env,
    PARLUT_NATS: cluster?.nats,
    PARLUT_NATS_DOMAIN: cluster?.natsDomain,
    PARLUT_NATS_CREDS: cluster?.natsCreds,
    PARLUT_NATS_CA: cluster?.natsCa,
    PARLUT_NATS_CERT: cluster?.natsCert,
    PARLUT_NATS_KEY: cluster?.natsKey,
  };
  const start = performance.now();
  const child = spawn(process.execPath, words, { env, signal, stdio: ["ignore", "ignore", "pipe"] });
  const output: string[] = [];
  child.stderr.setEncoding("utf8").on("data", (text: string) => output.push(text));
  const [status] = await once(child, "close");
  if (status === 0) return (performance.now() - start) / 1000;
  const Failure = status === 2 ? InputError : status === 3 ? ClusterError : ParlutError;
  throw new Failure(output.join("").trim() || "The compile was killed.");
}

/**
 * Compiles `repeats` times with each count of workers, and keeps each count's median run. The counts take turns,
 * so that a drift in the machine's speed falls on all alike.
 */
export async function measure(trial: Trial, counts: number[], repeats: number): Promise<Measurement[]> {
  const folder = mkdtempSync(join(tmpdir(), "parlut-bench-"));
  const runs: Measurement[][] = counts.map(() => []);
  const netlists = new Set<string>();
  try {
    for (let repeat = 0; repeat < repeats; repeat++) {
      for (const [index, workers] of counts.entries()) {
        const seconds = await timeCompile(trial, workers, folder);
        console.error(`${workers} worker${workers === 1 ? "" : "s"}: ${seconds.toFixed(2)} s`);
        const { stages, timeline } = JSON.parse(readFileSync(join(folder, "report.json"), "utf8"));
        runs[index].push({ workers, seconds, stages, timeline });
        netlists.add(digest(readFileSync(join(folder, "mapped.blif"))).toString("hex"));
        if (netlists.size > 1) throw new CheckError(`The netlist with ${workers} workers differs from the first.`);
      }
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return runs.map((same) => same.sort((a, b) => a.seconds - b.seconds)[(repeats - 1) >> 1]);
}
