import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { openSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { builtFile } from "../../shared/util/built-file.js";
import { digest } from "../../shared/util/digest.js";
import type { Network } from "./network.js";

/** Far more than any run of faults can delay the compile of a small design. */
const HANG_MS = 300_000;

export type Ending =
  { verdict: "done"; files: string; retried: number } | { verdict: "hung" | "failed"; output: string };

/** A digest of every file but the reports, which hold times. */
function filesIn(folder: string): string {
  const names = readdirSync(folder).filter((name) => !name.startsWith("report."));
  return digest(...names.sort().flatMap((name) => [name, readFileSync(join(folder, name))])).toString("hex");
}

/** A process in the hub that runs one compile after another. Starting one for each would be most of a small compile. */
export class Compiler {
  private child?: ChildProcess;
  private readonly log: number;

  constructor(
    private readonly network: Network,
    private readonly folder: string,
  ) {
    this.log = openSync(`${folder}.log`, "a");
  }

  async compile(words: string[], interrupt: AbortSignal): Promise<Ending> {
    const { folder } = this;
    rmSync(folder, { recursive: true, force: true });
    this.child ??= spawn(
      "ip",
      this.network.inside("hub", [process.execPath, builtFile("bench/soak/compile-loop.js")]),
      {
        env: { PATH: process.env.PATH },
        stdio: ["ignore", "ignore", this.log, "ipc"],
      },
    );
    this.child.send([...words, "--no-cache", "-o", folder]);
    const waiting = new AbortController();
    const stopWaiting = (): void => waiting.abort();
    const timer = setTimeout(stopWaiting, HANG_MS);
    interrupt.addEventListener("abort", stopWaiting);
    const failure: string | undefined = await Promise.race([
      once(this.child, "message", waiting).then(([answer]) => answer),
      once(this.child, "exit", waiting).then(([status, signal]) => `the process ended (${signal ?? status})`),
    ]).catch(() => undefined);
    stopWaiting();
    clearTimeout(timer);
    interrupt.removeEventListener("abort", stopWaiting);
    if (failure === "") {
      const { jobs } = JSON.parse(readFileSync(join(folder, "report.json"), "utf8"));
      return { verdict: "done", files: filesIn(folder), retried: jobs.retried };
    }
    this.stop();
    return { verdict: failure ? "failed" : "hung", output: failure ?? `see ${folder}.log` };
  }

  stop(): void {
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }
}
