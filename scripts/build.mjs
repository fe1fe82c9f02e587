// Compiles the TypeScript and the WebAssembly kernels into dist/. Plain JavaScript, since it runs before any compiler.
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildKernels } from "./build-kernels.mjs";
import { stampEngine } from "./stamp-engine.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** @param {string[]} words */
function node(...words) {
  try {
    execFileSync(process.execPath, words, { stdio: "inherit" });
  } catch {
    // The tool has printed its own errors; a stack trace from here would only bury them.
    process.exit(1);
  }
}

node("node_modules/typescript/bin/tsc");

// The script of report.html is typed against the browser's library, and not Node's.
const browser = "coordinator/report/browser";
node("node_modules/typescript/bin/tsc", "-p", browser);
copyFileSync(`${browser}/style.css`, `dist/${browser}/style.css`);

await buildKernels();
stampEngine();
chmodSync("dist/cli/main.js", 0o755);
