import type { Arch } from "../device/arch.js";
import { type AtomNetlist, type Connection, OUTPUT_PAD, PINS, REGISTER } from "../netlist/atoms/atom-netlist.js";
import { lutsInOrder } from "../netlist/atoms/traverse.js";

/** Times in picoseconds. */
export interface Timing {
  /** What the optimisers minimise. With no constraints it is the longest path, with pads counting as registers. */
  period: number;
  /** By atom, at its output; −∞ for a constant. */
  arrivals: Float64Array;
  /** By atom, at its output: the latest arrival that would not lengthen `period`. */
  requireds: Float64Array;
  /** By connection: the delay that it could gain without lengthening `period`. 0 on the worst path, +∞ if untimed. */
  slacks: Float32Array;
}

/** Times one netlist under changing delays. Make a new one after editing the netlist. */
export interface TimingAnalyser {
  /** `delays` is by connection. The next call may overwrite the result. */
  analyse(delays: Float32Array): Timing;
}

/** How the placers get an analyser, and so the one place where timing constraints reach them. */
export type AnalyserFactory = (netlist: AtomNetlist, arch: Arch) => TimingAnalyser;

/** 1 on the worst path, falling to 0 where the slack is a whole period. */
export function criticality({ period, slacks }: Timing, connection: Connection): number {
  return period > 0 ? Math.max(0, 1 - slacks[connection] / period) : 0;
}

class LongestPathAnalyser implements TimingAnalyser {
  private readonly luts: Int32Array;
  /** Registers and output pads. */
  private readonly ends: number[] = [];
  private readonly timing: Timing;

  constructor(
    private readonly netlist: AtomNetlist,
    private readonly arch: Arch,
  ) {
    const { size, kinds } = netlist;
    this.luts = lutsInOrder(netlist);
    this.timing = {
      period: 0,
      arrivals: new Float64Array(size),
      requireds: new Float64Array(size),
      slacks: new Float32Array(PINS * size).fill(Infinity),
    };
    for (let atom = 0; atom < size; atom++) {
      this.timing.arrivals[atom] = kinds[atom] === REGISTER ? arch.delays.clockToOutput : arch.delays.inputPad;
      if (kinds[atom] === REGISTER || kinds[atom] === OUTPUT_PAD) this.ends.push(atom);
    }
  }

  analyse(delays: Float32Array): Timing {
    const { timing, luts, ends } = this;
    const { arrivals, requireds } = timing;
    const throughLut = this.arch.delays.lut + this.arch.delays.lutOutput;
    for (const lut of luts) arrivals[lut] = this.latestInput(lut, delays) + throughLut;
    let period = 0;
    for (const end of ends) period = Math.max(period, this.latestInput(end, delays) + this.endDelay(end));
    timing.period = period;

    requireds.fill(Infinity);
    for (const end of ends) this.require(end, period - this.endDelay(end), delays);
    for (let index = luts.length - 1; index >= 0; index--) {
      this.require(luts[index], requireds[luts[index]] - throughLut, delays);
    }
    return timing;
  }

  private endDelay(end: number): number {
    return this.netlist.kinds[end] === REGISTER ? this.arch.delays.setup : this.arch.delays.outputPad;
  }

  private latestInput(atom: number, delays: Float32Array): number {
    const { fanins, faninCounts } = this.netlist;
    const { arrivals } = this.timing;
    let latest = -Infinity;
    for (let connection = PINS * atom, end = connection + faninCounts[atom]; connection < end; connection++) {
      const arrival = arrivals[fanins[connection]] + delays[connection];
      if (arrival > latest) latest = arrival;
    }
    return latest;
  }

  /** Passes the time by which an atom needs its inputs back to their drivers. */
  private require(atom: number, atInputs: number, delays: Float32Array): void {
    const { fanins, faninCounts } = this.netlist;
    const { arrivals, requireds, slacks } = this.timing;
    for (let connection = PINS * atom, end = connection + faninCounts[atom]; connection < end; connection++) {
      const driver = fanins[connection];
      const required = atInputs - delays[connection];
      slacks[connection] = required - arrivals[driver];
      if (required < requireds[driver]) requireds[driver] = required;
    }
  }
}

/** Analysis with no constraints: every path between registers and pads has one period, whatever its clocks. */
export function longestPathAnalyser(netlist: AtomNetlist, arch: Arch): TimingAnalyser {
  return new LongestPathAnalyser(netlist, arch);
}
