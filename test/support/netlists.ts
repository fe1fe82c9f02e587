import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { InputError } from "../../shared/errors.js";
import { readDesign } from "../../shared/formats/read.js";
import { mapToLuts } from "../../shared/logic/mapping/map.js";
import { prepareDesign } from "../../shared/netlist/prepare.js";
import { recoverNames } from "../../shared/netlist/recover-names.js";
import { evaluate } from "./circuits.js";
import { runProgram, scratchFolder } from "./cli.js";

export const QUIET = { warn() {} };

/** Writes text, bytes or a writer's chunks to a file, and returns its path. */
export function saved(name, content, folder = scratchFolder()) {
  const path = join(folder, name);
  writeFileSync(path, typeof content === "string" || Buffer.isBuffer(content) ? content : [...content].join(""));
  return path;
}

/** The design in a file of this name and content, with the warnings that reading it gave. */
export async function readText(name, content, options = {}) {
  const warnings = [];
  const design = await readDesign([saved(name, content)], { warn: (message) => warnings.push(message), ...options });
  return { ...design, warnings };
}

/** The message with which a file is refused. */
export async function refusal(name, content, options = {}) {
  const error = await readText(name, content, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

/** Checks a combinational design against a function from its inputs to its outputs, on every pattern. */
export function expectFunction(design, wanted) {
  for (let row = 0; row < 2 ** design.inputs.length; row++) {
    const bits = design.inputs.map((_, index) => (row >> index) & 1);
    const values = evaluate(design.logic, bits);
    expect(design.outputs.map(({ sink }) => values[sink])).toEqual([wanted(...bits)].flat().map(Number));
  }
}

export function mapDesign(design, lutSize = 6) {
  const prepared = prepareDesign(design);
  const logic = mapToLuts(prepared.logic, { lutSize });
  return { ...prepared, logic, innerNames: recoverNames(prepared, logic) };
}

export async function runYosys(script, cwd) {
  const { status, stdout, stderr } = await runProgram("yosys", ["-q", "-p", script], { cwd });
  expect(status, stdout + stderr).toBe(0);
}

export async function runAbc(script, cwd) {
  return (await runProgram("berkeley-abc", ["-q", script], { cwd })).stdout;
}
