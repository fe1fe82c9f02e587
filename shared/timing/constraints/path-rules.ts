import { InputError } from "../../errors.js";
import {
  type AtomId,
  INPUT_PAD,
  isCombinational,
  NONE,
  OUTPUT_PAD,
  REGISTER,
  sinkOf,
} from "../../netlist/atoms/atom.js";
import type { AtomNetlist } from "../../netlist/atoms/atom-netlist.js";
import { bindClocks, type Edge } from "./bind-clocks.js";
import type { Clock, Constraints, PortDelay, Relaxation } from "./constraints.js";
import { ObjectFinder, type Selection } from "./find-objects.js";

/** Starts, or ends, of paths that every constraint treats alike. There is one object for each such kind. */
export interface Terminal {
  edge: Edge;
  /** The exceptions that cover it, each with how closely: 0 as one of all, 1 by its clock, 2 by name. */
  exceptions: Map<number, number>;
}

export type PathKind = "ordinary" | "exception" | "untimed" | "crossing";

interface BoundException {
  from?: Selection;
  to?: Selection;
  rule: Relaxation;
}

/** The stronger kind of exception wins where several cover a path. */
const STRENGTH: Record<Relaxation["kind"], number> = { multicycle: 0, max: 1, false: 2 };

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

/** Constraints bound to a netlist: how long each path may take. They still hold after physical synthesis edits it. */
export class PathRules {
  readonly clocks: Clock[];
  /** With no clock and no limit, every path that is not false counts alike and the longest is minimised. */
  readonly isUnclocked: boolean;
  readonly untouchable: Set<AtomId> = new Set();
  readonly synchronisers: Set<AtomId> = new Set();
  readonly innerPoints: Set<AtomId> = new Set();
  readonly clockSources: Set<AtomId>;
  readonly synchronousInputs: Set<AtomId> = new Set();
  private readonly edges: Map<AtomId, Edge>;
  private readonly portDelays: Map<AtomId, { edge: Edge; delay: number }> = new Map();
  private readonly exceptions: BoundException[];
  private readonly clockGroups: Set<number>[][];
  private readonly terminals: Map<string, Terminal> = new Map();

  constructor(netlist: AtomNetlist, constraints: Constraints, warn: (message: string) => void) {
    const { file, exceptions } = constraints;
    ({ clocks: this.clocks, edges: this.edges, sources: this.clockSources } = bindClocks(netlist, constraints));
    this.isUnclocked = this.clocks.length === 0 && exceptions.every(({ rule }) => rule.kind !== "max");
    const names = this.clocks.map((clock) => clock.name);
    const finder = new ObjectFinder(netlist, names, ({ kind, pattern, line }) => {
      if (kind === "clock") throw new InputError(`no clock matches ${pattern}`, { file, line });
      warn(`${file}:${line}: nothing matches ${pattern}`);
    });
    for (const delay of constraints.delays) this.bindDelay(netlist, delay, finder, file);
    this.clockGroups = constraints.clockGroups.map((groups) => groups.map((group) => finder.select(group).clocks));
    this.exceptions = exceptions.map(({ from, to, rule }) => {
      const [starts, ends] = [from, to].map((queries) => queries && finder.select(queries));
      const named = [...(starts?.atoms ?? []), ...(ends?.atoms ?? [])];
      for (const atom of named) if (netlist.kinds[atom] === REGISTER) this.untouchable.add(atom);
      if (named.length > 0 && named.every((atom) => isCombinational(netlist.kinds[atom]))) {
        warn(`${file}:${(from ?? to)?.[0].line}: paths start and end only at ports and registers, so this covers none`);
      }
      return { from: starts, to: ends, rule };
    });
    const kept = finder.select(constraints.untouchable, false);
    for (const atom of [...kept.atoms, ...(kept.hasAllRegisters ? netlist.registerTypes.keys() : [])])
      this.untouchable.add(atom);

    if (this.isUnclocked && exceptions.some(({ rule }) => rule.kind === "multicycle")) {
      throw new InputError("set_multicycle_path needs a create_clock", { file });
    }
    const untimed = [...netlist.registerTypes.keys()].filter((register) => this.edgeOf(netlist, register) === NONE);
    if (this.clocks.length > 0 && untimed.length > 0) {
      warn(
        `${file}: no create_clock reaches ${netlist.names[untimed[0]]}; registers that are not timed: ${untimed.length}`,
      );
    }
  }

  /** The time that a port's signal spends outside the device. */
  outsideDelay(atom: AtomId): number {
    return this.portDelays.get(atom)?.delay ?? 0;
  }

  hasPortDelay(atom: AtomId): boolean {
    return this.portDelays.has(atom);
  }

  pathKind(start: Terminal, end: Terminal): PathKind {
    if (this.exceptionFor(start, end)) return "exception";
    if (this.isUnclocked) return "ordinary";
    if (this.budget(start, end) === Infinity) return "untimed";
    return start.edge === end.edge ? "ordinary" : "crossing";
  }

  terminalOf(netlist: AtomNetlist, atom: AtomId, end: "from" | "to"): Terminal {
    const edge = this.edgeOf(netlist, atom);
    const exceptions = new Map<number, number>();
    for (const [index, { [end]: selection }] of this.exceptions.entries()) {
      if (!selection) exceptions.set(index, 0);
      else if (selection.atoms.has(atom)) exceptions.set(index, 2);
      else if (selection.clocks.has(edge >> 1) || (selection.hasAllRegisters && netlist.kinds[atom] === REGISTER)) {
        exceptions.set(index, 1);
      }
    }
    const key = `${edge} ${[...exceptions]}`;
    const terminal = this.terminals.get(key) ?? { edge, exceptions };
    this.terminals.set(key, terminal);
    return terminal;
  }

  /** How long a path may take, outside delays included; +∞ if it is not timed. */
  budget(start: Terminal, end: Terminal): number {
    const rule = this.exceptionFor(start, end);
    if (rule?.kind === "false" || this.areUnrelated(start.edge >> 1, end.edge >> 1)) return Infinity;
    if (rule?.kind === "max") return rule.delay;
    if (this.isUnclocked) return 0;
    if (start.edge === NONE || end.edge === NONE) return Infinity;
    const [launch, capture] = [start, end].map(({ edge }) => this.clocks[edge >> 1]);
    // Over their common period, the edges of two clocks come every multiple of the periods' divisor apart.
    const step = gcd(launch.period, capture.period);
    const offset = (end.edge & 1 ? capture.fall : capture.rise) - (start.edge & 1 ? launch.fall : launch.rise);
    const closest = ((offset % step) + step) % step || step;
    return rule ? closest + (rule.cycles - 1) * (rule.ofLaunch ? launch : capture).period : closest;
  }

  private edgeOf(netlist: AtomNetlist, atom: AtomId): Edge {
    if (netlist.isPad(atom)) return this.portDelays.get(atom)?.edge ?? NONE;
    const edge = this.edges.get(netlist.clocks[atom]);
    // A falling edge and a low level have the odd domains.
    return edge === undefined ? NONE : edge ^ (netlist.domainOf(atom) & 1);
  }

  /** The strongest exception, then the most specific, then the last. */
  private exceptionFor(start: Terminal, end: Terminal): Relaxation | undefined {
    let best: Relaxation | undefined;
    let highest = 0;
    for (const [index, byStart] of start.exceptions) {
      const byEnd = end.exceptions.get(index);
      if (byEnd === undefined) continue;
      const { rule } = this.exceptions[index];
      const rank = 32 * STRENGTH[rule.kind] + [0, 2, 8][byStart] + [0, 1, 4][byEnd];
      if (rank >= highest) [best, highest] = [rule, rank];
    }
    return best;
  }

  private areUnrelated(first: number, second: number): boolean {
    if (first === NONE || second === NONE) return false;
    return this.clockGroups.some((groups) => {
      const [a, b] = [first, second].map((clock) => groups.findIndex((group) => group.has(clock)));
      return a !== b && (groups.length === 1 || (a >= 0 && b >= 0));
    });
  }

  private bindDelay(netlist: AtomNetlist, written: PortDelay, finder: ObjectFinder, file: string): void {
    const { direction, isFalling, delay, line } = written;
    const fail = (cause: string): never => {
      throw new InputError(`set_${direction}_delay: ${cause}`, { file, line });
    };
    const [clock, ...others] = finder.select(written.clock).clocks;
    if (clock === undefined || others.length > 0) fail("-clock must name one clock");
    const named = [...finder.select(written.ports, false).atoms];
    const ports = named.filter((atom) => netlist.kinds[atom] === (direction === "input" ? INPUT_PAD : OUTPUT_PAD));
    if (ports.length === 0 && named.length > 0) fail(`${netlist.names[named[0]]} is not an ${direction}`);
    for (const port of ports) {
      this.portDelays.set(port, { edge: 2 * clock + Number(isFalling), delay });
      // Registers on another clock behind such a port may well be a synchroniser.
      const sinks: AtomId[] = [];
      for (let at = netlist.firstFanouts[port]; at !== NONE; at = netlist.nextFanouts[at]) sinks.push(sinkOf(at));
      const isForeign = (atom: AtomId): boolean =>
        netlist.kinds[atom] === REGISTER && this.edgeOf(netlist, atom) >> 1 !== clock;
      if (direction === "input" && !sinks.some(isForeign)) this.synchronousInputs.add(port);
    }
  }
}
