/** What the flow asks of a family of devices. A new family is one folder here, and a line in `targetOf`. */
import type { Arch, Grid } from "../../shared/device/arch.js";
import type { Recipe } from "../../shared/formats/options.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import type { WrittenAtoms } from "../../shared/netlist/atoms/to-design.js";
import type { BlackBox, Design, LutDesign } from "../../shared/netlist/design.js";
import type { Circuit } from "../physical/circuit.js";

export interface TargetOptions {
  arch: Arch;
  grid?: Grid;
  seed: number;
  /** The path of a file of pin constraints. */
  pcf?: string;
}

export type Warn = (message: string) => void;

/** What a real chip's cells come to. */
export interface ChipUsage {
  logicCells: number;
  /** The logic cells whose carry logic is in use. */
  carries: number;
  rams: number;
  pins: number;
  clocks: number;
}

/** A mapped design, with a label for each of its nets. */
export interface Labelled {
  design: LutDesign;
  labels?: Int32Array;
}

export interface BoxLut {
  /** An open one reads 0. */
  pins: string[];
  /** Bits, with the last row first. */
  table: string;
}

export interface HandOff {
  /** For the router, by name. */
  files: Map<string, Iterable<string>>;
  usage?: ChipUsage;
}

export interface Target {
  /** Whether `eco` can patch its builds. */
  canPatch: boolean;
  /** How Yosys elaborates Verilog for it. */
  recipe(arch: Arch): Recipe | undefined;
  /** Refuses bad options before any long work. */
  checkOptions?(options: TargetOptions): Promise<void>;
  /** Refuses what no synthesis could mend. */
  admit?(design: Design<unknown>, arch: Arch): void;
  /** For a box that is one of the device's LUTs. */
  lutOf?(box: BlackBox): BoxLut | undefined;
  /** Whether its router takes a LUT that only passes its input on. */
  placesBuffers?: boolean;
  /** Before timing constraints meet the netlist. */
  bind?(netlist: AtomNetlist, options: TargetOptions, warn: Warn): Promise<void> | void;
  /** The last edits before placement. */
  beforePlacement?(circuit: Circuit): void;
  /** The last chance to rename atoms. */
  beforeWriting?(netlist: AtomNetlist, arch: Arch): void;
  /** Checks a placed netlist against the device, and makes the router's files. */
  handOff(circuit: Circuit, written: WrittenAtoms, options: TargetOptions, warn: Warn): Promise<HandOff>;
}
