export const FORMATS = ["blif", "aiger", "bench", "pla", "json", "verilog"] as const;

export type Format = (typeof FORMATS)[number];

export interface ReadOptions {
  warn(message: string): void;
  /** The top model or module. By default, the one that nothing instantiates. */
  top?: string;
  /** Folders searched by Verilog's `include`. */
  includes?: string[];
  /** Verilog macros, each `NAME` or `NAME=VALUE`. */
  defines?: string[];
  /** Overrides what the file's name and content suggest. */
  format?: Format;
  /** The design is for a real device: Verilog gets its RAMs and carries, and a mapped netlist keeps its controls. */
  forDevice?: boolean;
}
