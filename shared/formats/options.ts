import type { AigDesign } from "../netlist/design.js";
import type { NamedObjects } from "../netlist/name-patterns.js";

export const FORMATS = ["blif", "aiger", "bench", "pla", "json", "verilog"] as const;

export type Format = (typeof FORMATS)[number];

/** What a device has Yosys do with a design that is flat and still made of words. */
export interface Recipe {
  /** Files that the commands read, by name. */
  files: Record<string, string>;
  /** The commands that read the device's cells. */
  library?: string;
  /** The commands that leave only gates, registers and the device's cells. */
  toGates: string;
  /** Whether sums and products are left as boxes, for the device to build. */
  keepsArithmetic?: boolean;
  /** The cells whose `INIT_FILE` the commands read. */
  initFileTypes?: string[];
  /** The most bits of a writable memory that are worth building from registers. */
  mostMemoryRegisters?: number;
}

export interface ReadOptions {
  warn(message: string): void;
  /** The top model or module. By default, the one that nothing instantiates. */
  top?: string;
  /** What the device makes of a design that came from Verilog. */
  elaborated?: (design: AigDesign) => Promise<AigDesign>;
  /** Folders searched by Verilog's `include`. */
  includes?: string[];
  /** Verilog macros, each `NAME` or `NAME=VALUE`. */
  defines?: string[];
  /** Overrides what the file's name and content suggest. */
  format?: Format;
  recipe?: Recipe;
  /** Given for a design that is to be built. Only then are its attributes heeded, and these things kept. */
  named?: NamedObjects;
  /** A mapped netlist keeps its registers' controls. */
  keepControls?: boolean;
}
