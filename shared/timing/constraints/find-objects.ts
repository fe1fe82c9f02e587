import {
  type AtomId,
  CELL_CAPTURE,
  CELL_LAUNCH,
  CELL_OUTPUT,
  INPUT_PAD,
  LUT,
  OUTPUT_PAD,
  REGISTER,
} from "../../netlist/atoms/atom.js";
import type { AtomNetlist } from "../../netlist/atoms/atom-netlist.js";
import type { ObjectKind, Query } from "./constraints.js";

/** What some queries name. */
export interface Selection {
  atoms: Set<AtomId>;
  /** By index. */
  clocks: Set<number>;
  /** Every register, those that retiming makes included. */
  hasAllRegisters: boolean;
}

const KINDS: Record<ObjectKind, number[]> = {
  any: [INPUT_PAD, OUTPUT_PAD, REGISTER, LUT, CELL_LAUNCH, CELL_CAPTURE, CELL_OUTPUT],
  clock: [],
  port: [INPUT_PAD, OUTPUT_PAD],
  input: [INPUT_PAD],
  output: [OUTPUT_PAD],
  register: [REGISTER],
  net: [INPUT_PAD, REGISTER, LUT, CELL_LAUNCH, CELL_OUTPUT],
};

/** Glob matching that backs up only to the last `*`, so that no pattern takes exponential time. */
function matches(pattern: string, name: string): boolean {
  let [at, star, resume] = [0, -1, 0];
  for (let position = 0; position < name.length; ) {
    if (pattern[at] === "*") [star, resume] = [++at, position];
    else if (pattern[at] === name[position] || pattern[at] === "?") [at, position] = [at + 1, position + 1];
    else if (star < 0) return false;
    else [at, position] = [star, ++resume];
  }
  return /^\**$/.test(pattern.slice(at));
}

/** Looks up the objects of a netlist by the user's names. A bus's name stands for all its bits. */
export class ObjectFinder {
  private readonly byName: Map<string, AtomId[]> = new Map();

  constructor(
    private readonly netlist: AtomNetlist,
    private readonly clockNames: string[],
    private readonly onNoMatch: (query: Query) => void,
  ) {
    for (const [atom, name] of netlist.names.entries()) {
      if (name === undefined) continue;
      for (const key of new Set([name, name.replace(/\[\d+\]$/, "")])) {
        if (!this.byName.get(key)?.push(atom)) this.byName.set(key, [atom]);
      }
    }
  }

  select(queries: Query[], withClocks: boolean = true): Selection {
    const selection: Selection = { atoms: new Set(), clocks: new Set(), hasAllRegisters: false };
    for (const query of queries) {
      const { kind, pattern = "*" } = query;
      if (kind === "register" && pattern === "*") {
        selection.hasAllRegisters = true;
        continue;
      }
      const mayBeClock = kind === "clock" || (kind === "any" && withClocks);
      const clocks = mayBeClock
        ? [...this.clockNames.keys()].filter((it) => matches(pattern, this.clockNames[it]))
        : [];
      const atoms =
        clocks.length > 0 ? [] : this.named(pattern).filter((it) => KINDS[kind].includes(this.netlist.kinds[it]));
      if (clocks.length + atoms.length === 0 && query.pattern !== undefined) this.onNoMatch(query);
      for (const clock of clocks) selection.clocks.add(clock);
      for (const atom of atoms) selection.atoms.add(atom);
    }
    return selection;
  }

  private named(pattern: string): AtomId[] {
    if (!/[*?]/.test(pattern)) return this.byName.get(pattern) ?? [];
    return [...this.byName].flatMap(([name, atoms]) => (matches(pattern, name) ? atoms : []));
  }
}
