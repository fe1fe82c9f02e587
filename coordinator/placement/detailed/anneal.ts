/**
 * A cool anneal of a legal placement. It moves single elements between clusters, so it repacks as it places.
 * The cost is wirelength plus a price on each link's delay, which timing analysis sets again every few passes.
 */

import type { Steps } from "../../steps.js";
import { between, type Problem, type Sites } from "../problem.js";
import { Mover } from "./mover.js";

export interface Schedule {
  /** How many times each block is offered a move. */
  passes: number;
  /** The first temperature, in tiles of wire. At 1 the clusters melt but the global placement holds. */
  heat: number;
}

/** Almost nothing moves below this. */
const LAST_TEMPERATURE = 0.12;
/** One percent of period is worth this many percent of wirelength. More bought no speed. */
const TIMING_WEIGHT = 5;
/** An analysis costs about as much as one pass. */
const PASSES_PER_ANALYSIS = 4;
/** The slack, as a share of the period, at which a path's weight falls to 1/e: at the start and at the end. */
const FIRST_SOFTNESS = 0.03;
const LAST_SOFTNESS = 0.01;
/** The weights remember about twenty analyses. */
const LEARNING_RATE = 0.05;
/** In tiles of wire, the price of leaving a cluster without the slack for it: at the start and at the end. */
const FIRST_OVERRUN_PRICE = 1;
const LAST_OVERRUN_PRICE = 10;

function copyOf({ xs, ys, slots }: Sites): Sites {
  return { xs: xs.slice(), ys: ys.slice(), slots: slots.slice() };
}

/** The best placement met, by wirelength and period together. It is never worse than `start`. */
export function* anneal(problem: Problem, start: Sites, { passes, heat }: Schedule): Steps<Sites> {
  const sites = copyOf(start);
  const mover = new Mover(problem, sites);
  const rounds = Math.max(1, Math.ceil(passes / PASSES_PER_ANALYSIS));
  const share = problem.arch.routes?.timingShare ?? 1;
  let best = start;
  let bestCost = Infinity;
  for (let round = 0; ; round++) {
    const progress = round / rounds;
    const timing = mover.links.analyse();
    const wirelength = mover.boxes.wirelength();
    const cost = Math.log(wirelength + 1) + share * TIMING_WEIGHT * Math.log(timing.period + 1);
    if (cost < bestCost) {
      bestCost = cost;
      best = copyOf(sites);
    }
    if (round === rounds) return best;
    if (timing.period > 0) {
      problem.timing.learn(timing, between(FIRST_SOFTNESS, LAST_SOFTNESS, progress) * timing.period, LEARNING_RATE);
      const overrunPrice = share * between(FIRST_OVERRUN_PRICE, LAST_OVERRUN_PRICE, progress);
      mover.links.weigh(timing, (share * TIMING_WEIGHT * wirelength) / timing.period, overrunPrice);
    }
    for (let pass = 0; pass < PASSES_PER_ANALYSIS; pass++) mover.pass(heat + (LAST_TEMPERATURE - heat) * progress);
    yield progress;
  }
}
