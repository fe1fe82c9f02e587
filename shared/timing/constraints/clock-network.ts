/** Where clocks go, and how their edges fall against each other. */
import { type AtomId, LUT, NONE, PINS, sinkOf } from "../../netlist/atoms/atom.js";
import type { AtomNetlist } from "../../netlist/atoms/atom-netlist.js";
import { lutOf, valueAt } from "../../netlist/atoms/small-lut.js";
import type { BoundConstraints, Edge, Waveform } from "./constraints.js";

/** Times that differ by less than this share are equal: far above a double's rounding, and below anything typed. */
const TOLERANCE = 1e-10;

/** For each atom that clocks reach through gates: the edges on which its output can rise. A source stops other clocks. */
export function propagateClocks(netlist: AtomNetlist, { clocks, disabled }: BoundConstraints): Map<AtomId, Edge[]> {
  const edges = new Map<AtomId, Edge[]>();
  const reached = clocks.flatMap(({ sources }, index) => sources.map((atom) => ({ atom, edge: 2 * index })));
  const sources = new Set(reached.map(({ atom }) => atom));
  for (const { atom, edge } of reached) {
    const known = edges.get(atom) ?? [];
    if (known.includes(edge)) continue;
    edges.set(
      atom,
      [...known, edge].sort((a, b) => a - b),
    );
    for (let at = netlist.firstFanouts[atom]; at !== NONE; at = netlist.nextFanouts[at]) {
      const sink = sinkOf(at);
      if (netlist.kinds[sink] !== LUT || sources.has(sink) || disabled.get(sink)?.has(atom)) continue;
      for (const sense of sensesOf(netlist, sink, at - PINS * sink)) reached.push({ atom: sink, edge: edge ^ sense });
    }
  }
  return edges;
}

/** 0 if the output can rise with the pin, and 1 if it can fall. */
function sensesOf(netlist: AtomNetlist, atom: AtomId, pin: number): Set<number> {
  const lut = lutOf(netlist, atom);
  const senses = new Set<number>();
  for (let row = 0; row < 1 << lut.fanins.length; row++) {
    const before = valueAt(lut, row);
    if (valueAt(lut, row | (1 << pin)) !== before) senses.add(Number(before));
  }
  return senses;
}

export function timeOf({ rise, fall }: Waveform, edge: Edge): number {
  return edge & 1 ? fall : rise;
}

/** The greatest time that divides both periods. Over their common period, their edges come every multiple of it apart. */
export function commonStep(first: number, second: number): number {
  // The convergents of the ratio's continued fraction.
  const ratio = first / second;
  let [numerator, denominator, lastNumerator, lastDenominator] = [Math.floor(ratio), 1, 1, 0];
  for (let rest = ratio; Math.abs(numerator / denominator - ratio) > TOLERANCE * ratio; ) {
    rest = 1 / (rest % 1);
    [numerator, lastNumerator] = [Math.floor(rest) * numerator + lastNumerator, numerator];
    [denominator, lastDenominator] = [Math.floor(rest) * denominator + lastDenominator, denominator];
  }
  return second / denominator;
}

/** The shortest time from a launching edge to a later capturing edge; 0 if either clock has no period. */
export function closestEdges(launch: Waveform, from: Edge, capture: Waveform, to: Edge): number {
  if (launch.period === 0 || capture.period === 0) return 0;
  const step = commonStep(launch.period, capture.period);
  const offset = timeOf(capture, to) - timeOf(launch, from);
  return isMultiple(offset, step, capture.period) ? step : offset - step * Math.floor(offset / step);
}

/** Whether the two edges always come together. */
export function coincide(launch: Waveform, from: Edge, capture: Waveform, to: Edge): boolean {
  const { period } = capture;
  if (Math.abs(launch.period - period) > TOLERANCE * period) return false;
  return period === 0
    ? (from & 1) === (to & 1)
    : isMultiple(timeOf(capture, to) - timeOf(launch, from), period, period);
}

function isMultiple(time: number, step: number, scale: number): boolean {
  return Math.abs(time - step * Math.round(time / step)) <= TOLERANCE * scale;
}
