/** Where paths start and end, sorted into the kinds that the constraints treat alike. */
import type { Arch } from "../device/arch.js";
import {
  type AtomId,
  CELL_LAUNCH,
  type Connection,
  endsPaths,
  LUT,
  NONE,
  OUTPUT_PAD,
  PINS,
  REGISTER,
  sinkOf,
  startsPaths,
} from "../netlist/atoms/atom.js";
import type { AtomNetlist } from "../netlist/atoms/atom-netlist.js";
import { grown } from "../util/int-vector.js";
import type { PathRules, Terminal } from "./constraints/path-rules.js";

/** Without constraints there is one kind of each, and every path has a budget of 0. */
const ANY: Terminal = { id: 0, references: [], named: [], passed: new Map() };

export class Terminals {
  readonly launches: Terminal[] = [];
  readonly captures: Terminal[] = [];
  /** By launch, then capture: how long a path may take. */
  readonly budgets: number[][] = [];
  /** By atom: its index in those lists, or NONE. */
  launchOf: Int32Array = new Int32Array(0);
  captureOf: Int32Array = new Int32Array(0);
  /** By atom: the delay before its output, from its inputs or its clock; and for an end, the delay after its inputs. */
  outputDelays: Float64Array = new Float64Array(0);
  endDelays: Float64Array = new Float64Array(0);

  constructor(
    private readonly netlist: AtomNetlist,
    private readonly arch: Arch,
    private readonly rules?: PathRules,
  ) {}

  reserve(capacity: number): void {
    const known = this.launchOf.length;
    this.launchOf = grown(this.launchOf, capacity).fill(NONE, known);
    this.captureOf = grown(this.captureOf, capacity).fill(NONE, known);
    this.outputDelays = grown(this.outputDelays, capacity);
    this.endDelays = grown(this.endDelays, capacity);
  }

  /** Looks at an atom that is new or has changed. */
  classify(atom: AtomId): void {
    const { netlist, rules } = this;
    const { delays } = this.arch;
    const kind = netlist.kinds[atom];
    this.launchOf[atom] = this.captureOf[atom] = NONE;
    this.outputDelays[atom] = kind === LUT ? delays.lut + delays.lutOutput : 0;
    const outside = rules?.outsideDelay(atom) ?? 0;
    if (startsPaths(kind)) {
      this.launchOf[atom] = this.indexIn(this.launches, rules?.terminalOf(netlist, atom, "from") ?? ANY);
      const own = kind === CELL_LAUNCH ? netlist.cellDelays[PINS * atom] : delays.inputPad + outside;
      this.outputDelays[atom] = kind === REGISTER ? delays.clockToOutput : own;
    }
    if (endsPaths(kind)) {
      this.captureOf[atom] = this.indexIn(this.captures, rules?.terminalOf(netlist, atom, "to") ?? ANY);
      this.endDelays[atom] = kind === REGISTER ? delays.setup : kind === OUTPUT_PAD ? delays.outputPad + outside : 0;
    }
  }

  /** The launch that paths belong to once they have left an atom, which a `-through` can change. */
  after(launch: number, atom: AtomId): number {
    return this.rules ? this.indexIn(this.launches, this.rules.after(this.launches[launch], atom)) : launch;
  }

  /** The kind of one input of an end. */
  captureAt(atom: AtomId, pin: number): Terminal {
    const capture = this.captures[this.captureOf[atom]];
    return capture.pins?.[pin] ?? capture;
  }

  isDisabled(connection: Connection): boolean {
    return this.rules?.bound.disabled.get(sinkOf(connection))?.has(this.netlist.fanins[connection]) ?? false;
  }

  /**
   * Copies the delays into an atom, as one launch sees them. An end has the least budget of its inputs, so one that may
   * take longer is made quicker by the difference. A connection that is not timed takes −∞.
   */
  adjustDelays(launch: number, atom: AtomId, delays: Float32Array, adjusted: Float32Array): void {
    const pins = this.captures[this.captureOf[atom]]?.pins;
    for (let pin = 0, at = PINS * atom; pin < this.netlist.faninCounts[atom]; pin++, at++) {
      const budget = pins && this.rules?.budget(this.launches[launch], pins[pin]);
      if (budget === Infinity || this.isDisabled(at)) adjusted[at] = -Infinity;
      else adjusted[at] = delays[at] - (budget === undefined ? 0 : budget - this.budgets[launch][this.captureOf[atom]]);
    }
  }

  private indexIn(list: Terminal[], terminal: Terminal): number {
    const index = list.indexOf(terminal);
    if (index >= 0) return index;
    list.push(terminal);
    for (const [at, launch] of this.launches.entries()) {
      this.budgets[at] ??= [];
      const row = this.budgets[at];
      while (row.length < this.captures.length) row.push(this.rules?.budget(launch, this.captures[row.length]) ?? 0);
    }
    return list.length - 1;
  }
}
