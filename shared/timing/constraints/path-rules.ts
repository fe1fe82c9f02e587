import { InputError } from "../../errors.js";
import { type AtomId, NONE, PINS, REGISTER, sinkOf } from "../../netlist/atoms/atom.js";
import type { AtomNetlist } from "../../netlist/atoms/atom-netlist.js";
import { budgetOf, type Reference } from "./budgets.js";
import { coincide, propagateClocks } from "./clock-network.js";
import type {
  BoundConstraints,
  Clock,
  Constraints,
  Edge,
  Exception,
  Points,
  PortDelay,
  Relaxation,
} from "./constraints.js";
import { bindSdc } from "./read-sdc.js";

/** Starts, or ends, of paths that every constraint treats alike. There is one object for each such kind. */
export interface Terminal {
  id: number;
  /** Never empty: with no clock there is one whose edge is NONE. */
  references: Reference[];
  /** The exceptions that name it. */
  named: number[];
  /** By exception. For a start: how many of its `-through`s the paths have passed. For an end: 1 if it is in the last. */
  passed: Map<number, number>;
  /** For a register whose inputs are not all alike: the kind of each. */
  pins?: Terminal[];
}

/** One set-up check between two terminals. */
export interface Check {
  launch: Edge;
  capture: Edge;
  budget: number;
  /** A clock has a period of 0, so the path is only to be as short as possible. */
  isOpen: boolean;
  /** The exceptions that cover it, the one that applies first. */
  exceptions: Exception[];
}

export type PathKind = "ordinary" | "exception" | "untimed" | "crossing";

/** The stronger kind of exception wins where several cover a path. */
const STRENGTH: Record<Relaxation["kind"], number> = { multicycle: 0, max: 1, false: 2 };
const UNCLOCKED: Reference[] = [{ edge: NONE, credit: 0 }];

/** Constraints bound to a netlist: how long each path may take. They still hold after physical synthesis edits it. */
export class PathRules {
  readonly bound: BoundConstraints;
  readonly clocks: Clock[];
  /** With no clock and no limit, every path that is not false counts alike and the longest is minimised. */
  readonly isUnclocked: boolean;
  readonly untouchable: Set<AtomId>;
  readonly synchronisers: Set<AtomId>;
  /** What `-through` names, and both ends of each disabled connection. */
  readonly innerPoints: Set<AtomId> = new Set();
  readonly clockSources: Set<AtomId>;
  /** Whether some connections are disabled, or have budgets of their own. */
  readonly singlesOutPins: boolean;
  private readonly edges: Map<AtomId, Edge[]>;
  private readonly terminals: Map<string, Terminal> = new Map();
  private readonly checked: Map<string, Check[]> = new Map();

  constructor(netlist: AtomNetlist, constraints: Constraints, warn: (message: string) => void) {
    this.bound = bindSdc(netlist, constraints, warn);
    const { exceptions, disabled } = this.bound;
    ({ clocks: this.clocks, untouchable: this.untouchable, synchronisers: this.synchronisers } = this.bound);
    this.edges = propagateClocks(netlist, this.bound);
    this.clockSources = new Set(this.clocks.flatMap(({ sources }) => sources));
    this.isUnclocked = this.clocks.length === 0 && exceptions.every(({ rule }) => rule.kind !== "max");
    this.singlesOutPins =
      disabled.size > 0 || exceptions.some(({ to, through }) => [to, ...through].some((it) => it?.pins.size));
    for (const { atoms, pins } of exceptions.flatMap(({ through }) => through))
      for (const atom of [...atoms, ...[...pins].map(sinkOf)]) this.innerPoints.add(atom);
    for (const [sink, drivers] of disabled) for (const atom of [sink, ...drivers]) this.innerPoints.add(atom);
    const multicycle = exceptions.find(({ rule }) => rule.kind === "multicycle");
    if (this.isUnclocked && multicycle)
      throw new InputError("set_multicycle_path needs a create_clock", { file: multicycle.place });
  }

  hasPortDelay(atom: AtomId): boolean {
    return this.bound.portDelays.has(atom);
  }

  /** The longest time that a port's signal spends outside the device. */
  outsideDelay(atom: AtomId): number {
    const delays = this.bound.portDelays.get(atom);
    return delays ? Math.round(Math.max(...delays.map(({ delay }) => delay))) : 0;
  }

  /** The clock edges on which a register, a pin of a cell or a port acts. */
  referencesOf(netlist: AtomNetlist, atom: AtomId): Reference[] {
    if (netlist.isPad(atom)) {
      const referenceOf = ({ edge, delay, includesSourceLatency, includesNetworkLatency }: PortDelay): Reference => ({
        edge,
        credit: this.outsideDelay(atom) - Math.round(delay),
        port: { includesSourceLatency, includesNetworkLatency },
      });
      return this.bound.portDelays.get(atom)?.map(referenceOf) ?? UNCLOCKED;
    }
    // A falling edge and a low level have the odd domains.
    const edges = this.edges.get(netlist.clocks[atom]);
    return edges?.map((edge) => ({ edge: edge ^ (netlist.domainOf(atom) & 1), credit: 0 })) ?? UNCLOCKED;
  }

  terminalOf(netlist: AtomNetlist, atom: AtomId, end: "from" | "to"): Terminal {
    const references = this.referencesOf(netlist, atom);
    const named = this.exceptionsWhere((it) => it[end]?.atoms.has(atom));
    if (end === "from") return this.after(this.intern({ references, named, passed: new Map() }), atom);
    // A register among the points of a -through stands for its output.
    const isRegister = netlist.kinds[atom] === REGISTER;
    const endOf = (connection: number): Terminal => {
      const isIn = (points?: Points): boolean | undefined =>
        points?.pins.has(connection) || (!isRegister && points?.atoms.has(atom));
      return this.intern({
        references,
        named: this.exceptionsWhere(({ to }) => to?.atoms.has(atom) || to?.pins.has(connection)),
        passed: new Map(this.exceptionsWhere(({ through }) => isIn(through.at(-1))).map((index) => [index, 1])),
      });
    };
    const count = this.singlesOutPins ? netlist.faninCounts[atom] : 1;
    const pins = Array.from({ length: count || 1 }, (_, pin) => endOf(PINS * atom + pin));
    return pins.every((pin) => pin === pins[0]) ? pins[0] : this.intern({ references, named, passed: new Map(), pins });
  }

  /** The kind of the paths from a start, once they have left an atom. */
  after(start: Terminal, atom: AtomId): Terminal {
    if (!this.innerPoints.has(atom)) return start;
    const passed = new Map<number, number>();
    for (const [index, { from, through }] of this.bound.exceptions.entries()) {
      const count = start.passed.get(index) ?? 0;
      const isCovered = start.references.some(({ edge }) => closeness(from, start, index, edge) >= 0);
      if (isCovered && through[count]?.atoms.has(atom)) passed.set(index, count + 1);
      else if (count > 0) passed.set(index, count);
    }
    return this.intern({ references: start.references, named: start.named, passed });
  }

  /** One for each pair of their clock edges, timed or not. */
  checks(start: Terminal, end: Terminal): Check[] {
    const key = `${start.id} ${end.id}`;
    const checks =
      this.checked.get(key) ??
      end.pins?.flatMap((pin) => this.checks(start, pin)) ??
      start.references.flatMap((from) => end.references.map((to) => this.check(start, from, end, to)));
    this.checked.set(key, checks);
    return checks;
  }

  /** How long a path may take, outside delays included; +∞ if it is not timed. */
  budget(start: Terminal, end: Terminal): number {
    return this.checks(start, end).reduce((least, { budget }) => Math.min(least, budget), Infinity);
  }

  pathKind(start: Terminal, end: Terminal): PathKind {
    const checks = this.checks(start, end);
    if (checks.some(({ exceptions }) => exceptions.length > 0)) return "exception";
    if (this.isUnclocked) return "ordinary";
    const timed = checks.filter(({ budget }) => budget < Infinity);
    if (timed.length === 0) return "untimed";
    const { clocks } = this;
    const isShared = ({ launch, capture }: Check): boolean => {
      const [first, second] = [clocks[launch >> 1], clocks[capture >> 1]];
      const hasVirtual = first.sources.length === 0 || second.sources.length === 0;
      return launch === capture || (hasVirtual && coincide(first, launch, second, capture));
    };
    return timed.some(isShared) ? "ordinary" : "crossing";
  }

  /** Of several exceptions the strongest applies, then the most specific, then the last. */
  private check(start: Terminal, from: Reference, end: Terminal, to: Reference): Check {
    const ranked = this.bound.exceptions.flatMap((exception, index) => {
      const byStart = closeness(exception.from, start, index, from.edge);
      const byEnd = closeness(exception.to, end, index, to.edge);
      const passed = (start.passed.get(index) ?? 0) + (end.passed.get(index) ?? 0);
      if (byStart < 0 || byEnd < 0 || passed < exception.through.length) return [];
      const specificity = [0, 2, 16][byStart] + [0, 1, 8][byEnd] + (exception.through.length > 0 ? 4 : 0);
      return [{ exception, rank: 32 * STRENGTH[exception.rule.kind] + specificity }];
    });
    const exceptions = ranked
      .reverse()
      .sort((a, b) => b.rank - a.rank)
      .map(({ exception }) => exception);
    const rule = exceptions.at(0)?.rule;
    const budget = this.isUnclocked && !rule ? 0 : budgetOf(this.bound, from, to, rule);
    const hasNoPeriod = [from, to].some(({ edge }) => this.clocks[edge >> 1]?.period === 0);
    return {
      launch: from.edge,
      capture: to.edge,
      budget,
      isOpen: this.isUnclocked || (hasNoPeriod && rule?.kind !== "max"),
      exceptions,
    };
  }

  private exceptionsWhere(holds: (exception: Exception) => boolean | undefined): number[] {
    const indices: number[] = [];
    for (const [index, exception] of this.bound.exceptions.entries()) if (holds(exception)) indices.push(index);
    return indices;
  }

  private intern(kind: Omit<Terminal, "id">): Terminal {
    const references = kind.references.map(({ edge, credit, port }) => [
      edge,
      credit,
      port?.includesSourceLatency || "",
      port?.includesNetworkLatency || "",
    ]);
    const key = `${references} ${kind.named} ${[...kind.passed]} ${kind.pins?.map(({ id }) => id)}`;
    const terminal = this.terminals.get(key) ?? { ...kind, id: this.terminals.size };
    this.terminals.set(key, terminal);
    return terminal;
  }
}

/** How one end of an exception covers a terminal: 2 by name, 1 by its clock, 0 as one of all, −1 not at all. */
function closeness(points: Points | undefined, terminal: Terminal, exception: number, edge: Edge): number {
  if (!points) return 0;
  return terminal.named.includes(exception) ? 2 : points.edges.has(edge) ? 1 : -1;
}
