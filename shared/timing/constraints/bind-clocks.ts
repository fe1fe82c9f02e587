import { InputError } from "../../errors.js";
import { type AtomId, OUTPUT_PAD } from "../../netlist/atoms/atom.js";
import type { AtomNetlist } from "../../netlist/atoms/atom-netlist.js";
import { faninsOf, lutOf, valueAt } from "../../netlist/atoms/small-lut.js";
import { lutsInOrder } from "../../netlist/atoms/traverse.js";
import type { Clock, Constraints } from "./constraints.js";
import { ObjectFinder } from "./find-objects.js";

/** Twice a clock's index, plus 1 for its falling edge; NONE for no clock. */
export type Edge = number;

export interface BoundClocks {
  clocks: Clock[];
  sources: Set<AtomId>;
  /** For each atom that a clock reaches: the edge of that clock on which the atom's output rises. */
  edges: Map<AtomId, Edge>;
}

/** Finds each clock's sources, and follows it from there through gates and inverters. */
export function bindClocks(netlist: AtomNetlist, { file, clocks: written }: Constraints): BoundClocks {
  const finder = new ObjectFinder(netlist, [], ({ pattern, line }) => {
    throw new InputError(`create_clock: no port or net matches ${pattern}`, { file, line });
  });
  const used = new Set(netlist.clocks.subarray(0, netlist.size).filter((clock) => !netlist.isConstant(clock)));
  const clocks: Clock[] = [];
  const edges = new Map<AtomId, Edge>();
  for (const clock of written) {
    const fail = (cause: string): never => {
      throw new InputError(`create_clock: ${cause}`, { file, line: clock.line });
    };
    // As in VPR, a bare * means the nets that clock something.
    const isEvery = clock.sources.some(({ kind, pattern }) => kind === "any" && pattern === "*");
    const sources = [...finder.select(clock.sources).atoms].filter((atom) =>
      isEvery ? used.has(atom) : netlist.kinds[atom] !== OUTPUT_PAD,
    );
    for (const group of clock.name === "" ? sources.map((source) => [source]) : [sources]) {
      const name = clock.name || (netlist.names[group[0]] as string);
      if (clocks.some((other) => other.name === name)) fail(`the clock ${name} is defined twice`);
      for (const source of group) {
        if (edges.has(source)) fail(`${netlist.names[source]} already has a clock`);
        edges.set(source, 2 * clocks.length);
      }
      clocks.push({ ...clock, name });
    }
  }
  const sources = new Set(edges.keys());
  for (const lut of edges.size > 0 ? lutsInOrder(netlist) : []) {
    const pin = faninsOf(netlist, lut).findIndex((fanin) => edges.has(fanin));
    if (pin < 0 || edges.has(lut)) continue;
    edges.set(lut, (edges.get(netlist.fanin(lut, pin)) as Edge) ^ Number(inverts(netlist, lut, pin)));
  }
  return { clocks, edges, sources };
}

/** Whether the output can only fall when the pin rises. */
function inverts(netlist: AtomNetlist, atom: AtomId, pin: number): boolean {
  const lut = lutOf(netlist, atom);
  for (let row = 0; row < 1 << lut.fanins.length; row++) {
    if (valueAt(lut, row | (1 << pin)) > valueAt(lut, row)) return false;
  }
  return true;
}
