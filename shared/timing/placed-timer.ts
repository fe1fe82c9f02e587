import type { Placement } from "../device/placement.js";
import { type AtomId, type Connection, NONE, PINS, sinkOf } from "../netlist/atoms/atom.js";
import type { AtomNetlist } from "../netlist/atoms/atom-netlist.js";
import { grown, IntVector } from "../util/int-vector.js";
import type { Timing, TimingAnalyser } from "./analyser.js";

/** A placed netlist's timing at one moment. */
export interface Timed extends Timing {
  delays: Float32Array;
}

/** Keeps an analyser up to date with a netlist's journal, and with a placement. A netlist has at most one. */
export class PlacedTimer {
  private delays: Float32Array = new Float32Array(0);
  /** By atom: where it was when it was last timed. */
  private xs: Int32Array = new Int32Array(0);
  private ys: Int32Array = new Int32Array(0);
  private isListed: Uint8Array = new Uint8Array(0);
  private readonly changed: IntVector = new IntVector();

  constructor(
    private readonly netlist: AtomNetlist,
    private readonly analyser: TimingAnalyser,
    private readonly delayOf: (connection: Connection) => number,
  ) {
    // Edits are listed only while there is a journal.
    netlist.journal.save();
  }

  time({ xs, ys }: Placement): Timed {
    const { netlist, changed } = this;
    const { size, touched, faninCounts } = netlist;
    const isFirst = this.xs.length === 0;
    if (this.xs.length < size) {
      this.xs = grown(this.xs, size);
      this.ys = grown(this.ys, size);
      this.isListed = grown(this.isListed, size);
      this.delays = grown(this.delays, PINS * this.xs.length);
    }
    const isEdited = touched.length > 0;
    for (const atom of touched.view()) if (atom < size) this.list(atom);
    // A delay can turn on the driver's other sinks: a register shares an element only with a LUT that it alone reads.
    for (const atom of changed.toArray()) this.listSinks(atom);
    touched.clear();
    for (let atom = 0; atom < size; atom++) {
      if (this.xs[atom] === xs[atom] && this.ys[atom] === ys[atom] && !isFirst) continue;
      this.xs[atom] = xs[atom];
      this.ys[atom] = ys[atom];
      this.list(atom);
      if (!isFirst) this.listSinks(atom);
    }
    const { delays } = this;
    for (const atom of changed.view()) {
      this.isListed[atom] = 0;
      for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++) delays[at] = this.delayOf(at);
    }
    const timing = this.analyser.update(delays, changed.view(), isEdited);
    changed.clear();
    return { ...timing, delays: delays.subarray(0, PINS * size) };
  }

  private list(atom: AtomId): void {
    if (this.isListed[atom] === 0) this.changed.push(atom);
    this.isListed[atom] = 1;
  }

  private listSinks(atom: AtomId): void {
    const { firstFanouts, nextFanouts } = this.netlist;
    for (let at = firstFanouts[atom]; at !== NONE; at = nextFanouts[at]) this.list(sinkOf(at));
  }
}
