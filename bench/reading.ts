/**
 * How reading scales with the text, and whether the two extreme shapes of netlist map.
 * Usage: node dist/bench/reading.js [gates [--read-only]]
 */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readDesign } from "../shared/formats/read.js";
import { inChunks } from "../shared/formats/text/chunks.js";
import { builtFile } from "../shared/util/built-file.js";

const CHAIN_INPUTS = 61;

function* numbered(count: number, line: (index: number) => string): Iterable<string> {
  for (let index = 0; index < count; index++) yield line(index);
}

function* chain(gates: number): Iterable<string> {
  yield ".model chain\n.inputs stage_0";
  yield* numbered(CHAIN_INPUTS, (index) => ` input_${index}`);
  yield `\n.outputs stage_${gates}\n`;
  yield* numbered(gates, (index) => `.names stage_${index} input_${index % CHAIN_INPUTS} stage_${index + 1}\n11 0\n`);
  yield ".end\n";
}

function* star(gates: number): Iterable<string> {
  yield ".model star\n.inputs hub";
  yield* numbered(gates, (index) => ` i${index}`);
  yield "\n.outputs";
  yield* numbered(gates, (index) => ` o${index}`);
  yield "\n";
  yield* numbered(gates, (index) => `.names hub i${index} o${index}\n11 1\n`);
  yield ".end\n";
}

async function timeReading(file: string): Promise<number> {
  const before = process.cpuUsage();
  await readDesign([file], { warn: console.error });
  const { user, system } = process.cpuUsage(before);
  const seconds = (user + system) / 1e6;
  console.log(`read ${(statSync(file).size / 1e6).toFixed(1)} MB in ${seconds.toFixed(2)} CPU s`);
  return seconds;
}

const gates = Number(process.argv[2] ?? 1_000_000);
const folder = mkdtempSync(join(tmpdir(), "parlut-bench-"));
try {
  const file = join(folder, "design.blif");
  const seconds: number[] = [];
  // The first run only warms the compiler up.
  for (const size of [gates / 10, gates / 10, gates]) {
    await writeFile(file, inChunks(chain(Math.round(size))));
    seconds.push(await timeReading(file));
  }
  console.log(`ten times the gates took ${(seconds[2] / seconds[1]).toFixed(1)} times as long`);
  for (const shape of process.argv.includes("--read-only") ? [] : [chain, star]) {
    await writeFile(file, inChunks(shape(gates)));
    const flags = ["--stop-after", "map", "--effort", "fast", "--no-cache", "-o", join(folder, "out")];
    const run = spawnSync(process.execPath, [builtFile("cli/main.js"), "compile", file, ...flags], {
      stdio: "inherit",
    });
    console.log(`${shape.name} of ${gates} gates: ${run.status === 0 ? "mapped" : "FAILED"}`);
    if (run.status !== 0) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
