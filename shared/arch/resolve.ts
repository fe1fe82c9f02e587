import { existsSync } from "node:fs";
import { InputError } from "../errors.js";
import { openInput, readWhole } from "../formats/text/input-file.js";
import type { Arch } from "./arch.js";
import { BUILT_IN_ARCHS } from "./built-in.js";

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
  if (text.trimStart().startsWith("<")) return (await import("./vpr/read.js")).readVprArch(text, input.name);
  return (await import("./json.js")).readJsonArch(text, input.name);
}
