import type { Aig } from "../shared/aig/aig.js";
import { levelsOf } from "../shared/aig/traverse.js";
import { CheckError } from "../shared/errors.js";
import { earliestTimes, type MapOptions, mapToLuts } from "../shared/mapping/map.js";
import type { LutNetwork } from "../shared/netlist/lut-network.js";
import { lutsToAig } from "../shared/netlist/to-aig.js";
import type { EngineName } from "../shared/protocol/engine-names.js";
import type { EngineTally, Job, Schedule } from "../shared/protocol/job.js";
import { checkEquivalence } from "../shared/sat/equivalence.js";
import { Patterns } from "../shared/simulation/patterns.js";
import { tune } from "../shared/tune.js";
import type { ChoiceGraph } from "./aig/choices.js";
import type { LevelBounds } from "./aig/timed-aig.js";
import { resubstituteLuts } from "./lut/resubstitute.js";

const PATTERN_WORDS = tune("PW", 32);
/** A proof that takes more would cost more time than the job itself. */
const PROOF_CONFLICTS = 20_000;

/** What the mapper takes: an AIG, with or without choices. */
export type Structures = Pick<ChoiceGraph, "aig"> & Partial<ChoiceGraph>;

/** A schedule in AND levels, at `rate` of them to a LUT. */
export function inAndLevels({ arrivals, deadlines }: Schedule, rate: number): LevelBounds {
  const scale = (times: Int32Array): Int32Array => times.map((time) => Math.round(time * rate));
  return { arrivals: scale(arrivals), deadlines: scale(deadlines) };
}

/** One job's logic, and the steps that every strategy takes on it. They all learn from one set of patterns. */
export class PartitionWork {
  /** What a result is proved against. */
  readonly reference: Aig;
  readonly patterns: Patterns;
  readonly tallies: EngineTally[] = [];

  constructor(readonly job: Job) {
    this.reference = job.structure ?? lutsToAig(job.incumbent);
    this.patterns = new Patterns(job.incumbent.inputCount, PATTERN_WORDS, job.seed);
  }

  /** How many AND levels of `aig` make one level of its `mapping`. */
  levelRate(aig: Aig, mapping: LutNetwork): number {
    const levels = levelsOf(aig);
    return (
      aig.outputs.reduce((deepest: number, output) => Math.max(deepest, levels[output >> 1]), 1) /
      (mapping.depth() || 1)
    );
  }

  uses(engine: EngineName): boolean {
    return this.job.engines?.includes(engine) ?? true;
  }

  map(structures: Structures, schedule: Schedule, thoroughness: 0 | 1 | 2): LutNetwork {
    return mapToLuts(structures.aig, this.mapOptions(structures, schedule, thoroughness));
  }

  /** By how many levels the latest output would miss the schedule, however it were mapped. */
  shortfall(structures: Structures, schedule: Schedule): number {
    const earliest = earliestTimes(structures.aig, this.mapOptions(structures, schedule, 0));
    return earliest.reduce((worst, time, output) => Math.max(worst, time - schedule.deadlines[output]), 0);
  }

  resubstitute(network: LutNetwork, schedule: Schedule, thorough: boolean): LutNetwork {
    return resubstituteLuts(network, { lutSize: this.job.lutSize, patterns: this.patterns, thorough, ...schedule });
  }

  /** False if the proof runs out of conflicts. A network that differs is a fault of ours, and fails the job. */
  prove(network: LutNetwork, hints: (Aig | LutNetwork)[] = []): boolean {
    const result = checkEquivalence(this.reference, network, {
      patterns: this.patterns,
      maxConflicts: PROOF_CONFLICTS,
      hints,
    });
    if (result.verdict === "different")
      throw new CheckError(`an optimised partition is wrong at output ${result.output}`);
    return result.verdict === "equal";
  }

  private mapOptions(
    { choices, known }: Structures,
    { arrivals, deadlines }: Schedule,
    thoroughness: 0 | 1 | 2,
  ): MapOptions {
    return { lutSize: this.job.lutSize, choices, known, thoroughness, arrivals, deadlines };
  }
}
