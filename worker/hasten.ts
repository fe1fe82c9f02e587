/** Buys depth: late cones get faster structures as choices, for as long as the levels won are worth their LUTs. */
import type { Aig } from "../shared/aig/aig.js";
import { levelsOf } from "../shared/aig/traverse.js";
import type { LutNetwork } from "../shared/netlist/lut-network.js";
import { lateness, meets, type Schedule, type Target } from "../shared/protocol/job.js";
import { tune } from "../shared/tune.js";
import type { ChoiceSet } from "./aig/choices.js";
import { balanceSops } from "./aig/sop-balance.js";
import { fasterStructures } from "./compete.js";
import { inAndLevels, type PartitionWork } from "./partition-work.js";

/** The share of the depth reached so far that the next pass aims at. */
const STRIDE = tune("STRIDE", 0.75);
const MAX_PASSES = tune("HP", 8);
const SOP_LEAVES = tune("SOPK", 6);
/** AND levels are only a guide to LUT levels, so a little more is asked for than seems needed. */
const MARGIN = tune("MARGIN", 1);
const NO_DEADLINE = 2 ** 26;
const FAILS = tune("FAILS", 2);

/** Adds to the choices, and returns, `aig` with faster structures for the outputs that `mapping` brings too late. */
export function speedUp(
  work: PartitionWork,
  choices: ChoiceSet,
  aig: Aig,
  mapping: LutNetwork,
  schedule: Schedule,
): Aig {
  const rate = work.levelRate(aig, mapping);
  const { arrivals } = inAndLevels(schedule, rate);
  const levels = levelsOf(aig, arrivals);
  const deadlines = lateness(mapping, schedule).map((late, output) =>
    late > 0 ? Math.floor(levels[aig.outputs[output] >> 1] - rate * late - MARGIN) : NO_DEADLINE,
  );
  return choices.addDerived(balanceSops(aig, { arrivals, deadlines }, SOP_LEAVES));
}

/** The schedule between the limit and the target that gives the design `depth`. */
function scheduleFor(limit: Schedule, target: Target, depth: number): Schedule {
  const share = (target.fromDepth - depth) / (target.fromDepth - target.toDepth);
  const blend = (from: Int32Array, to: Int32Array): Int32Array =>
    from.map((time, at) => Math.round(time + share * (to[at] - time)));
  return { arrivals: blend(limit.arrivals, target.arrivals), deadlines: blend(limit.deadlines, target.deadlines) };
}

export interface Pace {
  /** A schedule, no looser than the limit, and a quick mapping that meets both. */
  schedule: Schedule;
  mapping: LutNetwork;
}

/** Adds faster structures of `start` to the choices, and returns the pace that is worth most. */
export function hasten(work: PartitionWork, choices: ChoiceSet, start: Aig, target: Target): Pace {
  const { limit } = work.job;
  let best: Pace = { schedule: limit, mapping: work.map(choices.graph(), limit, 0) };
  let bestCost = best.mapping.lutCount();
  let { mapping } = best;
  let aig = start;
  for (const other of fasterStructures(work, start)) choices.add(other);
  for (
    let pass = 0, fails = 0, reached = target.fromDepth;
    pass < MAX_PASSES && reached > target.toDepth && fails < FAILS;
    pass++
  ) {
    const aim = Math.max(Math.floor(STRIDE * reached), target.toDepth);
    if (work.uses("aig")) aig = speedUp(work, choices, aig, mapping, scheduleFor(limit, target, aim));
    const graph = choices.graph();
    const depth = aim + work.shortfall(graph, scheduleFor(limit, target, aim));
    if (process.env.TRACE) console.error(`    aim ${aim} got ${depth} ands ${aig.andCount}`);
    if (depth >= reached) {
      fails++;
      continue;
    }
    reached = depth;
    const schedule = scheduleFor(limit, target, depth);
    mapping = work.map(graph, schedule, 0);
    const cost = mapping.lutCount() + target.price * Math.log2(depth / target.fromDepth);
    if (process.env.TRACE)
      console.error(
        `    luts ${mapping.lutCount()} cost ${cost | 0} best ${bestCost | 0} ok ${meets(mapping, limit)} ${meets(mapping, schedule)}`,
      );
    if (cost >= bestCost || !meets(mapping, limit)) {
      fails++;
      continue;
    }
    best = { schedule, mapping };
    bestCost = cost;
  }
  return best;
}
