// A job function that misbehaves on demand. A job that begins with "{" is a line of JSON and padding, and its result
// is its bytes reversed; any other is a real job. The script comes from that JSON and from JOB_SCRIPT.
import { existsSync, writeFileSync } from "node:fs";

const pause = new Int32Array(new SharedArrayBuffer(4));
let begun = 0;

const FAULTS = {
  throw() {
    throw new Error("scripted failure");
  },
  exit: () => process.exit(7),
  kill: () => process.kill(process.pid, "SIGKILL"),
  heap() {
    for (const hoard = []; ; ) hoard.push(new Array(100_000).fill(0.5));
  },
  arrays() {
    // Paced and bounded, so that a worker without its guard fails the test and not the machine.
    for (const hoard = []; hoard.length < 200; Atomics.wait(pause, 0, 0, 10)) hoard.push(new Uint8Array(1e7).fill(1));
  },
};

export async function runJob(bytes) {
  const scripted = bytes[0] === "{".charCodeAt(0);
  const own = scripted ? JSON.parse(Buffer.from(bytes.subarray(0, bytes.indexOf(10)))) : {};
  const { gate, after = 0, fault, once, only } = { ...own, ...JSON.parse(process.env.JOB_SCRIPT ?? "{}") };
  const applies = begun++ >= after && (only === undefined || only === own.id) && !(once && existsSync(once));
  if (applies) {
    if (once) writeFileSync(once, "");
    // Blocks the thread, as computing does.
    while (gate && !existsSync(gate)) Atomics.wait(pause, 0, 0, 10);
    FAULTS[fault]?.();
  }
  const result = scripted ? bytes.toReversed() : await (await import("../../dist/worker/job.js")).runJob(bytes);
  return applies && fault === "garble" ? result.subarray(1) : result;
}
