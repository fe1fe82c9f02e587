/** From an AIG to LUTs: a quick cover, then rounds of partitioning, budgeting, work and merging. */
import type { Aig } from "../shared/aig/aig.js";
import { withoutDeadNodes } from "../shared/aig/traverse.js";
import type { Mapping } from "../shared/mapping/cover.js";
import { mapWithNets } from "../shared/mapping/map.js";
import type { LutNetwork } from "../shared/netlist/lut-network.js";
import type { Aim, EngineTally, JobSettings } from "../shared/protocol/job.js";
import type { Dispatcher } from "./dispatch/dispatcher.js";
import { checkAgainstDesign } from "./merge/compare.js";
import type { Monitor } from "./monitor.js";
import { partition } from "./partition/partition.js";
import { membersOf, splitNetwork } from "./partition/split.js";
import { StructureCutter } from "./partition/structure.js";
import { Assembly } from "./rounds/assembly.js";
import { JobRunner } from "./rounds/job-runner.js";
import { costOf, defaultPartitionSize, depthAllowed, type Figures, PUSH_RATIO, roundsFor } from "./rounds/plan.js";

export interface SynthesisOptions extends JobSettings {
  /** In AND nodes; 0 makes one partition. By default it follows the design's size. */
  partitionSize?: number;
  /** Whether partitions are told the timing around them. */
  budget: boolean;
}

/** One dispatch of jobs, and the figures that it led to. */
export interface StepReport extends Figures {
  round: number;
  aim: Aim;
  partitions: number;
  /** The depth that the budgets were made for. */
  budget: number;
  kept: boolean;
}

export interface Synthesis {
  network: LutNetwork;
  cover: Figures;
  steps: StepReport[];
  proved: number;
  dropped: number;
  engines: EngineTally[];
}

function figuresOf(network: LutNetwork): Figures {
  return { luts: network.lutCount(), depth: network.depth() };
}

class Rounds {
  readonly steps: StepReport[] = [];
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

  async run(round: number, pushes: number): Promise<void> {
    const { goal } = this.options;
    let assembly = await this.monitor.stage("partition", () => this.partition(round));
    for (let push = 0; push < pushes && assembly.depth > 1; push++) {
      const faster = await this.step(assembly, "depth", Math.max(Math.floor(PUSH_RATIO * assembly.depth), 1), round);
      if (faster.depth >= assembly.depth || costOf(faster, goal) >= costOf(assembly, goal)) break;
      this.steps[this.steps.length - 1].kept = true;
      assembly = faster;
    }
    const smaller = await this.step(assembly, "area", depthAllowed(assembly.depth, goal), round);
    const { network, owners } = await this.monitor.stage("merge", () => smaller.merged());
    // The first round is what proves the cover, so it always stands.
    if (round > 0 && costOf(figuresOf(network), goal) > costOf(figuresOf(this.best), goal)) return;
    Object.assign(this.steps[this.steps.length - 1], { kept: true }, figuresOf(network));
    this.best = network;
    this.owners = owners;
  }

  private partition(round: number): Assembly {
    const { aig, cover, best, options } = this;
    const size = options.partitionSize ?? defaultPartitionSize(aig.andCount);
    // Sizes stay in the design's own ANDs, and shrink as the network does.
    const totalSize = aig.andCount * Math.min(best.lutCount() / (cover.network.lutCount() || 1), 1);
    const members = membersOf(
      best,
      partition(best, { totalSize, size, seed: options.seed + round, previous: this.owners }),
    );
    const split = splitNetwork(best, members);
    if (round === 0) {
      const cutter = new StructureCutter(aig, cover);
      for (const [index, part] of split.parts.entries()) part.structure = cutter.cut(part, members[index]);
    }
    return new Assembly(split, options.budget);
  }

  private async step(assembly: Assembly, aim: Aim, depth: number, round: number): Promise<Assembly> {
    const { monitor } = this;
    const { parts } = assembly.split;
    const schedules = await monitor.stage("budget", () => assembly.schedules(depth));
    const results = await monitor.stage("work", () => this.runner.run(parts, schedules, aim, round));
    const next = await monitor.stage("merge", () => assembly.with(results));
    this.steps.push({
      round,
      aim,
      partitions: parts.length,
      budget: depth,
      luts: next.luts,
      depth: next.depth,
      kept: false,
    });
    if (process.env.TRACE)
      console.error(
        JSON.stringify(this.steps.at(-1)),
        parts
          .map((p) => `${p.logic.lutCount()}:${p.inputs.filter((s) => s >= assembly.split.inputCount).length}`)
          .join(" ")
          .slice(0, 150),
      );
    return next;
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
  const restructures = engines?.includes("aig") ?? true;
  for (const [round, { pushes }] of roundsFor(goal, effort).entries())
    await rounds.run(round, restructures ? pushes : 0);
  await monitor.stage("check", () => checkAgainstDesign(design, rounds.best));
  const { proved, dropped } = runner;
  return {
    network: rounds.best,
    cover: figuresOf(cover.network),
    steps: rounds.steps,
    proved,
    dropped,
    engines: [...runner.engines.values()],
  };
}
