import type { EngineName } from "../../shared/jobs/engine-names.js";
import type { EngineTally, Job, Schedule } from "../../shared/jobs/job.js";
import type { Aig } from "../../shared/logic/aig/aig.js";
import { levelsOf } from "../../shared/logic/aig/traverse.js";
import {
  earliestTimes,
  type MapOptions,
  mapToLuts,
  mapWithNets,
  type Thoroughness,
} from "../../shared/logic/mapping/map.js";
import { checkEquivalence, checkRewiring, type EquivalenceOptions } from "../../shared/logic/sat/equivalence.js";
import { Patterns } from "../../shared/logic/simulation/patterns.js";
import type { LutNetwork } from "../../shared/netlist/lut-network.js";
import { lutsToAig } from "../../shared/netlist/to-aig.js";
import type { ChoiceGraph, ChoiceSet } from "./aig/choices.js";
import type { LevelBounds } from "./aig/restructure.js";
import { type Candidate, candidate, isEqual } from "./candidate.js";
import { resubstituteLuts } from "./lut/resubstitute.js";

/** More patterns spare the solver guesses, but every gate is simulated on all of them. */
const PATTERN_WORDS = 32;
/** A proof that takes more would cost more time than the job itself. */
const PROOF_CONFLICTS = 20_000;

/** A schedule in AND levels, at as many to a LUT level as the longest paths of `aig` and of its `mapping` show. */
export function inAndLevels(schedule: Schedule, aig: Aig, mapping: LutNetwork): LevelBounds & { rate: number } {
  const levels = levelsOf(aig);
  const depth = aig.outputs.reduce((deepest: number, output) => Math.max(deepest, levels[output >> 1]), 1);
  const rate = depth / (mapping.depth() || 1);
  const scale = (times: Int32Array): Int32Array => times.map((time) => Math.min(Math.round(time * rate), 2 ** 28));
  return { arrivals: scale(schedule.arrivals), deadlines: scale(schedule.deadlines), rate };
}

/** One job's logic, and the steps that can be taken on it. They all learn from one set of patterns. */
export class PartitionWork {
  /** What a result is proved against. */
  readonly reference: Aig;
  readonly patterns: Patterns;
  readonly tallies: EngineTally[] = [];
  /** Proofs that a structure equals the job, to be tried before SAT. */
  readonly shortcuts: Map<Aig | LutNetwork, () => boolean> = new Map();

  constructor(readonly job: Job) {
    this.reference = job.structure ?? lutsToAig(job.incumbent);
    this.patterns = new Patterns(job.incumbent.inputCount, PATTERN_WORDS, job.seed);
  }

  uses(engine: EngineName): boolean {
    return this.job.engines?.includes(engine) ?? true;
  }

  map({ aig }: { aig: Aig }, schedule: Schedule, thoroughness: Thoroughness): LutNetwork {
    return mapToLuts(aig, this.mapOptions({}, schedule, thoroughness));
  }

  mapChoices(choices: ChoiceSet, schedule: Schedule, thoroughness: Thoroughness): Candidate {
    const graph = choices.graph();
    const mapping = mapWithNets(graph.aig, this.mapOptions(graph, schedule, thoroughness));
    const prove = (): boolean =>
      (choices.first === this.reference || this.provesAlone(choices.first)) &&
      isEqual(choices.prove(mapping, graph, PROOF_CONFLICTS));
    return candidate(mapping.network, prove);
  }

  /** A mapping that comes with no account of how it was made. */
  adopt(network: LutNetwork): Candidate {
    return candidate(network, () => network === this.job.incumbent || this.provesAlone(network));
  }

  /** By how many levels the latest output would miss the schedule, however the choices were mapped. */
  shortfall(choices: ChoiceSet, schedule: Schedule): number {
    const graph = choices.graph();
    const earliest = earliestTimes(graph.aig, this.mapOptions(graph, schedule, "glance"));
    return earliest.reduce((worst, time, output) => Math.max(worst, time - schedule.deadlines[output]), 0);
  }

  resubstitute(start: Candidate, schedule: Schedule, thorough: boolean): Candidate {
    const rewired = resubstituteLuts(start.network, {
      lutSize: this.job.lutSize,
      patterns: this.patterns,
      thorough,
      ...schedule,
    });
    return candidate(
      rewired.network,
      () => start.prove() && isEqual(checkRewiring(start.network, rewired, this.proofOptions())),
    );
  }

  private provesAlone(logic: Aig | LutNetwork): boolean {
    return this.shortcuts.get(logic)?.() || isEqual(checkEquivalence(this.reference, logic, this.proofOptions()));
  }

  private proofOptions(): Required<EquivalenceOptions> {
    return { patterns: this.patterns, maxConflicts: PROOF_CONFLICTS };
  }

  private mapOptions(
    { choices, known }: Partial<ChoiceGraph>,
    { arrivals, deadlines }: Schedule,
    thoroughness: Thoroughness,
  ): MapOptions {
    return { lutSize: this.job.lutSize, choices, known, thoroughness, arrivals, deadlines };
  }
}
