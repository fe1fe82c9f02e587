/** Sorts all of a netlist's paths into ordinary ones and the rest, in linear time. */
import {
  type AtomId,
  boxPadsOf,
  endsPaths,
  isCombinational,
  PINS,
  startsPaths,
} from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import { combinationalOrder } from "../../../shared/netlist/atoms/traverse.js";
import type { PathRules, Terminal } from "../../../shared/timing/constraints/path-rules.js";
import type { Reason } from "./reasons.js";

/** The starts, or the ends, that are alike to the rules. */
interface Side {
  /** A clock and its edge, or one of the constants below. */
  domain: number;
  terminal?: Terminal;
}

const [PORT, CLOCK_PORT, BOX_PIN, INNER_POINT] = [-1, -2, -3, -4];

/** Never changed, so that most atoms share one. */
type Sides = readonly Side[];
const NO_SIDES: Sides = [];

function united(a: Sides, b: Sides): Sides {
  if (a === b || b.every((side) => a.includes(side))) return a;
  return a.every((side) => b.includes(side)) ? b : [...new Set([...a, ...b])];
}

export class Paths {
  readonly order: Int32Array;
  /** The pads that stand for pins of black boxes, unless a constraint says how they are timed. */
  readonly boxPins: Set<AtomId>;
  /** By atom: the starts of the paths that reach its inputs, and the ends of those that leave its output. */
  private readonly starts: Sides[];
  private readonly ends: Sides[];
  private readonly sides: Map<Terminal | undefined, Map<number, Sides>> = new Map();
  private readonly reasons: Map<Side, Map<Side, Reason | undefined>> = new Map();

  constructor(
    private readonly netlist: AtomNetlist,
    private readonly rules?: PathRules,
  ) {
    const { kinds, fanins, faninCounts, size, boundary } = netlist;
    this.boxPins = new Set(boxPadsOf(boundary).filter((pin) => !rules?.hasPortDelay(pin)));
    this.order = combinationalOrder(netlist);
    const [starts, ends, leaving] = [0, 1, 2].map((): Sides[] => new Array(size).fill(NO_SIDES));
    const sinks: AtomId[] = [...this.order];
    const through = (atom: AtomId, sides: Sides): Sides =>
      rules?.innerPoints.has(atom) ? united(sides, this.sideOf(INNER_POINT)) : sides;
    for (let atom = 0; atom < size; atom++) {
      if (startsPaths(kinds[atom])) leaving[atom] = through(atom, this.own(atom, "from"));
      if (endsPaths(kinds[atom])) sinks.push(atom);
    }
    for (const atom of sinks) {
      for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++)
        starts[atom] = united(starts[atom], leaving[fanins[at]]);
      if (isCombinational(kinds[atom])) leaving[atom] = through(atom, starts[atom]);
    }
    for (const atom of sinks.reverse()) {
      const beyond = through(atom, isCombinational(kinds[atom]) ? ends[atom] : this.own(atom, "to"));
      for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++)
        ends[fanins[at]] = united(ends[fanins[at]], beyond);
    }
    [this.starts, this.ends] = [starts, ends];
  }

  /** Whether a path of this kind ends at a register, starts at one, or runs through a LUT. */
  endsAt(register: AtomId, reason: Reason): boolean {
    return this.join(this.starts[register], this.own(register, "to"), reason);
  }

  startsAt(register: AtomId, reason: Reason): boolean {
    return this.join(this.own(register, "from"), this.ends[register], reason);
  }

  runsThrough(lut: AtomId, reason: Reason): boolean {
    return this.join(this.starts[lut], this.ends[lut], reason);
  }

  followsPort(atom: AtomId): boolean {
    return this.starts[atom].some(({ domain }) => domain === PORT);
  }

  private join(starts: Sides, ends: Sides, reason: Reason): boolean {
    for (const start of starts) {
      const known = this.reasons.get(start) as Map<Side, Reason | undefined>;
      for (const end of ends) {
        if (!known.has(end)) known.set(end, this.reasonFor(start, end));
        if (known.get(end) === reason) return true;
      }
    }
    return false;
  }

  /** Undefined for an ordinary single-cycle path of one clock. With no clock constrained, a port counts as on any. */
  private reasonFor(start: Side, end: Side): Reason | undefined {
    const domains = [start.domain, end.domain];
    if (domains.includes(INNER_POINT)) return "exception";
    if (domains.includes(BOX_PIN)) return "box";
    if (!domains.includes(PORT) && start.domain !== end.domain) return "crossing";
    const kind = start.terminal && end.terminal && this.rules?.pathKind(start.terminal, end.terminal);
    return kind === "ordinary" ? undefined : kind;
  }

  private own(atom: AtomId, end: "from" | "to"): Sides {
    const { netlist, rules } = this;
    if (this.boxPins.has(atom)) return this.sideOf(BOX_PIN);

    const domain = !netlist.isPad(atom) ? netlist.domainOf(atom) : netlist.drivesClock[atom] ? CLOCK_PORT : PORT;
    return this.sideOf(domain, rules?.terminalOf(netlist, atom, end));
  }

  private sideOf(domain: number, terminal?: Terminal): Sides {
    const byDomain = this.sides.get(terminal) ?? new Map<number, Sides>();
    if (!byDomain.has(domain)) {
      const side = { domain, terminal };
      this.sides.set(terminal, byDomain.set(domain, [side]));
      this.reasons.set(side, new Map());
    }
    return byDomain.get(domain) as Sides;
  }
}
