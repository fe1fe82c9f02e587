import { existsSync } from "node:fs";
import type { Arch } from "../../shared/device/arch.js";
import { K4N4, K6N10 } from "../../shared/device/built-in.js";
import { InputError } from "../../shared/errors.js";
import { openInput, readWhole } from "../../shared/formats/text/input-file.js";
import { ICE40_HX8K } from "./ice40/device.js";

export const BUILT_IN_ARCHS: readonly Arch[] = [K6N10, K4N4, ICE40_HX8K];

/** A built-in architecture by name, or the one in a JSON or VPR XML file. */
export async function resolveArch(nameOrFile: string): Promise<Arch> {
  const builtIn = BUILT_IN_ARCHS.find((arch) => arch.name === nameOrFile);
  if (builtIn) return builtIn;
  if (!/[./\\]/.test(nameOrFile) && !existsSync(nameOrFile)) {
    const names = BUILT_IN_ARCHS.map((arch) => arch.name).join(", ");
    throw new InputError(`"${nameOrFile}" is no architecture: choose from ${names}, or give a JSON or VPR XML file`);
  }
  const input = await openInput(nameOrFile);
  const text = (await readWhole(input)).toString("utf8");
  if (text.trimStart().startsWith("<")) return (await import("./vpr/read/read.js")).readVprArch(text, input.name);
  return (await import("../../shared/device/json.js")).readJsonArch(text, input.name);
}
