/** Runs a netlist by events, with every pulse passed on however short. It shares no code with timing analysis. */
import { type AtomId, LUT, NONE, OUTPUT_PAD, PINS, REGISTER, sinkOf } from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import { lutOf, valueAt } from "../../shared/netlist/atoms/small-lut.js";
import { lutsInOrder } from "../../shared/netlist/atoms/traverse.js";

/** In picoseconds. */
export interface Delays {
  /** By connection. Into a register or a pad it includes the set-up time, so that a late value is simply missed. */
  wires: ArrayLike<number>;
  lut: number;
  clockToOutput: number;
}

export class EventSimulator {
  /** By atom: its output, or what reaches an output pad; and how often that has changed. */
  readonly values: Uint8Array;
  readonly edges: Int32Array;
  /** By connection: the value at its far end. */
  private readonly pins: Uint8Array;
  private readonly clocked: Map<AtomId, AtomId[]> = new Map();
  /** The latest first. Of two at one time, the one that was scheduled first runs first. */
  private readonly events: { time: number; run: () => void }[] = [];
  private readonly stale: Set<AtomId> = new Set();
  now: number = 0;
  /** Called when a register's clock rises. It may take the register over, and then returns true. */
  intercept?: (register: AtomId) => boolean;

  constructor(
    readonly netlist: AtomNetlist,
    private readonly delays: Delays,
  ) {
    this.values = new Uint8Array(netlist.size);
    this.edges = new Int32Array(netlist.size);
    this.pins = new Uint8Array(PINS * netlist.size);
    for (const [register, { initial }] of netlist.registerTypes) {
      this.values[register] = Number(initial === 1);
      this.clocked.set(netlist.clocks[register], [...(this.clocked.get(netlist.clocks[register]) ?? []), register]);
    }
    this.values.set(this.settled());
    for (const at of this.pins.keys()) this.pins[at] = this.values[netlist.fanins[at]] ?? 0;
  }

  /** What every net would come to if the registers and the inputs stayed as `sources` has them. */
  settled(sources: Uint8Array = this.values): Uint8Array {
    const { netlist } = this;
    const values = sources.slice();
    for (const lut of lutsInOrder(netlist)) values[lut] = this.evaluate(lut, (at) => values[netlist.fanins[at]]);
    for (const [atom, kind] of netlist.kinds.entries())
      if (kind === OUTPUT_PAD) values[atom] = values[netlist.fanin(atom, 0)];
    return values;
  }

  after(delay: number, run: () => void): void {
    const time = this.now + delay;
    let at = this.events.length;
    while (at > 0 && this.events[at - 1].time <= time) at--;
    this.events.splice(at, 0, { time, run });
  }

  /** Runs what comes up to and at the end of a span. */
  advance(span: number): void {
    const end = this.now + span;
    for (let next = this.events.at(-1); next && next.time <= end; next = this.events.at(-1)) {
      this.events.pop();
      this.now = next.time;
      next.run();
    }
    this.now = end;
  }

  drive(atom: AtomId, value: number): void {
    const { netlist, delays } = this;
    if (this.values[atom] === value) return;
    this.values[atom] = value;
    this.edges[atom]++;
    for (const register of value === 1 ? (this.clocked.get(atom) ?? []) : [])
      if (!this.intercept?.(register)) this.load(register, this.pins[PINS * register]);
    for (let at = netlist.firstFanouts[atom]; at !== NONE; at = netlist.nextFanouts[at]) {
      const [connection, sink] = [at, sinkOf(at)];
      // A LUT's own delay is counted on the way in, since a wire out of it may take some of it back.
      const delay = delays.wires[at] + (netlist.kinds[atom] === LUT ? delays.lut : 0);
      this.after(delay, () => this.arrive(connection, sink, value));
    }
  }

  private arrive(connection: number, sink: AtomId, value: number): void {
    const kind = this.netlist.kinds[sink];
    this.pins[connection] = value;
    if (kind === LUT) this.update(sink);
    else if (kind !== REGISTER) this.drive(sink, value);
    else if (this.forced(sink) !== undefined) this.load(sink, value);
  }

  /** Once for all the pins that change at one time, or pulses of no width would multiply at every level. */
  private update(lut: AtomId): void {
    if (this.stale.has(lut)) return;
    this.stale.add(lut);
    this.after(0, () => {
      this.stale.delete(lut);
      this.drive(
        lut,
        this.evaluate(lut, (at) => this.pins[at]),
      );
    });
  }

  private load(register: AtomId, data: number): void {
    const value = this.forced(register) ?? data;
    this.after(this.delays.clockToOutput, () => this.drive(register, value));
  }

  private forced(register: AtomId): number | undefined {
    const { clear, preset } = this.netlist.registerType(register).controls;
    if (clear && this.pins[PINS * register + clear.sink] === Number(clear.activeHigh)) return 0;
    return preset && this.pins[PINS * register + preset.sink] === Number(preset.activeHigh) ? 1 : undefined;
  }

  private evaluate(atom: AtomId, pinValue: (connection: number) => number): number {
    const lut = lutOf(this.netlist, atom);
    return valueAt(
      lut,
      lut.fanins.reduce((row: number, _, pin) => row | (pinValue(PINS * atom + pin) << pin), 0),
    );
  }
}
