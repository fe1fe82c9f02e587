import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";
import { Random } from "../../shared/util/random.js";
import { scratchFolder } from "./cli.js";
import { startParlut } from "./cluster.js";

export const EXAMPLE = fileURLToPath(new URL("../../examples/soc.blif", import.meta.url));

/** Slices that share nothing, so that a few hundred gates make a dozen jobs. */
function slicesBlif() {
  const random = new Random(1);
  const [inputs, outputs, gates] = [[], [], []];
  for (let slice = 0; slice < 40; slice++) {
    const nets = Array.from({ length: 8 }, (_, bit) => `i${slice}_${bit}`);
    inputs.push(...nets);
    for (let gate = 0; gate < 16; gate++) {
      const other = nets[random.below(nets.length - 1)];
      const cover = ["11 1", "10 1", "00 0", "01 1\n10 1"][random.below(4)];
      gates.push(`.names ${other} ${nets.at(-1)} n${slice}_${gate}\n${cover}`);
      nets.push(`n${slice}_${gate}`);
    }
    outputs.push(nets.at(-1), nets.at(-5));
  }
  return [".model slices", `.inputs ${inputs.join(" ")}`, `.outputs ${outputs.join(" ")}`, ...gates, ".end\n"].join(
    "\n",
  );
}

const folder = mkdtempSync(join(tmpdir(), "parlut-test-"));
afterAll(() => rmSync(folder, { recursive: true }));
writeFileSync(join(folder, "slices.blif"), slicesBlif());

export const ONLY_MAP = ["--effort", "fast", "--engines", "none", "--stop-after", "map"];

/** The least work that still makes several jobs. */
export const QUICK = [join(folder, "slices.blif"), ...ONLY_MAP, "--partition-size", 80];

/** Starts a compile. `result` waits for it to succeed, and reads what it wrote. */
export function startCompile(words, options = {}) {
  const results = scratchFolder();
  const compile = startParlut(["compile", ...words, "-o", results], options);
  const read = (name) => readFileSync(join(results, name), "latin1");
  const result = async () => {
    expect(await compile.ended, compile.stderr).toBe(0);
    return { ...JSON.parse(read("report.json")), read, folder: results, output: compile.stdout + compile.stderr };
  };
  return Object.assign(compile, { result });
}

const references = new Map();

/** Checks a compile against an undisturbed local run with the same design and flags, and returns its report. */
export async function expectLocalResult(compile, words = QUICK) {
  const result = await compile.result();
  if (!references.has(words)) references.set(words, (await startCompile(words).result()).read("mapped.blif"));
  expect(result.read("mapped.blif") === references.get(words), "mapped.blif is as in a local run").toBe(true);
  return result;
}
