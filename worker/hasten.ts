/** The job that is after depth: late cones get faster structures, and the mapper takes them where the target needs it. */
import type { Aig } from "../shared/aig/aig.js";
import { levelsOf } from "../shared/aig/traverse.js";
import type { LutNetwork } from "../shared/netlist/lut-network.js";
import { lutsToAig } from "../shared/netlist/to-aig.js";
import { lateness, meets, type Schedule } from "../shared/protocol/job.js";
import { tune } from "../shared/tune.js";
import { ChoiceSet } from "./aig/choices.js";
import { balanceSops } from "./aig/sop-balance.js";
import type { PartitionWork } from "./partition-work.js";

/** Each pass takes about a quarter off the depth of what it is aimed at. */
const MAX_PASSES = tune("HP", 2);
const SOP_LEAVES = tune("SOPK", 6);
const MARGIN = tune("MARGIN", 1);
const NO_DEADLINE = 2 ** 26;

/** `aig` with faster structures for the outputs that `mapping` brings too late. */
export function speedUp(work: PartitionWork, aig: Aig, mapping: LutNetwork): Aig {
  const rate = work.levelRate(aig, mapping);
  const { arrivals } = work.boundsAt(rate);
  const levels = levelsOf(aig, arrivals);
  const deadlines = lateness(mapping, work.job.schedule).map((late, output) =>
    late > 0 ? Math.floor(levels[aig.outputs[output] >> 1] - rate * late - MARGIN) : NO_DEADLINE,
  );
  return balanceSops(aig, { arrivals, deadlines }, SOP_LEAVES);
}

/** Squared, so that the worst outputs count most. */
function totalLateness(network: LutNetwork, target: Schedule): number {
  return lateness(network, target).reduce((sum, late) => sum + Math.max(late, 0) ** 2, 0);
}

/** Networks that are nearer the target than the incumbent, the best first. */
export function hasten(work: PartitionWork): LutNetwork[] {
  const { incumbent, schedule, structure } = work.job;
  const choices = new ChoiceSet(work.reference, work.patterns);
  let aig = choices.swept();
  if (structure) {
    const own = lutsToAig(incumbent);
    choices.add(own);
    if (incumbent.depth() < work.map({ aig }, 0).depth()) aig = own;
  }
  const found: LutNetwork[] = [];
  for (let pass = 0, mapping = incumbent; pass < MAX_PASSES && !meets(mapping, schedule); pass++) {
    aig = speedUp(work, aig, mapping);
    choices.add(aig);
    mapping = work.map(choices.graph(), tune("HT", 0) as 0);
    if (totalLateness(mapping, schedule) < totalLateness(found[0] ?? incumbent, schedule)) found.unshift(mapping);
  }
  return found;
}
