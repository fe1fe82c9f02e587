/** Takes back area that timing no longer needs, so that later rounds can spend it. */
import { type AtomId, LUT, NONE, PINS, sinkOf } from "../../../shared/netlist/atoms/atom.js";
import { faninsOf, lutOf, substituted } from "../../../shared/netlist/atoms/small-lut.js";
import { hopDelay, inputSlack } from "../../../shared/timing/timed.js";
import type { Circuit } from "../circuit.js";
import { classOf, valuesOf } from "../retime/register-class.js";
import { placePlan, proposePlan } from "./plan.js";
import { type Survey, windowOf } from "./window.js";

/** A change may use this share of a path's slack, since others on the same path may do so too. */
const SLACK_SHARE = 0.4;

export function recoverArea(survey: Survey): void {
  const { circuit } = survey;
  const edits: (() => unknown)[] = [];
  for (let atom = 0; atom < circuit.netlist.size; atom++) {
    if (!circuit.netlist.isLogic(atom) || circuit.isFrozen(atom)) continue;
    const edit = (atom >= circuit.firstAdded ? mergeWithTwin(survey, atom) : undefined) ?? absorb(survey, atom);
    if (edit) edits.push(edit);
  }
  for (const edit of edits) edit();
  circuit.tidy();
}

function areTwins(circuit: Circuit, a: AtomId, b: AtomId): boolean {
  const { netlist } = circuit;
  const { kinds, truths } = netlist;
  if (a === b || kinds[a] !== kinds[b] || !netlist.isLogic(a) || circuit.isFrozen(b)) return false;
  if (kinds[a] !== LUT) {
    const isAlike = classOf(netlist, a) === classOf(netlist, b) && valuesOf(netlist, a) === valuesOf(netlist, b);
    return isAlike && netlist.fanin(a, 0) === netlist.fanin(b, 0);
  }
  const isAlike = truths[2 * a] === truths[2 * b] && truths[2 * a + 1] === truths[2 * b + 1];
  return isAlike && `${faninsOf(netlist, a)}` === `${faninsOf(netlist, b)}`;
}

/** Drops a copy whose sinks have time to read its twin. */
function mergeWithTwin({ circuit, model, timing }: Survey, atom: AtomId): (() => void) | undefined {
  const { netlist } = circuit;
  if (netlist.faninCounts[atom] === 0) return undefined;
  const siblings = circuit.fanoutsOf(netlist.fanin(atom, 0)).map(sinkOf);
  const twin = siblings.find((other) => areTwins(circuit, atom, other));
  if (twin === undefined) return undefined;
  const { arch } = model;
  // With two sinks, a LUT no longer shares an element with the register that it feeds.
  const unpairing = arch.delays.lut + arch.delays.lutOutput + arch.delays.feedback;
  const isAffordable = (at: number, from: AtomId): boolean => {
    const sink = sinkOf(at);
    const farther = hopDelay(circuit, arch, twin, sink) - hopDelay(circuit, arch, from, sink);
    const later = timing.arrivals[twin] - timing.arrivals[from] + farther;
    return later + (netlist.pairedDriver(sink) === from ? unpairing : 0) <= SLACK_SHARE * timing.slacks[at];
  };
  if (![atom, twin].every((from) => circuit.fanoutsOf(from).every((at) => isAffordable(at, from)))) return undefined;
  return () => {
    if (!areTwins(circuit, atom, twin)) return;
    circuit.claimTwins(atom, twin);
    circuit.replace(atom, twin);
  };
}

/** Merges a LUT into its only sink, where the two fit in one. */
function absorb(survey: Survey, atom: AtomId): (() => boolean) | undefined {
  const { circuit, model, timing } = survey;
  const { netlist } = circuit;
  if (netlist.kinds[atom] !== LUT || netlist.fanoutCounts[atom] !== 1) return undefined;
  const sink = sinkOf(netlist.firstFanouts[atom]);
  if (!circuit.isFreeLut(sink) || timing.slacks[netlist.firstFanouts[atom]] === Infinity) return undefined;
  let inputs = netlist.faninCounts[sink] - 1;
  for (let at = PINS * atom; netlist.fanins[at] !== NONE; at++) {
    if (!netlist.fanins.subarray(PINS * sink, PINS * (sink + 1)).includes(netlist.fanins[at])) inputs++;
  }
  const { lutSize } = model.arch;
  const merged = inputs <= lutSize && substituted(lutOf(netlist, sink), atom, lutOf(netlist, atom), lutSize);
  if (!merged) return undefined;
  const window = windowOf(survey, [atom, sink]);
  const plan = placePlan(survey, window, [merged]);
  if (-plan.gain > SLACK_SHARE * inputSlack(netlist, timing, sink)) return undefined;
  return proposePlan(survey, window, plan).apply;
}
