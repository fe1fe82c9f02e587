/** The table of families, and of the architectures that have a name. Each is loaded only when it is needed. */
import { existsSync } from "node:fs";
import type { Arch } from "../../shared/device/arch.js";
import { K4N4, K6N10 } from "../../shared/device/built-in.js";
import { InputError } from "../../shared/errors.js";
import { openInput, readWhole } from "../../shared/formats/text/input-file.js";
import type { Target } from "./target.js";

const BUILT_IN: Map<string, () => Promise<Arch>> = new Map([
  [K6N10.name, async (): Promise<Arch> => K6N10],
  [K4N4.name, async (): Promise<Arch> => K4N4],
  ["k6frac", async (): Promise<Arch> => (await import("./vpr/built-in.js")).k6frac()],
  ["ice40-hx8k", async (): Promise<Arch> => (await import("./ice40/device.js")).ICE40_HX8K],
]);

export const BUILT_IN_NAMES: readonly string[] = [...BUILT_IN.keys()];

export async function targetOf({ family }: Arch): Promise<Target> {
  return family === "ice40" ? (await import("./ice40/target.js")).ICE40 : (await import("./vpr/target.js")).VPR;
}

/** A built-in architecture by name, or the one in a JSON or VPR XML file. */
export async function resolveArch(nameOrFile: string): Promise<Arch> {
  const builtIn = BUILT_IN.get(nameOrFile);
  if (builtIn) return builtIn();
  if (!/[./\\]/.test(nameOrFile) && !existsSync(nameOrFile)) {
    const names = BUILT_IN_NAMES.join(", ");
    throw new InputError(`"${nameOrFile}" is no architecture: choose from ${names}, or give a JSON or VPR XML file`);
  }
  const input = await openInput(nameOrFile);
  return archFromText((await readWhole(input)).toString("utf8"), input.name);
}

export async function archFromText(text: string, file: string): Promise<Arch> {
  if (text.trimStart().startsWith("<")) return (await import("./vpr/read/read.js")).readVprArch(text, file);
  return (await import("../../shared/device/json.js")).readJsonArch(text, file);
}
