/** The most that a design may hold. Each is far above real designs; docs/formats.md lists them. */
export const LIMITS = {
  /** Gates, and nets, after flattening: a 1 GB BLIF file has about half as many. */
  gates: 2 ** 26,
  /** Gate inputs after flattening. */
  pins: 2 ** 28,
  /** Ports, registers and instances, each. They are objects, so the JavaScript heap bounds them. */
  objects: 2 ** 22,
  /** Levels of hierarchy. */
  nesting: 2 ** 12,
  /** Levels of a Verilog module within itself. Yosys's time grows with their cube. */
  recursion: 2 ** 9,
  /** Modules that Yosys derives for a design with such a module. */
  recursiveVariants: 2 ** 14,
  /** One statement with its continuation lines. */
  lineBytes: 2 ** 28,
  /** All names together; offsets into them are 32-bit. */
  nameBytes: 2 ** 30,
  /** A format that is parsed whole. V8 holds no longer string. */
  wholeFileBytes: 500 * 2 ** 20,
  /** Netlists shrink some tenfold under gzip, and a run of one byte a thousandfold. */
  gzipRatio: 200,
  /** Below this size any ratio is harmless. */
  gzipFreeBytes: 2 ** 25,
} as const;

export function overLimit(what: string, limit: number): string {
  return `more than the limit of ${limit.toLocaleString("en-US")} ${what}`;
}
