/**
 * Moves registers off critical paths (Singh, Manohararajah and Brown, DAC 2005). Departures from the paper:
 * - A connection is critical if it misses a target period, not above a fixed criticality, and the target is searched for.
 * - The second direction goes on from where the first ended, not from its best. With constant delays and no limits, the
 *   two together then meet any target that some retiming meets.
 * - A pass takes a register across as many LUTs as it needs.
 * - A backward move solves for its initial and reset values, so registers may power up as 1.
 */
import type { Circuit } from "../circuit.js";
import { type TimingModel, timed } from "../timed.js";
import { type RetimeLimits, Sweeper } from "./passes.js";

export interface RetimeOptions {
  limits: RetimeLimits;
  /** The share of the period that the first target asks for. It is halved after each failure. */
  firstStep: number;
  /** The search ends below this share. */
  lastStep: number;
  /** A direction is given up after this many passes that find no better period. */
  patience: number;
}

/** The paper's K: the most passes in one direction. */
const PASSES = 32;

interface Candidate {
  circuit: Circuit;
  period: number;
}

/** Returns the fastest circuit found, at preferred locations; `circuit` itself if none is faster. It is never edited. */
export function retime(circuit: Circuit, model: TimingModel, options: RetimeOptions): Circuit {
  let best: Candidate = { circuit, period: timed(circuit, model).period };
  for (let step = options.firstStep; step >= options.lastStep && best.period > 0; ) {
    const target = best.period * (1 - step);
    best = aimAt(target, best, model, options);
    if (best.period > target) step /= 2;
  }
  return best.circuit;
}

function aimAt(target: number, start: Candidate, model: TimingModel, { limits, patience }: RetimeOptions): Candidate {
  let best = start;
  const circuit = start.circuit.clone();
  const sweeper = new Sweeper(circuit, model, limits);
  let timing = timed(circuit, model);
  for (const direction of ["backward", "forward"] as const) {
    let shortest = timing.period;
    for (let pass = 0, idle = 0; pass < PASSES && idle < patience && timing.period > target; pass++) {
      if (sweeper[direction](timing, timing.period - target) === 0) break;
      timing = timed(circuit, model);
      idle = timing.period < shortest ? 0 : idle + 1;
      shortest = Math.min(shortest, timing.period);
      if (timing.period < best.period) best = { circuit: circuit.clone(), period: timing.period };
    }
  }
  return best;
}
