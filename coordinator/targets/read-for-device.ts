import type { Arch, Grid } from "../../shared/device/arch.js";
import type { Recipe } from "../../shared/formats/options.js";
import { type ReadOptions, readDesign } from "../../shared/formats/read.js";
import type { AigDesign } from "../../shared/netlist/design.js";
import { prepareDesign } from "../../shared/netlist/prepare.js";
import { inferCells } from "./infer/infer.js";
import { withoutLatches, withPlainRegisters } from "./infer/plain-registers.js";
import { OperatorLoop } from "./infer/schedule.js";
import { targetOf } from "./resolve.js";
import type { Warn } from "./target.js";

export interface DeviceOptions {
  arch: Arch;
  grid?: Grid;
  plainRegisters?: boolean;
}

/** Reads a design, and rebuilds it from the cells and the kinds of register that the device has. */
export async function readForDevice(files: string[], reading: ReadOptions, options: DeviceOptions): Promise<AigDesign> {
  const { arch } = options;
  let { plainRegisters } = options;
  const target = await targetOf(arch);
  const recipe = target.recipe(arch);
  // Verilog is fitted to what VPR can route. A netlist keeps its registers unless the user says otherwise.
  const tidied = async (design: AigDesign, warn: Warn): Promise<AigDesign> => {
    if (!recipe?.keepsArithmetic && !arch.vprXml) return design;
    plainRegisters ??= true;
    const { mergeSignals } = await import("./infer/merge-signals.js");
    const prepared = prepareDesign(design);
    return mergeSignals(plainRegisters ? withoutLatches(prepared, warn) : prepared);
  };
  const readWith = (how: Recipe | undefined, warn: Warn): Promise<AigDesign> =>
    readDesign(files, { ...reading, warn, recipe: how, elaborated: (design) => tidied(design, warn) });
  const read = await readWith(recipe, reading.warn);
  let inferred: AigDesign;
  try {
    inferred = inferCells(read, { ...options, joinsAdders: true });
  } catch (error) {
    if (!(error instanceof OperatorLoop)) throw error;
    // Bit by bit there may be no loop, and if there is one the reader names its nets.
    const inGates = recipe?.keepsArithmetic && { ...recipe, toGates: `${recipe.toGates}\ntechmap` };
    const again = inGates && !files.includes("-") ? await readWith(inGates, (): void => {}) : read;
    inferred = inferCells(again, { ...options, joinsAdders: false });
    reading.warn(
      `${error.message}, though only between whole words: its arithmetic is built bit by bit, and is slower`,
    );
  }
  const keepControls = arch.registerControls !== undefined;
  const prepared = prepareDesign(inferred, { keepControls, warn: reading.warn });
  const design = plainRegisters && !keepControls ? withPlainRegisters(prepared, reading.warn) : prepared;
  target.admit?.(design, arch);
  return design;
}
