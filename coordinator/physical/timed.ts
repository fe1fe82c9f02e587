import { type Arch, routeDelay } from "../../shared/device/arch.js";
import {
  type AtomId,
  type AtomNetlist,
  type Connection,
  LUT,
  PINS,
  sinkOf,
} from "../../shared/netlist/atoms/atom-netlist.js";
import type { AnalyserFactory, Timing } from "../../shared/timing/analyser.js";
import { connectionDelay } from "../../shared/timing/delays.js";
import type { Circuit } from "./circuit.js";

/** How a circuit is timed. */
export interface TimingModel {
  arch: Arch;
  analyser: AnalyserFactory;
  /** A connection's delay, wherever its ends now are. */
  delayOf(circuit: Circuit, connection: Connection): number;
}

/** A circuit's timing at one moment. Atoms that are added later lie beyond its columns. */
export interface Timed extends Timing {
  delays: Float32Array;
}

export function placedTiming(arch: Arch, analyser: AnalyserFactory): TimingModel {
  const delayOf = ({ netlist, placement: { xs, ys } }: Circuit, connection: Connection): number => {
    const sink = sinkOf(connection);
    const driver = netlist.fanins[connection];
    return connectionDelay(netlist, arch, connection, xs[sink] - xs[driver], ys[sink] - ys[driver]);
  };
  return { arch, analyser, delayOf };
}

export function delaysOf(circuit: Circuit, model: TimingModel): Float32Array {
  const { size, faninCounts } = circuit.netlist;
  const delays = new Float32Array(PINS * size);
  for (let atom = 0; atom < size; atom++) {
    for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++) delays[at] = model.delayOf(circuit, at);
  }
  return delays;
}

export function timed(circuit: Circuit, model: TimingModel): Timed {
  const delays = delaysOf(circuit, model);
  return { ...model.analyser(circuit.netlist, model.arch).analyse(delays), delays };
}

/** From a LUT's input to its element's output. */
export function lutDelay({ delays }: Arch): number {
  return delays.lut + delays.lutOutput;
}

/** From the output of `driver` to a LUT on the tile of `beside`. */
export function hopDelay({ placement: { xs, ys } }: Circuit, arch: Arch, driver: AtomId, beside: AtomId): number {
  const dx = xs[driver] - xs[beside];
  const dy = ys[driver] - ys[beside];
  return dx === 0 && dy === 0 ? arch.delays.feedback : routeDelay(arch, dx, dy) + arch.delays.crossbar;
}

/** The slack of the worst path into an atom. */
export function inputSlack({ faninCounts }: AtomNetlist, { slacks }: Timing, atom: AtomId): number {
  let worst = Infinity;
  for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++) if (slacks[at] < worst) worst = slacks[at];
  return worst;
}

/** The slack that makes a path count e times less, as a share of the period: about what one round gains. */
const SOFTNESS = 0.025;
/** Slack beyond this many times the softness counts for nothing: e^−6 is a quarter of a percent. */
const REACH = 6;

/** How much each part of a netlist matters to its period. */
export interface Flows {
  byConnection: Float32Array;
  byAtom: Float32Array;
  total: number;
}

/**
 * Each endpoint sends e^(−slack ÷ softness) back through the logic, and each atom shares what it gets among its pins by
 * the same law. Unlike criticality, this is large where many critical paths meet. `luts` is in topological order.
 */
export function criticalFlows(netlist: AtomNetlist, timing: Timing, luts: Int32Array): Flows {
  const softness = Math.max(1, SOFTNESS * timing.period);
  const { kinds, fanins, faninCounts, size } = netlist;
  const { slacks } = timing;
  const byConnection = new Float32Array(PINS * size);
  const byAtom = new Float32Array(size);
  const share = (atom: AtomId, flow: number, worst: number): void => {
    const end = PINS * atom + faninCounts[atom];
    let sum = 0;
    for (let at = PINS * atom; at < end; at++) {
      if (slacks[at] > REACH * softness) continue;
      byConnection[at] = Math.exp((worst - slacks[at]) / softness);
      sum += byConnection[at];
    }
    for (let at = PINS * atom; sum > 0 && at < end; at++) {
      byConnection[at] *= flow / sum;
      byAtom[fanins[at]] += byConnection[at];
    }
  };
  let total = 0;
  for (let atom = 0; atom < size; atom++) {
    if (kinds[atom] === LUT) continue;
    const worst = inputSlack(netlist, timing, atom);
    if (worst > REACH * softness) continue;
    const flow = Math.exp(-worst / softness);
    total += flow;
    share(atom, flow, worst);
  }
  for (let index = luts.length - 1; index >= 0; index--) {
    const lut = luts[index];
    if (byAtom[lut] > 0) share(lut, byAtom[lut], inputSlack(netlist, timing, lut));
  }
  return { byConnection, byAtom, total };
}
