import type { JobResult, JobSettings } from "../../../shared/jobs/job.js";
import type { Goal } from "../../../shared/jobs/settings.js";
import type { Aig } from "../../../shared/logic/aig/aig.js";
import type { Mapping } from "../../../shared/netlist/lut-builder.js";
import type { LutNetwork, NetId } from "../../../shared/netlist/lut-network.js";
import { checkMerge } from "../../check/check-merge.js";
import type { Monitor } from "../../monitor.js";
import { timesOf } from "../budget/through-cells.js";
import type { CellTiming } from "../cell-timing.js";
import { type Merged, merge } from "../merge/merge.js";
import { partition } from "../partition/partition.js";
import { membersOf, type Split, splitNetwork } from "../partition/split.js";
import { StructureCutter } from "../partition/structure.js";
import { type Attainment, attainmentOf } from "./attainment.js";
import type { JobRunner } from "./job-runner.js";
import { costOf, defaultPartitionSize, type Figures, figuresOf, type RoundPlan } from "./plan.js";
import { budgetedTimings, CRITICAL_SHARE, isolatedTiming } from "./schedules.js";

/** Logic that changed by less than this share of its LUTs when it was last worked on is not sent again for area. */
const LEAST_CHANGE = 0.004;

export interface RoundOptions extends JobSettings {
  /** In AND nodes; 0 makes one partition. By default it follows the design's size. */
  partitionSize?: number;
  /** Whether partitions are told the timing around them. */
  budget: boolean;
  cells?: CellTiming;
}

/** The figures that a round led to, and whether they were better than those before it. */
export interface RoundReport extends Figures {
  partitions: number;
  jobs: number;
  kept: boolean;
  /** By job. */
  budgets: Attainment[];
}

/** Speculative results count on the parts before them, and whether those kept pace shows only in the whole. */
export function bestMerge(
  split: Split,
  answers: (JobResult | undefined)[],
  goal: Goal,
  cells?: CellTiming,
): Merged & { results: (LutNetwork | undefined)[]; figures: Figures } {
  const ways = [answers.map((answer) => answer?.network)];
  if (answers.some((answer) => answer?.speculative))
    ways.push(answers.map((answer) => answer?.speculative ?? answer?.network));
  const merged = ways.map((results) => {
    const whole = merge(split, results);
    return { ...whole, results, figures: figuresOf(whole.network, cells) };
  });
  return merged.sort((a, b) => costOf(a.figures, goal) - costOf(b.figures, goal))[0];
}

/** Improves a cover, a round at a time. A round that makes it worse by the goal is thrown away. */
export class Rounds {
  readonly reports: RoundReport[] = [];
  best: LutNetwork;
  /** From the last round kept: each net's part, and by what share each part's LUTs changed. */
  private last?: { owners: Int32Array; changes: number[] };

  constructor(
    private readonly aig: Aig,
    private readonly cover: Mapping,
    private readonly runner: JobRunner,
    private readonly options: RoundOptions,
    private readonly monitor: Monitor,
  ) {
    this.best = cover.network;
  }

  /** By net of `best`: its partition in the last round kept, or −1. */
  get owners(): Int32Array | undefined {
    return this.last?.owners;
  }

  async run({ push, resubstitute }: RoundPlan): Promise<void> {
    const { monitor } = this;
    const { goal, budget, cells } = this.options;
    const round = this.reports.length;
    if (!push && this.last?.changes.every((change) => change < LEAST_CHANGE)) return;

    const { split, members } = await monitor.stage("partition", () => this.partition(round, push && budget));
    const timings = await monitor.stage("budget", () =>
      budget
        ? budgetedTimings(split, this.options, push, cells)
        : split.parts.map((part) => isolatedTiming(part, goal, push)),
    );
    const orders = split.parts.map(({ logic, structure }, at) =>
      timings[at].target || this.mayGain(members[at])
        ? { incumbent: logic, structure, round, resubstitute, ...timings[at] }
        : undefined,
    );
    const answers = await monitor.stage("work", () => this.runner.run(orders));
    const { network, owners, refused, results, figures } = await monitor.stage("merge", () =>
      bestMerge(split, answers, goal, cells),
    );

    const kept = costOf(figures, goal) <= costOf(figuresOf(this.best, cells), goal);
    const budgets: Attainment[] = [];
    for (const [at, order] of orders.entries()) {
      if (!order) continue;
      const attainment = attainmentOf(order, results[at]);
      for (const tally of answers[at]?.engines ?? []) this.runner.count(tally, attainment);
      budgets.push(attainment);
    }
    this.reports.push({ ...figures, partitions: orders.length, jobs: budgets.length, kept, budgets });
    if (!kept) return;
    const taken = results.map((result, at) => (refused.includes(at) ? undefined : result));
    await monitor.stage("check", () => checkMerge(this.best, split, taken, network));
    // What has not been resubstituted yet may gain, however little has changed.
    const changes = split.parts.map(({ logic }, at) =>
      resubstitute ? Math.abs((results[at] ?? logic).lutCount() / (logic.lutCount() || 1) - 1) : 1,
    );
    this.best = network;
    this.last = { owners, changes };
  }

  private mayGain(nets: NetId[]): boolean {
    const { last } = this;
    return (
      !last ||
      nets.reduce((sum: number, net) => sum + (last.changes[last.owners[net]] ?? 0), 0) >= LEAST_CHANGE * nets.length
    );
  }

  private partition(round: number, sparePaths: boolean): { split: Split; members: NetId[][] } {
    const { aig, cover, best, options } = this;
    const partitioning = partition(best, {
      // Sizes stay in the design's own ANDs, and shrink as the network does.
      totalSize: aig.andCount * Math.min(best.lutCount() / (cover.network.lutCount() || 1), 1),
      size: options.partitionSize ?? defaultPartitionSize(aig.andCount),
      seed: options.seed + round,
      previous: this.last?.owners,
      critical: sparePaths ? CRITICAL_SHARE : 0,
      times: timesOf(best, options.cells),
    });
    const members = membersOf(best, partitioning);
    const split = splitNetwork(best, members);
    if (best === cover.network) {
      const cutter = new StructureCutter(aig, cover);
      for (const [index, part] of split.parts.entries()) part.structure = cutter.cut(part, members[index]);
    }
    return { split, members };
  }
}
