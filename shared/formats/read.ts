import { dirname, isAbsolute, join, resolve } from "node:path";
import { InputError } from "../errors.js";
import type { AigDesign, Design, LutDesign } from "../netlist/design.js";
import { prepareMapped } from "../netlist/prepare.js";
import { detectFormat } from "./detect.js";
import type { Format, ReadOptions } from "./options.js";
import { elaborate, type OrderedGates } from "./source/elaborate.js";
import { flatten } from "./source/flatten.js";
import { markNets } from "./source/mark-nets.js";
import { Library } from "./source/module.js";
import { gatesToAig } from "./source/to-aig.js";
import { gatesToLuts } from "./source/to-luts.js";
import { type InputFile, openInput, readWhole } from "./text/input-file.js";

export type { ReadOptions } from "./options.js";

/** Reads one design from files in any supported format. `-` is standard input. The logic may hold dead nodes. */
export function readDesign(files: string[], options: ReadOptions): Promise<AigDesign> {
  return withInputs(files, options, async (inputs, format) => {
    if (format === "aiger") return (await import("./aiger/reader.js")).readAiger(inputs[0], options);
    const design = gatesToAig(await readGates(inputs, format, options));
    if (format === "verilog") {
      // Yosys makes up a name for every gate, which means nothing to the author.
      for (const [literal, name] of design.innerNames) if (name[0] === "$") design.innerNames.delete(literal);
      return options.elaborated?.(design) ?? design;
    }
    return design;
  });
}

/** Reads a netlist of LUTs as they are, ready to pack: every register has a clock, and only controls that the target has. */
export function readMappedDesign(file: string, options: ReadOptions): Promise<LutDesign> {
  return withInputs([file], options, async (inputs, format) => {
    if (format === "aiger" || format === "verilog") {
      const cause = `${format === "aiger" ? "AIGER" : "Verilog"} holds no LUTs: give BLIF or JSON, or use parlut compile`;
      throw new InputError(cause, { file: inputs[0].name });
    }
    return prepareMapped(gatesToLuts(await readGates(inputs, format, options)), options);
  });
}

/** Opens the files, finds their one format, and closes them whatever happens. */
async function withInputs<T>(
  files: string[],
  options: ReadOptions,
  read: (inputs: InputFile[], format: Format) => Promise<T>,
): Promise<T> {
  if (files.length === 0) throw new InputError("name at least one file to read");
  const inputs: InputFile[] = [];
  try {
    for (const file of new Set(files)) inputs.push(await openInput(file));
    const format = detectFormat(inputs[0], options);
    const isModular = format === "blif" || format === "verilog";
    const stray = inputs.slice(1).find((input) => !isModular || detectFormat(input, options) !== format);
    if (stray) throw new InputError("a design in several files must be all Verilog or all BLIF", { file: stray.name });
    return await read(inputs, format);
  } finally {
    for (const input of inputs) await input.close();
  }
}

async function readGates(inputs: InputFile[], format: Format, options: ReadOptions): Promise<Design<OrderedGates>> {
  const library = await readLibrary(inputs, format, options);
  const module = flatten(library, options);
  const design = elaborate(library, module, options);
  const marks = options.named && markNets(design, options.named);
  if (!marks?.size) return design;
  const isCut = module.boxes.length > design.boxes.length;
  return { ...(isCut ? elaborate(library, module, { ...options, warn: (): void => {} }) : design), marks };
}

/** Each reader is loaded only when it is needed, since start-up time counts. */
async function readLibrary(inputs: InputFile[], format: Format, options: ReadOptions): Promise<Library> {
  if (format === "verilog") return (await import("./verilog/front-end.js")).readVerilog(inputs, options);
  const library = new Library();
  const [input] = inputs;
  if (format === "blif") await readBlifFiles(inputs, library, options);
  else if (format === "bench") await (await import("./bench.js")).readBench(input, library);
  else if (format === "pla") await (await import("./pla.js")).readPla(input, library, options);
  else {
    const bytes = await readWhole(input);
    if ((await import("./json/reader.js")).readYosysJson(bytes, input.name, library, options)) return library;
    const top = options.top ?? library.markedTop;
    return (await import("./verilog/front-end.js")).readWordLevelJson(bytes, input.name, { ...options, top });
  }
  return library;
}

/** Files named by `.search` join the list, each once. */
async function readBlifFiles(inputs: InputFile[], library: Library, options: ReadOptions): Promise<void> {
  const { readBlif } = await import("./blif/reader.js");
  const seen = new Set(inputs.map((input) => resolve(input.path)));
  for (const input of inputs) {
    for (const name of await readBlif(input, library, options)) {
      const path = isAbsolute(name) ? name : join(dirname(input.path), name);
      if (seen.has(resolve(path))) continue;
      seen.add(resolve(path));
      inputs.push(await openInput(path === "-" ? "./-" : path));
    }
  }
}
