import type { Recipe } from "../../../shared/formats/options.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import type { WrittenAtoms } from "../../../shared/netlist/atoms/to-design.js";
import { checkIce40 } from "../../check/check-ice40.js";
import type { Circuit } from "../../physical/circuit.js";
import type { HandOff, Target, TargetOptions, Warn } from "../target.js";
import { checkChip } from "./check-chip.js";
import { usageOf } from "./chip.js";
import { configure } from "./configure.js";
import { findChains } from "./find-chains.js";
import { bindToDevice, requireSupported } from "./fit.js";
import { readPcf } from "./pcf.js";
import { primitiveLut } from "./primitives.js";
import { ICE40_RECIPE } from "./recipe.js";
import { writeChip } from "./write-chip.js";

export const ICE40: Target = {
  canPatch: false,
  recipe: (): Recipe => ICE40_RECIPE,
  async checkOptions({ arch, pcf }: TargetOptions): Promise<void> {
    if (pcf !== undefined) await readPcf(pcf, arch, (): void => {});
  },
  admit: requireSupported,
  lutOf: primitiveLut,
  placesBuffers: true,
  async bind(netlist: AtomNetlist, { arch, pcf }: TargetOptions, warn: Warn): Promise<void> {
    bindToDevice(netlist, arch, pcf === undefined ? undefined : await readPcf(pcf, arch, warn), warn);
  },
  beforePlacement: findChains,
  async handOff({ netlist, placement }: Circuit, written: WrittenAtoms, { arch }: TargetOptions): Promise<HandOff> {
    const chip = configure(netlist, placement, arch);
    checkChip(chip, arch);
    const { json, pcf, names } = writeChip(chip, written);
    checkIce40(json, written.design, names);
    return { files: new Map(Object.entries({ "final.json": [json], "final.pcf": pcf })), usage: usageOf(chip) };
  },
};
