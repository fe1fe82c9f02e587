import { spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";

/** Polls until the probe gives something truthy, and returns that. The limit only catches a hang. */
export async function until(probe, describe = () => String(probe)) {
  const deadline = Date.now() + 120_000;
  for (;;) {
    const value = await probe();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${describe()}`);
    await sleep(20);
  }
}

/** Starts a program that runs beside the test, and is killed when the test ends. */
export function startProcess(program, words, { env = {}, cwd = undefined, lastSignal = "SIGKILL" } = {}) {
  const own = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("PARLUT_")));
  const child = spawn(program, words.map(String), { cwd, env: { ...own, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  const running = {
    pid: child.pid,
    stdout: "",
    stderr: "",
    over: false,
    /** Resolves to the exit status, or the signal's name. */
    ended: new Promise((resolve, reject) => {
      child.on("error", reject).on("close", (status, signal) => {
        running.over = true;
        resolve(status ?? signal);
      });
    }),
    signal: (name) => child.kill(name),
    kill(name = "SIGKILL") {
      child.kill(name);
      return running.ended;
    },
    /** Waits for output that matches, and returns the match. */
    says(pattern) {
      const output = () => running.stdout + running.stderr;
      const describe = () => `${pattern} from ${program}, which said:\n${output()}`;
      return until(() => {
        const match = output().match(pattern);
        if (!match && running.over) throw new Error(`It ended without ${describe()}`);
        return match;
      }, describe);
    },
  };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      running[stream] += text;
    });
  }
  onTestFinished(async () => void (await running.kill(lastSignal)));
  return running;
}
