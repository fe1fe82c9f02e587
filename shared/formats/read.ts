import { InputError } from "../errors.js";
import type { AigDesign, Design, LutDesign } from "../netlist/design.js";
import { prepareMapped } from "../netlist/prepare.js";
import { readAiger } from "./aiger/reader.js";
import { readBlif } from "./blif/reader.js";
import { detectFormat } from "./detect.js";
import type { ReadOptions } from "./options.js";
import { elaborate, type OrderedGates } from "./source/elaborate.js";
import { flatten } from "./source/flatten.js";
import { Library } from "./source/module.js";
import { gatesToAig } from "./source/to-aig.js";
import { gatesToLuts } from "./source/to-luts.js";
import { type InputFile, openInput } from "./text/input-file.js";

export type { ReadOptions } from "./options.js";

/** Reads one design from files in any supported format. `-` is standard input. */
export async function readDesign(files: string[], options: ReadOptions): Promise<AigDesign> {
  const input = await openInput(files[0]);
  if (detectFormat(input, options) === "aiger") return readAiger(input, options);
  return gatesToAig(await readGates(input, options));
}

/** Reads a netlist of LUTs as they are, ready to pack: every register has a clock, and no enable or synchronous reset. */
export async function readMappedDesign(file: string, options: ReadOptions): Promise<LutDesign> {
  const input = await openInput(file);
  if (detectFormat(input, options) === "aiger") {
    throw new InputError("AIGER holds no LUTs: map the design with parlut compile", { file });
  }
  return prepareMapped(gatesToLuts(await readGates(input, options)));
}

async function readGates(input: InputFile, options: ReadOptions): Promise<Design<OrderedGates>> {
  const library = new Library();
  await readBlif(input, library, options);
  return elaborate(library, flatten(library, options), options);
}
