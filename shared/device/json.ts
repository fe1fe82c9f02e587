import { parse } from "node:path";
import { InputError, messageOf } from "../errors.js";
import type { Arch } from "./arch.js";
import { validArch } from "./schema.js";

const FORMAT_VERSION = 1;

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split("\n").length;
    const cause = messageOf(error).replace(/\s+/g, " ");
    throw new InputError(`is neither VPR XML nor JSON: ${cause}`, { file, line }, { cause: error });
  }
}

export function readJsonArch(text: string, file: string): Arch {
  const { version, ...fields }: { version?: unknown } = Object(parseJson(text, file));
  if (version !== FORMAT_VERSION) {
    const found = version === undefined ? "none" : version instanceof Object ? "no number" : JSON.stringify(version);
    throw new InputError(`an architecture needs "version": ${FORMAT_VERSION}, and this has ${found}`, { file });
  }
  return validArch({ name: parse(file).name, ...fields }, file);
}
