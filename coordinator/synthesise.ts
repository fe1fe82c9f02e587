/** From an AIG to LUTs: a quick cover, then rounds of partitioning, budgeting, work and merging. */
import type { Aig } from "../shared/aig/aig.js";
import { withoutDeadNodes } from "../shared/aig/traverse.js";
import { mapWithNets } from "../shared/mapping/map.js";
import type { Mapping } from "../shared/netlist/lut-builder.js";
import type { LutNetwork } from "../shared/netlist/lut-network.js";
import type { EngineTally, JobSettings } from "../shared/protocol/job.js";
import type { Dispatcher } from "./dispatch/dispatcher.js";
import { checkAgainstDesign } from "./merge/compare.js";
import { merge } from "./merge/merge.js";
import type { Monitor } from "./monitor.js";
import { partition } from "./partition/partition.js";
import { membersOf, type Split, splitNetwork } from "./partition/split.js";
import { StructureCutter } from "./partition/structure.js";
import { JobRunner } from "./rounds/job-runner.js";
import { costOf, defaultPartitionSize, type Figures, type RoundPlan, roundsFor } from "./rounds/plan.js";
import { budgetedTimings, CRITICAL_SHARE, isolatedTiming } from "./rounds/schedules.js";

export interface SynthesisOptions extends JobSettings {
  /** In AND nodes; 0 makes one partition. By default it follows the design's size. */
  partitionSize?: number;
  /** Whether partitions are told the timing around them. */
  budget: boolean;
}

/** The figures that a round led to, and whether they were better than those before it. */
export interface RoundReport extends Figures {
  partitions: number;
  kept: boolean;
}

export interface Synthesis {
  network: LutNetwork;
  cover: Figures;
  rounds: RoundReport[];
  proved: number;
  dropped: number;
  engines: EngineTally[];
}

function figuresOf(network: LutNetwork): Figures {
  return { luts: network.lutCount(), depth: network.depth() };
}

class Rounds {
  readonly reports: RoundReport[] = [];
  best: LutNetwork;
  private owners?: Int32Array;

  constructor(
    private readonly aig: Aig,
    private readonly cover: Mapping,
    private readonly runner: JobRunner,
    private readonly options: SynthesisOptions,
    private readonly monitor: Monitor,
  ) {
    this.best = cover.network;
  }

  async run(round: number, { push, polish }: RoundPlan): Promise<void> {
    const { monitor } = this;
    const { goal, budget } = this.options;
    const split = await monitor.stage("partition", () => this.partition(round, push && budget));
    const timings = await monitor.stage("budget", () =>
      budget ? budgetedTimings(split, goal, push) : split.parts.map((part) => isolatedTiming(part, goal, push)),
    );
    const orders = split.parts.map(({ logic, structure }, at) => ({
      incumbent: logic,
      structure,
      round,
      polish,
      ...timings[at],
    }));
    const results = await monitor.stage("work", () => this.runner.run(orders));
    const { network, owners } = await monitor.stage("merge", () => merge(split, results));

    const figures = figuresOf(network);
    const kept = costOf(figures, goal) <= costOf(figuresOf(this.best), goal);
    this.reports.push({ ...figures, partitions: orders.length, kept });
    if (process.env.TRACE)
      console.error(
        JSON.stringify(this.reports.at(-1)),
        split.parts
          .map((p) => `${p.logic.lutCount()}:${p.inputs.filter((s) => s >= split.inputCount).length}`)
          .join(" ")
          .slice(0, 150),
      );
    if (kept) [this.best, this.owners] = [network, owners];
  }

  private partition(round: number, sparePaths: boolean): Split {
    const { aig, cover, best, options } = this;
    const partitioning = partition(best, {
      // Sizes stay in the design's own ANDs, and shrink as the network does.
      totalSize: aig.andCount * Math.min(best.lutCount() / (cover.network.lutCount() || 1), 1),
      size: options.partitionSize ?? defaultPartitionSize(aig.andCount),
      seed: options.seed + round,
      previous: this.owners,
      critical: sparePaths ? CRITICAL_SHARE : 0,
    });
    const members = membersOf(best, partitioning);
    const split = splitNetwork(best, members);
    if (best === cover.network) {
      const cutter = new StructureCutter(aig, cover);
      for (const [index, part] of split.parts.entries()) part.structure = cutter.cut(part, members[index]);
    }
    return split;
  }
}

export async function synthesise(
  design: Aig,
  options: SynthesisOptions,
  dispatcher: Dispatcher,
  monitor: Monitor,
): Promise<Synthesis> {
  const { lutSize, goal, effort, seed, engines } = options;
  const runner = new JobRunner(dispatcher, { lutSize, goal, effort, seed, engines });
  const [aig, cover] = await monitor.stage("cover", (): [Aig, Mapping] => {
    const live = withoutDeadNodes(design);
    return [live, mapWithNets(live, { lutSize, mode: goal === "area" ? "area" : "depth", thoroughness: 0 })];
  });
  const rounds = new Rounds(aig, cover, runner, options, monitor);
  const restructures = engines?.length !== 0;
  for (const [round, plan] of roundsFor(goal, effort).entries())
    await rounds.run(round, { ...plan, push: plan.push && restructures });
  await monitor.stage("check", () => checkAgainstDesign(design, rounds.best));
  const { proved, dropped } = runner;
  return {
    network: rounds.best,
    cover: figuresOf(cover.network),
    rounds: rounds.reports,
    proved,
    dropped,
    engines: [...runner.engines.values()],
  };
}
