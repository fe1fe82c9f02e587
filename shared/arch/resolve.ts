import { InputError } from "../errors.js";
import type { Arch } from "./arch.js";
import { BUILT_IN_ARCHS } from "./built-in.js";

/** The built-in architecture of that name. */
export async function resolveArch(nameOrFile: string): Promise<Arch> {
  const builtIn = BUILT_IN_ARCHS.find((arch) => arch.name === nameOrFile);
  if (builtIn) return builtIn;
  throw new InputError(`unknown architecture "${nameOrFile}"`);
}
