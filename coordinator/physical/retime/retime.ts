/**
 * Moves registers off critical paths (Singh, Manohararajah and Brown, DAC 2005). Departures from the paper:
 * - A connection is critical if it misses a target period, not above a fixed criticality, and the target is searched for.
 * - The second direction goes on from where the first ended, not from its best. With constant delays and no limits, the
 *   two together then meet any target that some retiming meets.
 * - A pass takes a register across as many LUTs as it needs.
 * - A backward move solves for its initial and reset values, so registers may power up as 1.
 */
import type { Timed } from "../../../shared/timing/placed-timer.js";
import { type TimingModel, timed } from "../../../shared/timing/timed.js";
import { areaOf } from "../area.js";
import type { Circuit } from "../circuit.js";
import { type RetimeLimits, RetimingPass } from "./passes.js";

/** The search ends when a target would ask for less than this share of the period. */
const LAST_STEP = 0.015;
/** A direction is given up after this many passes that find no better period. */
const PATIENCE = 4;
/** How much of the period 1% more elements must save, in percent. */
const AREA_WEIGHT = 0.2;
/** Each pass frees registers one LUT further on, and few go further than this. */
const RECLAIM_PASSES = 2;
/** The paper's K: the most passes in one direction. */
const PASSES = 32;

type Direction = "backward" | "forward";

/** Either order reaches the same periods, but one may need far fewer registers for it. */
const ORDERS: Direction[][] = [
  ["backward", "forward"],
  ["forward", "backward"],
];

interface Candidate {
  period: number;
  /** The period, raised for the elements that it takes. */
  cost: number;
}

/**
 * Leaves the best circuit found, at preferred locations, and returns whether that is not the one given.
 * The first target asks for `firstStep` of the period, and each that is missed halves that share.
 */
export function retime(circuit: Circuit, model: TimingModel, limits: RetimeLimits, firstStep: number): boolean {
  const given = { ...candidate(circuit, timed(circuit, model)), saved: circuit.save() };
  let best = given;
  for (let step = firstStep; step >= LAST_STEP && best.period > 0; ) {
    const start = best;
    const target = start.period * (1 - step);
    for (const order of ORDERS) {
      circuit.restore(start.saved);
      for (const found of aimAt(target, circuit, order, model, limits)) {
        if (found.cost < best.cost) best = { ...found, saved: circuit.save() };
      }
    }
    if (best.period > target) step /= 2;
  }
  circuit.restore(best.saved);
  return best !== given;
}

/** Frees the elements of registers that timing no longer needs where they are. It edits `circuit`. */
export function reclaimRegisters(circuit: Circuit, model: TimingModel, limits: RetimeLimits): void {
  const retimer = new RetimingPass(circuit, model, limits);
  for (let pass = 0; pass < RECLAIM_PASSES && retimer.reclaim(timed(circuit, model)) > 0; ) pass++;
}

function candidate(circuit: Circuit, { period }: Timed): Candidate {
  return { period, cost: period * areaOf(circuit.netlist).elements ** AREA_WEIGHT };
}

/** Edits `circuit` towards a period, and yields it before and after each pass. */
function* aimAt(
  target: number,
  circuit: Circuit,
  order: Direction[],
  model: TimingModel,
  limits: RetimeLimits,
): Iterable<Candidate> {
  circuit.foldConstants();
  const retimer = new RetimingPass(circuit, model, limits);
  let timing = timed(circuit, model);
  yield candidate(circuit, timing);
  for (const direction of order) {
    let shortest = timing.period;
    for (let pass = 0, idle = 0; pass < PASSES && idle < PATIENCE && timing.period > target; pass++) {
      if (retimer[direction](timing, timing.period - target) === 0) break;
      timing = timed(circuit, model);
      idle = timing.period < shortest ? 0 : idle + 1;
      shortest = Math.min(shortest, timing.period);
      yield candidate(circuit, timing);
    }
  }
}
