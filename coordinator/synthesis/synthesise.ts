/** From an AIG to LUTs: a quick cover, then rounds of partitioning, budgeting, work and merging. */
import type { Aig } from "../../shared/logic/aig/aig.js";
import { withoutDeadNodes } from "../../shared/logic/aig/traverse.js";
import type { Mapping } from "../../shared/netlist/lut-builder.js";
import type { LutNetwork } from "../../shared/netlist/lut-network.js";
import type { Dispatcher } from "../dispatch/dispatcher.js";
import type { Monitor } from "../monitor.js";
import { firstCover, type ImapOptions, imapAlone } from "./cover.js";
import { checkAgainstDesign } from "./merge/compare.js";
import { type EngineReport, JobRunner } from "./rounds/job-runner.js";
import { type Figures, figuresOf, ROUNDS } from "./rounds/plan.js";
import { type RoundOptions, type RoundReport, Rounds } from "./rounds/rounds.js";

export interface SynthesisOptions extends RoundOptions {
  /** Maps with IMap alone, in place of the rounds. */
  imap?: ImapOptions;
}

export interface Synthesis {
  network: LutNetwork;
  /** By net: its partition, or −1. Absent if no round was kept. */
  partitions?: Int32Array;
  cover: Figures;
  rounds: RoundReport[];
  proved: number;
  dropped: number;
  engines: EngineReport[];
}

export async function synthesise(
  design: Aig,
  options: SynthesisOptions,
  dispatcher: Dispatcher,
  monitor: Monitor,
): Promise<Synthesis> {
  const { lutSize, goal, effort, seed, engines, imap } = options;
  const runner = new JobRunner(dispatcher, { lutSize, goal, effort, seed, engines });
  const [aig, cover] = await monitor.stage("cover", (): [Aig, Mapping] => {
    const live = withoutDeadNodes(design);
    return [live, imap ? imapAlone(live, lutSize, imap) : firstCover(live, options, options.cells !== undefined)];
  });
  // A loop through cells is reported by name when the design is placed.
  const cells = figuresOf(cover.network, options.cells).depth < Infinity ? options.cells : undefined;
  const rounds = new Rounds(aig, cover, runner, { ...options, cells }, monitor);
  const restructures = engines?.length !== 0;
  for (const plan of imap ? [] : ROUNDS[goal][effort]) await rounds.run({ ...plan, push: plan.push && restructures });
  await monitor.stage("check", () => checkAgainstDesign(design, rounds.best));
  const { proved, dropped } = runner;
  return {
    network: rounds.best,
    partitions: rounds.owners,
    cover: figuresOf(cover.network, cells),
    rounds: rounds.reports,
    proved,
    dropped,
    engines: [...runner.engines.values()],
  };
}
