import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { builtFile } from "../../shared/util/built-file.js";

/** A folder that is removed when the running test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "parlut-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs a program to its end. */
export function runProgram(program, words, { input = "", env = {}, cwd = undefined } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(program, words.map(String), { cwd, env: { ...process.env, ...env } });
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"]) {
      child[stream].setEncoding("utf8").on("data", (text) => {
        output[stream] += text;
      });
    }
    child.on("error", reject).on("close", (status) => resolve({ status, ...output }));
    // A program that exits without reading its input is not a failure of the test.
    child.stdin.on("error", () => {}).end(input);
  });
}

/** Runs the built command line, away from the user's own cache and cluster. */
export function parlut(words, options = {}) {
  const env = { XDG_CACHE_HOME: scratchFolder(), PARLUT_NATS: undefined, PARLUT_REDIS: undefined, ...options.env };
  return runProgram(process.execPath, [builtFile("cli/main.js"), ...words], { ...options, env });
}
