/**
 * The one static timing analyser, with or without constraints. A path's budget depends on both its ends, so each kind of
 * start has times of its own: one for each clock edge, and more where exceptions name starts. A connection keeps its
 * least slack. After an edit only the times that change are computed again, in order of level.
 * Paths that pass the point of a `-through` go on as another kind; with such points every analysis is a whole one.
 */
import type { Arch } from "../device/arch.js";
import { type AtomId, type Connection, isCombinational, NONE, PINS, sinkOf } from "../netlist/atoms/atom.js";
import type { AtomNetlist } from "../netlist/atoms/atom-netlist.js";
import { combinationalOrder } from "../netlist/atoms/traverse.js";
import { grown, IntVector } from "../util/int-vector.js";
import type { PathRules } from "./constraints/path-rules.js";
import { LevelQueue } from "./level-queue.js";
import { Terminals } from "./terminals.js";

/** Times in picoseconds. The analyser's next call overwrites them, and atoms added since lie beyond their ends. */
export interface Timing {
  /** What the optimisers minimise. With no constraints it is the longest path, with pads counting as registers. */
  period: number;
  /** By atom, at its output; −∞ for a constant. */
  arrivals: Float64Array;
  /** By connection: the delay that it could gain without lengthening `period`. 0 on the worst path, +∞ if untimed. */
  slacks: Float32Array;
}

/** How the placers get an analyser, and so the one place where timing constraints reach them. */
export type AnalyserFactory = (netlist: AtomNetlist, arch: Arch) => TimingAnalyser;

/** 1 on the worst path, falling to 0 where the slack is a whole period. */
export function criticality({ period, slacks }: Timing, connection: Connection): number {
  return period > 0 ? Math.max(0, 1 - slacks[connection] / period) : 0;
}

/** The paths from one kind of start. */
export interface Launch {
  /** By atom, at its output. */
  arrivals: Float64Array;
  /** By atom, at its inputs: the latest arrival that keeps every budget. */
  requireds: Float64Array;
  /** By end: its budget less its longest path. +∞ for any other atom. */
  endSlacks: Float64Array;
  /** By connection: the caller's, unless the constraints single out pins. */
  delays: Float32Array;
}

/** Where more than this share of the atoms has changed, one pass over them all is quicker. */
const WORTH_FOLLOWING = 0.05;

export class TimingAnalyser {
  readonly terminals: Terminals;
  readonly launches: Launch[] = [];
  private slacks: Float32Array = new Float32Array(0);
  /** By atom: above that of every combinational atom that it reads. */
  private levels: Int32Array = new Int32Array(0);
  private readonly queue: LevelQueue = new LevelQueue();
  private readonly retimed: IntVector = new IntVector();
  /** Absent after an edit, until the next whole analysis. */
  private order?: Int32Array;
  private size: number = 0;
  private worst: number = Infinity;
  private readonly throughPoints: Set<AtomId>;

  /** `period` is `reference` less the worst slack, so with one clock as the reference it is the shortest period. */
  constructor(
    private readonly netlist: AtomNetlist,
    arch: Arch,
    private readonly rules?: PathRules,
    private readonly reference: number = 0,
  ) {
    this.terminals = new Terminals(netlist, arch, rules);
    const throughs = rules?.bound.exceptions.flatMap(({ through }) => through) ?? [];
    this.throughPoints = new Set(
      throughs.flatMap(({ atoms }) => [...atoms]).filter((it) => isCombinational(netlist.kinds[it])),
    );
    this.note(new Int32Array(netlist.size).map((_, atom) => atom));
  }

  /** Times every path. `delays` is by connection. */
  analyse(delays: Float32Array): Timing {
    const order = this.order ?? this.levelled();
    const { size, launches } = this;
    const { launchOf, captureOf } = this.terminals;
    // Between two points where paths change kind, each launch runs on its own.
    const stops =
      this.throughPoints.size > 0 ? [...order.keys()].filter((at) => this.throughPoints.has(order[at])) : [];
    for (const index of launches.keys()) {
      this.takeDelays(index, delays);
      for (let atom = 0; atom < size; atom++) if (launchOf[atom] !== NONE) this.arrive(index, atom);
    }
    for (let stop = 0; stop <= stops.length; stop++) {
      const [first, last] = [(stops[stop - 1] ?? -1) + 1, stops[stop] ?? order.length - 1];
      for (const index of launches.keys()) for (let at = first; at <= last; at++) this.arrive(index, order[at]);
      if (stop < stops.length) this.crossForward(order[last], delays);
    }
    for (const [index, launch] of launches.entries()) {
      launch.requireds.fill(Infinity, 0, size);
      launch.endSlacks.fill(Infinity, 0, size);
      for (let atom = 0; atom < size; atom++) if (captureOf[atom] !== NONE) this.capture(index, atom);
    }
    this.worst = this.worstSlack();
    this.slacks.fill(Infinity, 0, PINS * size);
    for (const launch of launches)
      for (let atom = 0; atom < size; atom++) if (captureOf[atom] !== NONE) this.passBack(launch, atom);
    for (let stop = stops.length; stop >= 0; stop--) {
      const [first, last] = [(stops[stop - 1] ?? -1) + 1, stops[stop] ?? order.length - 1];
      if (stop < stops.length) this.crossBackward(order[last]);
      for (const launch of launches) for (let at = last; at >= first; at--) this.passBack(launch, order[at]);
    }
    return this.timing();
  }

  /**
   * Gives what `analyse` would, where only these atoms have been edited, or have other delays on their inputs, since the
   * last call. Delays must be whole numbers, so that slacks can be shifted without rounding.
   */
  update(delays: Float32Array, changed: Int32Array, isEdited: boolean): Timing {
    const known = this.launches.length;
    if (isEdited) this.note(changed);
    const isSmall = changed.length < WORTH_FOLLOWING * this.size && this.throughPoints.size === 0;
    if (!isSmall || this.worst === Infinity || known < this.launches.length) return this.analyse(delays);
    const { retimed } = this;
    retimed.clear();
    for (const index of this.launches.keys()) this.takeDelays(index, delays, changed);
    for (const index of this.launches.keys()) this.followForward(index, changed);
    for (const index of this.launches.keys()) this.followBackward(index, changed);
    const shift = this.worst - this.worstSlack();
    this.worst -= shift;
    if (!Number.isFinite(shift)) return this.analyse(delays);
    const { slacks } = this;
    if (shift !== 0) for (let at = 0, end = PINS * this.size; at < end; at++) slacks[at] += shift;
    for (let at = 0; at < retimed.length; at++) this.measureSlacks(retimed.data[at]);
    return this.timing();
  }

  /** The longest path into an atom's inputs from one launch; −∞ if there is none. */
  latestInput({ arrivals, delays }: Launch, atom: AtomId): number {
    const { fanins, faninCounts } = this.netlist;
    let latest = -Infinity;
    for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++) {
      const arrival = arrivals[fanins[at]] + delays[at];
      if (arrival > latest) latest = arrival;
    }
    return latest;
  }

  private note(edited: Int32Array): void {
    const { terminals } = this;
    this.size = this.netlist.size;
    this.order = undefined;
    if (this.levels.length < this.size) {
      this.levels = grown(this.levels, this.size);
      this.slacks = grown(this.slacks, PINS * this.levels.length);
      terminals.reserve(this.levels.length);
    }
    for (const atom of edited) if (atom < this.size) terminals.classify(atom);
    this.allotTimes();
  }

  private allotTimes(): void {
    const { terminals, launches } = this;
    const none = new Float64Array(0);
    while (launches.length < terminals.launches.length)
      launches.push({ arrivals: none, requireds: none, endSlacks: none, delays: new Float32Array(0) });
    for (const launch of launches) {
      if (launch.arrivals.length >= this.size) continue;
      const wider = (times: Float64Array, blank: number): Float64Array =>
        grown(times, this.levels.length).fill(blank, times.length);
      launch.arrivals = wider(launch.arrivals, -Infinity);
      launch.requireds = wider(launch.requireds, Infinity);
      launch.endSlacks = wider(launch.endSlacks, Infinity);
    }
  }

  /** Gives a launch its delays: all of them, or those into the changed atoms. */
  private takeDelays(index: number, delays: Float32Array, changed?: Int32Array): void {
    const { terminals, size } = this;
    const launch = this.launches[index];
    if (!this.rules?.singlesOutPins) {
      launch.delays = delays;
      return;
    }
    if (launch.delays.length < PINS * size) launch.delays = grown(launch.delays, PINS * this.levels.length);
    for (const atom of changed ?? Array(size).keys())
      if (atom < size) terminals.adjustDelays(index, atom, delays, launch.delays);
  }

  /** Hands the arrivals at the point of a `-through` to the launches that they go on as. */
  private crossForward(atom: AtomId, delays: Float32Array): void {
    const { launches } = this;
    const times = launches.map(({ arrivals }) => arrivals[atom]);
    for (const { arrivals } of launches) arrivals[atom] = -Infinity;
    for (const [index, time] of times.entries()) {
      if (time === -Infinity) continue;
      const next = this.terminals.after(index, atom);
      if (next === launches.length) {
        this.allotTimes();
        this.takeDelays(next, delays);
      }
      launches[next].arrivals[atom] = Math.max(launches[next].arrivals[atom], time);
    }
  }

  private crossBackward(atom: AtomId): void {
    const times = this.launches.map(({ requireds }) => requireds[atom]);
    for (const [index, launch] of this.launches.entries()) {
      const isReached = this.latestInput(launch, atom) > -Infinity;
      launch.requireds[atom] = isReached ? times[this.terminals.after(index, atom)] : Infinity;
    }
  }

  private levelled(): Int32Array {
    this.order = combinationalOrder(this.netlist);
    this.levels.fill(0);
    for (const atom of this.order) this.levels[atom] = this.levelOf(atom);
    return this.order;
  }

  private levelOf(atom: AtomId): number {
    const { fanins, faninCounts, kinds } = this.netlist;
    if (!isCombinational(kinds[atom])) return 0;
    let level = 0;
    for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++)
      level = Math.max(level, this.levels[fanins[at]]);
    return level + 1;
  }

  private arrive(index: number, atom: AtomId): void {
    const { launchOf, outputDelays } = this.terminals;
    const launch = this.launches[index];
    const start = launchOf[atom];
    const atInputs = start === NONE ? this.latestInput(launch, atom) : start === index ? 0 : -Infinity;
    launch.arrivals[atom] = atInputs + outputDelays[atom];
  }

  private capture(index: number, atom: AtomId): void {
    const { budgets, captureOf, endDelays } = this.terminals;
    const launch = this.launches[index];
    launch.requireds[atom] = budgets[index][captureOf[atom]] - endDelays[atom];
    launch.endSlacks[atom] = launch.requireds[atom] - this.latestInput(launch, atom);
  }

  private worstSlack(): number {
    let worst = Infinity;
    for (const { endSlacks } of this.launches) {
      for (let atom = 0; atom < this.size; atom++) if (endSlacks[atom] < worst) worst = endSlacks[atom];
    }
    return worst;
  }

  /** Passes the time by which an atom needs its inputs back to their drivers. */
  private passBack({ arrivals, requireds, delays }: Launch, atom: AtomId): void {
    const atInputs = requireds[atom];
    if (atInputs === Infinity) return;
    const { fanins, faninCounts } = this.netlist;
    const { launchOf, outputDelays } = this.terminals;
    const { slacks } = this;
    const worst = this.worst === Infinity ? 0 : this.worst;
    for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++) {
      const driver = fanins[at];
      const required = atInputs - delays[at];
      const slack = required - worst - arrivals[driver];
      if (slack < slacks[at]) slacks[at] = slack;
      const before = required - outputDelays[driver];
      if (before < requireds[driver] && launchOf[driver] === NONE) requireds[driver] = before;
    }
  }

  private measureSlacks(atom: AtomId): void {
    const { fanins, faninCounts } = this.netlist;
    const { slacks } = this;
    for (let at = PINS * atom, last = at + faninCounts[atom], end = at + PINS; at < end; at++) {
      let slack = Infinity;
      for (let index = 0; at < last && index < this.launches.length; index++) {
        const { arrivals, requireds, delays } = this.launches[index];
        slack = Math.min(slack, requireds[atom] - delays[at] - this.worst - arrivals[fanins[at]]);
      }
      slacks[at] = slack;
    }
  }

  /** An edit may have spoilt the levels. An atom that is met too early is met again when its fanin changes. */
  private followForward(index: number, changed: Int32Array): void {
    const { queue, levels, retimed } = this;
    const { firstFanouts, nextFanouts, kinds } = this.netlist;
    const { captureOf, launchOf } = this.terminals;
    const { arrivals, endSlacks } = this.launches[index];
    const first = retimed.length;
    for (const atom of changed) if (atom < this.size) queue.add(atom, levels[atom]);
    for (let atom = queue.takeLowest(); atom !== NONE; atom = queue.takeLowest()) {
      const arrival = arrivals[atom];
      const level = levels[atom];
      retimed.push(atom);
      levels[atom] = this.levelOf(atom);
      if (isCombinational(kinds[atom]) || launchOf[atom] !== NONE) this.arrive(index, atom);
      if (arrivals[atom] === arrival && levels[atom] <= level) continue;
      for (let at = firstFanouts[atom]; at !== NONE; at = nextFanouts[at]) {
        queue.add(sinkOf(at), Math.max(levels[sinkOf(at)], levels[atom] + 1));
      }
    }
    for (let at = first; at < retimed.length; at++) {
      const atom = retimed.data[at];
      if (captureOf[atom] === NONE) endSlacks[atom] = Infinity;
      else this.capture(index, atom);
    }
  }

  private followBackward(index: number, changed: Int32Array): void {
    const { queue, levels, retimed } = this;
    const { fanins, faninCounts, firstFanouts, nextFanouts, kinds } = this.netlist;
    const { requireds, delays } = this.launches[index];
    const enqueue = (atom: AtomId): void => {
      if (isCombinational(kinds[atom])) queue.add(atom, levels[atom]);
    };
    const enqueueFanins = (atom: AtomId): void => {
      for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++) enqueue(fanins[at]);
    };
    for (const atom of changed) {
      if (atom >= this.size) continue;
      enqueue(atom);
      enqueueFanins(atom);
    }
    for (let atom = queue.takeHighest(); atom !== NONE; atom = queue.takeHighest()) {
      let required = Infinity;
      for (let at = firstFanouts[atom]; at !== NONE; at = nextFanouts[at]) {
        required = Math.min(required, requireds[sinkOf(at)] - delays[at]);
      }
      required -= this.terminals.outputDelays[atom];
      if (required === requireds[atom]) continue;
      requireds[atom] = required;
      retimed.push(atom);
      enqueueFanins(atom);
    }
  }

  private timing(): Timing {
    const { launches, size, worst } = this;
    let arrivals = launches[0]?.arrivals.subarray(0, size) ?? new Float64Array(size).fill(-Infinity);
    for (const other of launches.slice(1))
      arrivals = arrivals.map((time, atom) => Math.max(time, other.arrivals[atom]));
    const period = worst === Infinity ? 0 : Math.max(this.rules ? 1 : 0, this.reference - worst);
    return { period, arrivals, slacks: this.slacks.subarray(0, PINS * size) };
  }
}

/** Analysis with no constraints: every path between registers and pads has one period, whatever its clocks. */
export function longestPathAnalyser(netlist: AtomNetlist, arch: Arch): TimingAnalyser {
  return new TimingAnalyser(netlist, arch);
}

/** Analysers for a netlist and for all that edits make of it. They share one reference: its tightest budget. */
export function constrainedAnalysers(netlist: AtomNetlist, arch: Arch, rules: PathRules): AnalyserFactory {
  const probe = new TimingAnalyser(netlist, arch, rules);
  probe.analyse(new Float32Array(PINS * netlist.size));
  const { budgets, captureOf } = probe.terminals;
  let tightest = Infinity;
  for (const [index, { endSlacks }] of probe.launches.entries()) {
    for (let end = 0; end < netlist.size; end++) {
      if (endSlacks[end] < Infinity) tightest = Math.min(tightest, budgets[index][captureOf[end]]);
    }
  }
  return (edited, sameArch) => new TimingAnalyser(edited, sameArch, rules, tightest);
}
