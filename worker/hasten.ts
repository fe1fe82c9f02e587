/** Buys depth: late cones get faster structures as choices, for as long as the levels won are worth their LUTs. */
import type { Aig } from "../shared/aig/aig.js";
import { levelsOf } from "../shared/aig/traverse.js";
import type { LutNetwork } from "../shared/netlist/lut-network.js";
import { lateness, meets, type Schedule, type Target } from "../shared/protocol/job.js";
import { tune } from "../shared/tune.js";
import type { ChoiceSet } from "./aig/choices.js";
import { balanceSops } from "./aig/sop-balance.js";
import type { Candidate } from "./candidate.js";
import { fasterStructures } from "./compete.js";
import { inAndLevels, type PartitionWork } from "./partition-work.js";

/** The share of the depth reached so far that the next pass aims at; after a pass that hits its aim, the second. */
const STRIDE = tune("STRIDE", 0.75);
const LONG_STRIDE = tune("LSTRIDE", 0.55);
const MAX_PASSES = tune("HP", 6);
const SOP_LEAVES = tune("SOPK", 4);
const SOP_LEAVES2 = tune("SOPK2", 6);
/** AND levels are only a guide to LUT levels, so a little more is asked for than seems needed. */
const MARGIN = tune("MARGIN", 1);
const NO_DEADLINE = 2 ** 29;
const FAILS = tune("FAILS", 2);

/** Adds to the choices, and returns, `aig` with faster structures for the outputs that `mapping` brings too late. */
function speedUp(choices: ChoiceSet, aig: Aig, mapping: LutNetwork, schedule: Schedule, leaves: number): Aig {
  const { arrivals, rate } = inAndLevels(schedule, aig, mapping);
  const levels = levelsOf(aig, arrivals);
  const deadlines = lateness(mapping, schedule).map((late, output) =>
    late > 0 ? Math.floor(levels[aig.outputs[output] >> 1] - rate * late - MARGIN) : NO_DEADLINE,
  );
  return choices.addDerived(balanceSops(aig, { arrivals, deadlines }, leaves));
}

/** The schedule between the limit and the target that gives the design `depth`. */
function scheduleFor(limit: Schedule, target: Target, depth: number): Schedule {
  const share = (target.fromDepth - depth) / (target.fromDepth - target.toDepth);
  const blend = (from: Int32Array, to: Int32Array): Int32Array =>
    from.map((time, at) => Math.round(time + share * (to[at] - time)));
  return { arrivals: blend(limit.arrivals, target.arrivals), deadlines: blend(limit.deadlines, target.deadlines) };
}

export interface Pace {
  /** The limit, or a schedule nearer the target. */
  schedule: Schedule;
  /** A quick mapping under it. */
  mapping: Candidate;
}

/** Adds faster structures of `start` to the choices, and returns the pace that is worth most. */
export function hasten(work: PartitionWork, choices: ChoiceSet, start: Aig, target: Target): Pace {
  const { limit } = work.job;
  let best: Pace = { schedule: limit, mapping: work.mapChoices(choices, limit, 0) };
  let bestCost = best.mapping.network.lutCount();
  let { mapping } = best;
  let aig = start;
  let stride = STRIDE;
  for (const other of fasterStructures(work, start)) choices.add(other);
  for (
    let pass = 0, fails = 0, reached = target.fromDepth;
    pass < MAX_PASSES && reached > target.toDepth && fails < FAILS;
    pass++
  ) {
    const aim = Math.max(Math.floor(stride * reached), target.toDepth);
    const wanted = scheduleFor(limit, target, aim);
    if (work.uses("aig"))
      aig = speedUp(choices, aig, mapping.network, wanted, stride === STRIDE && pass > 0 ? SOP_LEAVES2 : SOP_LEAVES);
    const depth = aim + work.shortfall(choices, wanted);
    if (process.env.TRACE) console.error(`    aim ${aim} got ${depth} ands ${aig.andCount}`);
    stride = depth <= 1.05 * aim ? LONG_STRIDE : STRIDE;
    if (depth >= reached) {
      fails++;
      continue;
    }
    reached = depth;
    const schedule = scheduleFor(limit, target, depth);
    mapping = work.mapChoices(choices, schedule, 0);
    const cost = mapping.network.lutCount() + target.price * Math.log2(depth / target.fromDepth);
    if (process.env.TRACE)
      console.error(
        `    luts ${mapping.network.lutCount()} cost ${cost | 0} best ${bestCost | 0} ok ${meets(mapping.network, limit)} ${meets(mapping.network, schedule)}`,
      );
    if (cost >= bestCost || !meets(mapping.network, limit)) {
      fails++;
      continue;
    }
    best = { schedule, mapping };
    bestCost = cost;
  }
  return best;
}
