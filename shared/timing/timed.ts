import { type Arch, routeDelay } from "../device/arch.js";
import type { Placement } from "../device/placement.js";
import { type AtomId, type Connection, endsPaths, PINS, sinkOf } from "../netlist/atoms/atom.js";
import type { AtomNetlist } from "../netlist/atoms/atom-netlist.js";
import type { AnalyserFactory, Timing } from "./analyser.js";
import { connectionDelay } from "./delays.js";
import { PlacedTimer, type Timed } from "./placed-timer.js";

export interface PlacedNetlist {
  readonly netlist: AtomNetlist;
  readonly placement: Placement;
  /** `timed` keeps it. */
  timer?: { model: TimingModel; follower: PlacedTimer };
}

/** How a circuit is timed. */
export interface TimingModel {
  arch: Arch;
  analyser: AnalyserFactory;
  /** A connection's delay, wherever its ends now are. */
  delayOf(circuit: PlacedNetlist, connection: Connection): number;
}

export function placedTiming(arch: Arch, analyser: AnalyserFactory): TimingModel {
  const delayOf = ({ netlist, placement: { xs, ys } }: PlacedNetlist, connection: Connection): number => {
    const sink = sinkOf(connection);
    const driver = netlist.fanins[connection];
    return connectionDelay(netlist, arch, connection, xs[sink] - xs[driver], ys[sink] - ys[driver]);
  };
  return { arch, analyser, delayOf };
}

/** It costs only what has changed since the last call, whose result it overwrites. */
export function timed(circuit: PlacedNetlist, model: TimingModel): Timed {
  const { netlist } = circuit;
  if (circuit.timer?.model !== model) {
    const delayOf = (connection: Connection): number => model.delayOf(circuit, connection);
    circuit.timer = { model, follower: new PlacedTimer(netlist, model.analyser(netlist, model.arch), delayOf) };
  }
  return circuit.timer.follower.time(circuit.placement);
}

/** From a LUT's input to its element's output. */
export function lutDelay({ delays }: Arch): number {
  return delays.lut + delays.lutOutput;
}

/** From the output of `driver` to a LUT on the tile of `beside`. */
export function hopDelay({ placement: { xs, ys } }: PlacedNetlist, arch: Arch, driver: AtomId, beside: AtomId): number {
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
 * the same law. Unlike criticality, this is large where many critical paths meet. `order` is the combinational one.
 */
export function criticalFlows(netlist: AtomNetlist, timing: Timing, order: Int32Array): Flows {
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
    if (!endsPaths(kinds[atom])) continue;
    const worst = inputSlack(netlist, timing, atom);
    if (worst > REACH * softness) continue;
    const flow = Math.exp(-worst / softness);
    total += flow;
    share(atom, flow, worst);
  }
  for (let index = order.length - 1; index >= 0; index--) {
    const atom = order[index];
    if (byAtom[atom] > 0) share(atom, byAtom[atom], inputSlack(netlist, timing, atom));
  }
  return { byConnection, byAtom, total };
}
