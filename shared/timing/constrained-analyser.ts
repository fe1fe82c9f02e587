/**
 * Static timing analysis under constraints. A path's budget depends on both its ends, so the netlist is swept once for
 * each kind of start: one for each clock edge, and more where exceptions name starts. A connection keeps its least slack.
 */
import type { Arch } from "../device/arch.js";
import { type AtomId, type AtomNetlist, INPUT_PAD, OUTPUT_PAD, PINS, REGISTER } from "../netlist/atoms/atom-netlist.js";
import { lutsInOrder } from "../netlist/atoms/traverse.js";
import type { AnalyserFactory, Timing, TimingAnalyser } from "./analyser.js";
import type { PathRules, Terminal } from "./constraints/path-rules.js";

/** The paths from one kind of start. */
export interface Launch {
  terminal: Terminal;
  starts: AtomId[];
  /** By end, in the order of `ends`: the budget of a path to it. */
  budgets: Float64Array;
}

export class ConstrainedAnalyser implements TimingAnalyser {
  readonly launches: Launch[];
  /** Registers and output pads. */
  readonly ends: AtomId[] = [];
  /** By atom: the arrivals from the launch last given to `propagate`. */
  readonly arrivals: Float64Array;
  private readonly requireds: Float64Array;
  /** By start or end: the delay before its output, and after its inputs. */
  private readonly startDelays: Float64Array;
  private readonly endDelays: Float64Array;
  private readonly luts: Int32Array;
  private readonly throughLut: number;
  private readonly timing: Timing;

  /** `period` is `reference` less the worst slack, so with one clock as the reference it is the shortest period. */
  constructor(
    private readonly netlist: AtomNetlist,
    { delays }: Arch,
    rules: PathRules,
    private readonly reference: number = 0,
  ) {
    const { size, kinds } = netlist;
    const column = (): Float64Array => new Float64Array(size);
    this.luts = lutsInOrder(netlist);
    this.throughLut = delays.lut + delays.lutOutput;
    [this.arrivals, this.requireds, this.startDelays, this.endDelays] = [column(), column(), column(), column()];
    this.timing = { period: 0, arrivals: column(), requireds: column(), slacks: new Float32Array(PINS * size) };
    const starts = new Map<Terminal, AtomId[]>();
    for (let atom = 0; atom < size; atom++) {
      const isRegister = kinds[atom] === REGISTER;
      if (isRegister || kinds[atom] === INPUT_PAD) {
        this.startDelays[atom] = isRegister ? delays.clockToOutput : delays.inputPad + rules.outsideDelay(atom);
        const terminal = rules.terminalOf(netlist, atom, "from");
        if (!starts.get(terminal)?.push(atom)) starts.set(terminal, [atom]);
      }
      if (isRegister || kinds[atom] === OUTPUT_PAD) {
        this.endDelays[atom] = isRegister ? delays.setup : delays.outputPad + rules.outsideDelay(atom);
        this.ends.push(atom);
      }
    }
    const captures = this.ends.map((end) => rules.terminalOf(netlist, end, "to"));
    this.launches = [...starts].map(([terminal, atoms]) => {
      const budgets = new Map([...new Set(captures)].map((capture) => [capture, rules.budget(terminal, capture)]));
      return { terminal, starts: atoms, budgets: Float64Array.from(captures, (it) => budgets.get(it) as number) };
    });
  }

  analyse(delays: Float32Array): Timing {
    const { timing, arrivals, requireds, ends, luts } = this;
    const { slacks } = timing;
    timing.arrivals.fill(-Infinity);
    timing.requireds.fill(Infinity);
    slacks.fill(Infinity);
    let worst = Infinity;
    for (const launch of this.launches) {
      this.propagate(launch, delays);
      requireds.fill(Infinity);
      for (let index = 0; index < ends.length; index++) {
        const budget = launch.budgets[index];
        if (budget === Infinity) continue;
        worst = Math.min(worst, budget - this.pathDelay(ends[index], delays));
        this.require(ends[index], budget - this.endDelays[ends[index]], delays);
      }
      for (let index = luts.length - 1; index >= 0; index--) {
        const required = requireds[luts[index]];
        if (required < Infinity) this.require(luts[index], required - this.throughLut, delays);
      }
      for (let atom = 0; atom < arrivals.length; atom++) {
        if (arrivals[atom] > timing.arrivals[atom]) timing.arrivals[atom] = arrivals[atom];
        if (arrivals[atom] > -Infinity) timing.requireds[atom] = Math.min(timing.requireds[atom], requireds[atom]);
      }
    }
    timing.period = worst === Infinity ? 0 : Math.max(1, this.reference - worst);
    if (worst === Infinity) return timing;
    for (let at = 0; at < slacks.length; at++) slacks[at] -= Math.fround(worst);
    for (let atom = 0; atom < arrivals.length; atom++) timing.requireds[atom] -= worst;
    return timing;
  }

  propagate({ starts }: Launch, delays: Float32Array): void {
    const { arrivals } = this;
    arrivals.fill(-Infinity);
    for (const start of starts) arrivals[start] = this.startDelays[start];
    for (const lut of this.luts) arrivals[lut] = this.latestInput(lut, delays) + this.throughLut;
  }

  /** The longest path to an end from the launch last propagated; −∞ if there is none. */
  pathDelay(end: AtomId, delays: Float32Array): number {
    return this.latestInput(end, delays) + this.endDelays[end];
  }

  private latestInput(atom: AtomId, delays: Float32Array): number {
    const { fanins, faninCounts } = this.netlist;
    let latest = -Infinity;
    for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++) {
      latest = Math.max(latest, this.arrivals[fanins[at]] + delays[at]);
    }
    return latest;
  }

  private require(atom: AtomId, atInputs: number, delays: Float32Array): void {
    const { fanins, faninCounts } = this.netlist;
    const { arrivals, requireds } = this;
    const { slacks } = this.timing;
    for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++) {
      const required = atInputs - delays[at];
      slacks[at] = Math.min(slacks[at], required - arrivals[fanins[at]]);
      requireds[fanins[at]] = Math.min(requireds[fanins[at]], required);
    }
  }
}

/** Analysers for a netlist and for all that edits make of it. They share one reference: its tightest budget. */
export function constrainedAnalysers(netlist: AtomNetlist, arch: Arch, rules: PathRules): AnalyserFactory {
  const probe = new ConstrainedAnalyser(netlist, arch, rules);
  const delays = new Float32Array(PINS * netlist.size);
  let tightest = Infinity;
  for (const launch of probe.launches) {
    probe.propagate(launch, delays);
    for (const [index, end] of probe.ends.entries()) {
      if (probe.pathDelay(end, delays) > -Infinity) tightest = Math.min(tightest, launch.budgets[index]);
    }
  }
  return (edited, sameArch) => new ConstrainedAnalyser(edited, sameArch, rules, tightest);
}
