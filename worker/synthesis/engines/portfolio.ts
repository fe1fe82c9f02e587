/** Runs the engines on one job. On whole cones they compete cone by cone, and a proposal gathers the winners. */

import type { EngineName } from "../../../shared/jobs/engine-names.js";
import type { EngineTally } from "../../../shared/jobs/job.js";
import type { Goal } from "../../../shared/jobs/settings.js";
import type { Aig } from "../../../shared/logic/aig/aig.js";
import { appendLogic, levelsOf } from "../../../shared/logic/aig/traverse.js";
import { Meter } from "../../../shared/logic/bdd/meter.js";
import { keyOf } from "../../../shared/logic/bdd/stored.js";
import { mapToLuts } from "../../../shared/logic/mapping/map.js";
import { provesPieces } from "./common/prove-pieces.js";
import { shareEqualGates } from "./common/share-gates.js";
import { isThorough, Subject } from "./common/subject.js";
import { type Signs, type WholeCone, wholeCones } from "./common/whole-cones.js";
import { DecompositionCache } from "./common/workbench.js";
import type { EngineContext } from "./context.js";
import type { Engine } from "./engine.js";
import { enginesFor } from "./table.js";

/** Another structure for a job's logic, and how many of its cones each engine built. */
export interface Proposal {
  aig: Aig;
  credits: { tally: EngineTally; cones: number }[];
  /** A quicker proof than SAT's that it equals the logic that it was made from. It may fail though they are equal. */
  prove?(): boolean;
}

/** One structure for a whole cone, mapped by itself. The cone's own gates have no tally. */
interface Entry {
  logic: Aig;
  tally?: EngineTally;
  luts: number;
  depth: number;
}

// On processors and peripherals, regions below these figures were not improved by collapsing.
const CLEAR_SIGNS: Signs = { density: 6, stepsPerGate: 600, nodesPerGate: 1, xorShare: 0.04 };
const FAINT_SIGNS: Signs = { density: 2, stepsPerGate: 600, nodesPerGate: 2, xorShare: 0.1 };
const NO_SIGNS: Signs = { density: 0, stepsPerGate: 2000, nodesPerGate: 8, xorShare: 1 };

/** A job with fewer gates is a whole small design, on which a try that fails costs little. */
const SMALL_JOB = 1500;

/** An engine's BDD steps: a fixed part, and a part for each gate that it works on. */
const LIKELY_STEPS = { fixed: 300_000, perGate: 2000 };
const THOROUGH_STEPS = { fixed: 2_000_000, perGate: 4000 };

/** Each proposal has the whole job mapped again, so unasked it must save at least one LUT for this many gates. */
const GATES_PER_SAVED_LUT = 600;

type Ranking = (entries: Entry[], own: Entry) => Entry;

const bySize = (entries: Entry[]): Entry[] => entries.toSorted((a, b) => a.luts - b.luts || a.depth - b.depth);
const smallest: Ranking = (entries) => bySize(entries)[0];
const secondSmallest: Ranking = (entries) => bySize(entries)[1] ?? entries[0];
const smallestInTime: Ranking = (entries, own) => bySize(entries).find((entry) => entry.depth <= own.depth) ?? own;
const shallowest: Ranking = (entries) => bySize(entries).sort((a, b) => a.depth - b.depth)[0];

/** Each ranking makes one proposal. Which of them fits the job's deadlines shows only when the job is mapped. */
const RANKINGS: Record<Goal, Ranking[]> = {
  area: [smallest],
  balanced: [smallestInTime, smallest],
  depth: [shallowest, smallestInTime],
};

export class Portfolio {
  /** What each engine has tried and cost. The caller adds what it wins. */
  readonly tallies: Map<EngineName, EngineTally> = new Map();
  private readonly cache: DecompositionCache;
  private readonly isThorough: boolean;

  constructor(private readonly context: EngineContext) {
    this.cache = new DecompositionCache(context.lutSize, new Meter());
    this.isThorough = isThorough(context);
  }

  /** The logic with each whole cone built by the engine that did best on it. */
  onWholeCones(aig: Aig): Proposal[] {
    const { context, cache } = this;
    const cones = this.findWholeCones(aig);
    if (cones.length === 0) return [];
    const levels = levelsOf(
      aig,
      context.arrivals.map((arrival) => arrival * cache.lutDelay),
    );
    // Cones with the same function and arrivals hold one contest.
    const held = new Map<string, Entry[]>();
    const contests = cones.map((cone) => {
      const arrivals = Int32Array.from(cone.region.leaves, (leaf) => Math.ceil(levels[leaf] / cache.lutDelay));
      const key = `${arrivals}@${cone.leaves.map((leaf) => cone.region.leaves.indexOf(leaf))}@${keyOf(cone.bdd)}`;
      const entries = held.get(key) ?? this.contest(cone, arrivals);
      held.set(key, entries);
      const own = this.entryFor(cone.region.logic, arrivals);
      return { cone, own, entries: [own, ...entries] };
    });

    const proposed: Entry[][] = [];
    return [...RANKINGS[context.goal], ...(this.isThorough ? [secondSmallest, shallowest] : [])].flatMap((ranking) => {
      const winners = contests.map(({ entries, own }) => ranking(entries, own));
      const saved = contests.reduce((sum, { own }, index) => sum + own.luts - winners[index].luts, 0);
      const isFaster = ranking === shallowest && contests.some(({ own }, index) => winners[index].depth < own.depth);
      if (!this.isThorough && !isFaster && saved * GATES_PER_SAVED_LUT < aig.andCount) return [];
      if (proposed.some((earlier) => earlier.every((entry, index) => entry === winners[index]))) return [];
      proposed.push(winners);
      const pieces = cones.flatMap(({ region: { roots, leaves }, leaves: order }, index) => {
        const { logic, tally } = winners[index];
        return tally ? [{ roots, leaves, logic, order, tally }] : [];
      });
      const credits = pieces.map(({ tally, roots }) => ({ tally, cones: roots.length }));
      return new Subject(aig, context, cache, Infinity)
        .replace(pieces, ({ logic }, bench, inputs) => appendLogic(bench.aig, logic, inputs))
        .map((rebuilt) => ({ aig: rebuilt, credits, prove: (): boolean => provesPieces(aig, pieces, rebuilt) }));
    });
  }

  /** Each engine's own rebuilding of all the logic. Nothing unless it is asked for. */
  onNetwork(aig: Aig): Proposal[] {
    const engines = enginesFor(this.context);
    return engines.flatMap((engine) => {
      const { tally, cones, aigs } = this.run(
        engine,
        aig,
        this.context,
        (subject) => engine.onNetwork?.(subject) ?? [],
      );
      return aigs.map((rebuilt) => ({ aig: rebuilt, credits: [{ tally, cones: Math.ceil(cones / aigs.length) }] }));
    });
  }

  private findWholeCones(aig: Aig): WholeCone[] {
    const { meter } = this.cache;
    const [first] = enginesFor({ ...this.context, effort: "high" });
    if (!first) return [];
    const before = meter.spent;
    const signs = [CLEAR_SIGNS, FAINT_SIGNS, NO_SIGNS][Number(this.isThorough) + Number(aig.andCount < SMALL_JOB)];
    const cones = wholeCones(aig, this.context.lutSize, signs, meter);
    // All engines use these BDDs, and the first pays for them.
    if (meter.spent > before) this.tallyOf(first).cost += meter.spent - before;
    return cones;
  }

  private contest({ region, leaves, bdd }: WholeCone, arrivals: Int32Array): Entry[] {
    const { logic } = region;
    const roots = logic.outputs.map((output) => output >> 1);
    const cone = { roots, leaves: leaves.map((leaf) => region.leaves.indexOf(leaf) + 1), bdd };
    const context = { ...this.context, arrivals, deadlines: new Int32Array(roots.length) };
    return enginesFor(context, cone).flatMap((engine) => {
      const { tally, aigs } = this.run(engine, logic, context, (subject) =>
        engine
          .onWholeCone(subject, cone)
          .map((built) => subject.step(() => shareEqualGates(built, cone.leaves, subject.meter)) ?? built),
      );
      return aigs.map((rebuilt) => ({ ...this.entryFor(rebuilt, arrivals), tally }));
    });
  }

  private entryFor(logic: Aig, arrivals: Int32Array): Entry {
    const { lutSize, goal } = this.context;
    const network = mapToLuts(logic, {
      lutSize,
      arrivals,
      mode: goal === "area" ? "area" : "depth",
      thoroughness: "glance",
    });
    const levels = network.levels(arrivals);
    return { logic, luts: network.lutCount(), depth: Math.max(...network.outputs.map((net) => levels[net])) };
  }

  private run(
    engine: Engine,
    aig: Aig,
    context: EngineContext,
    task: (subject: Subject) => Aig[],
  ): { tally: EngineTally; cones: number; aigs: Aig[] } {
    const { meter } = this.cache;
    const { fixed, perGate } = this.isThorough ? THOROUGH_STEPS : LIKELY_STEPS;
    const subject = new Subject(aig, context, this.cache, fixed + perGate * aig.andCount);
    const before = meter.spent;
    const aigs = meter.attempt(subject.allowance, () => task(subject)) ?? [];
    const tally = this.tallyOf(engine);
    tally.tried += subject.conesTried;
    tally.cost += meter.spent - before;
    return { tally, cones: subject.conesTried, aigs };
  }

  private tallyOf({ name }: Engine): EngineTally {
    const tally = this.tallies.get(name) ?? { engine: name, tried: 0, won: 0, cost: 0 };
    this.tallies.set(name, tally);
    return tally;
  }
}
