/** The loop of physical synthesis: change the netlist at preferred locations, place the change, keep it if it is faster. */

import type { Arch } from "../../shared/device/arch.js";
import { TileMap } from "../../shared/device/tile-map.js";
import type { Effort } from "../../shared/jobs/settings.js";
import { chainsAreWhole } from "../../shared/netlist/atoms/lut-chains.js";
import { removeDeadLogic } from "../../shared/netlist/atoms/traverse.js";
import type { AnalyserFactory } from "../../shared/timing/analyser.js";
import { placedTiming, type TimingModel, timed } from "../../shared/timing/timed.js";
import { Random } from "../../shared/util/random.js";
import { peakChannelUse } from "../placement/congestion.js";
import { legalise } from "../placement/incremental/legalise.js";
import { Mover } from "../placement/incremental/mover.js";
import { tighten } from "../placement/incremental/tighten.js";
import { refine } from "../placement/refine.js";
import type { Steps } from "../steps.js";
import { type Area, areaOf, freeElements } from "./area.js";
import type { Circuit, SavedCircuit } from "./circuit.js";
import type { PhysicalPass } from "./pass-names.js";
import { Decomposer } from "./restructure/decompose.js";
import { type RestructureOptions, restructure } from "./restructure/restructure.js";
import { Expander } from "./restructure/shannon.js";
import type { RetimeLimits } from "./retime/passes.js";
import { reclaimRegisters, retime } from "./retime/retime.js";

export interface PhysicalOptions {
  arch: Arch;
  analyserFor: AnalyserFactory;
  passes: readonly PhysicalPass[];
  effort: Effort;
  seed: number;
}

/** One change that was tried. Periods are in picoseconds. */
export interface Trial {
  /** `none` only refines the placement. */
  change: "retime" | "restructure" | "none";
  /** Before the change. */
  from: number;
  /** With every atom at its preferred location. */
  preferred: number;
  /** As soon as the placement was legal, and after incremental placement's greedy step. Absent if it never was legal. */
  legalised?: number;
  placed?: number;
  kept: boolean;
}

/** Rounds of the loop, and the passes of each anneal, for a small design. */
const WORK: Record<Effort, { rounds: number; annealingPasses: number }> = {
  fast: { rounds: 3, annealingPasses: 40 },
  default: { rounds: 8, annealingPasses: 150 },
  high: { rounds: 40, annealingPasses: 600 },
};
/** Beyond this many atoms the work falls with the square root of the size, as the placer's does. */
const SMALL_DESIGN = 12_000;
const LEAST_ROUNDS = 3;
/** Physical synthesis adds no more than this share of LUTs. */
const LUT_GROWTH = 0.039;
/** Nor more than this share of elements, nor of the free ones: incremental placement needs room to shift into. */
const ELEMENT_GROWTH = 0.3;
const FREE_ELEMENTS_USED = 0.85;
/** A placement may need up to this share of a channel's tracks, or what it needed at first if that is more. */
const CHANNEL_USE = 0.85;
/** The share of the LUTs that one pass of restructuring may add. Small steps see the critical paths move. */
const PASS_QUOTA = 0.005;
const LEAST_QUOTA = 4;
const PASSES_PER_ROUND = 3;
/** Retiming is tried again at once if it saved this share of the period; a large design must save more for the time. */
const WORTH_REPEATING = 0.01;
/** Otherwise it waits until this many rounds have changed the logic. */
const RETIME_EVERY = 3;
/** The share of the period that the first retiming aims for, and that later ones do, when little is left to gain. */
export const FIRST_STEP = 0.2;
const LATER_STEP = 0.04;
/** The timing analyses of one incremental placement's greedy step. */
const TIGHTENING = 12;
/** A retiming that replaces more than this share of the atoms is too large to place incrementally without an anneal. */
const UPHEAVAL = 0.1;
/** In tiles of wire: warm enough to trade elements between neighbouring clusters, and no more. */
const ANNEAL_HEAT = 0.7;
/** How many changes in a row may fail to beat the best before they are all undone: parallel paths fall one by one. */
const PATIENCE = 3;

interface Legal {
  saved: SavedCircuit;
  period: number;
  /** The changes that led to it. */
  history: Trial[];
}

function areaLimit({ netlist, placement: { grid } }: Circuit, arch: Arch): Area {
  const { clusterElements } = arch;
  const { luts, elements } = areaOf(netlist);
  const free = freeElements(netlist, new TileMap(arch, grid), arch);
  return {
    luts: luts + Math.floor(LUT_GROWTH * luts),
    elements: elements + Math.floor(Math.min(FREE_ELEMENTS_USED * free, ELEMENT_GROWTH * elements + clusterElements)),
  };
}

class Optimiser {
  private readonly trials: Trial[] = [];
  private best: Legal;
  private current: Legal;
  private setbacks: number = 0;
  private progress: number = 0;
  private readonly model: TimingModel;
  private readonly random: Random;
  private readonly limits: RetimeLimits;
  private readonly channelUse: number;
  private readonly scale: number;
  private readonly restructuring: RestructureOptions;

  constructor(
    private readonly circuit: Circuit,
    private readonly options: PhysicalOptions,
  ) {
    const { arch, analyserFor, seed, passes } = options;
    this.model = placedTiming(arch, analyserFor);
    this.random = new Random(seed);
    this.best = this.current = { saved: circuit.save(), period: timed(circuit, this.model).period, history: [] };
    this.limits = { ...areaLimit(circuit, arch), addedPerTile: arch.clusterElements };
    this.channelUse = Math.max(CHANNEL_USE, peakChannelUse(circuit.netlist, circuit.placement, arch));
    this.scale = Math.min(1, Math.sqrt(SMALL_DESIGN / circuit.netlist.size));
    this.restructuring = {
      expander: passes.includes("shannon") ? new Expander() : undefined,
      decomposer: passes.includes("decompose") ? new Decomposer() : undefined,
      limit: this.limits,
      quota: Math.max(LEAST_QUOTA, Math.round(PASS_QUOTA * this.limits.luts)),
      passes: PASSES_PER_ROUND,
    };
  }

  *run(): Steps<Trial[]> {
    const rounds = Math.max(LEAST_ROUNDS, Math.round(WORK[this.options.effort].rounds * this.scale));
    const canRetime = this.options.passes.includes("retime") && this.circuit.netlist.registerTypes.size > 0;
    for (let round = 0, hasPaid = false; round < rounds && this.best.period > 0; round++) {
      if (canRetime && (hasPaid || round % RETIME_EVERY === 0)) {
        hasPaid = yield* this.tryRetiming(round === 0 ? FIRST_STEP : LATER_STEP);
      }
      // Late enough to win back most of the wire that the changes spent, and early enough for more to follow.
      if (round === Math.floor((2 * rounds) / 3) && this.best.history.length > 0) {
        this.goOnFrom(yield* this.annealed(this.best));
      }
      this.tryRestructuring(canRetime);
      this.progress = (round + 1) / rounds;
      yield this.progress;
    }
    for (const trial of this.best.history) trial.kept = true;
    this.circuit.restore(this.best.saved);
    return this.trials;
  }

  /** Returns whether retiming gained enough to be worth another try at once. */
  private *tryRetiming(firstStep: number): Steps<boolean> {
    const { circuit } = this;
    circuit.restore(this.current.saved);
    const atoms = circuit.netlist.size;
    const isRetimed = retime(circuit, this.model, this.limits, firstStep);
    yield this.progress;
    let legal = isRetimed ? this.place("retime") : undefined;
    if (!legal) return false;
    if (circuit.netlist.size > (1 + UPHEAVAL) * atoms) legal = yield* this.annealed(legal);
    const gain = 1 - legal.period / this.current.period;
    if (gain > 0) this.goOnFrom(legal);
    return gain * this.scale >= WORTH_REPEATING;
  }

  private tryRestructuring(canRetime: boolean): void {
    const { circuit } = this;
    circuit.restore(this.current.saved);
    if (canRetime) reclaimRegisters(circuit, this.model, this.limits);
    const edits = restructure(circuit, this.model, this.restructuring);
    const legal = this.place(edits > 0 ? "restructure" : "none");
    if (legal) this.goOnFrom(legal);
    else this.current = this.best;
  }

  private place(change: Trial["change"]): Legal | undefined {
    const { circuit } = this;
    removeDeadLogic(circuit.netlist);
    if (!chainsAreWhole(circuit.netlist)) return undefined;
    const mover = new Mover(circuit, this.model, this.random);
    const trial: Trial = { change, from: this.current.period, preferred: mover.costs.period, kept: false };
    this.trials.push(trial);
    if (!legalise(mover)) return undefined;
    mover.costs.analyse();
    trial.legalised = mover.costs.period;
    trial.placed = tighten(mover, change === "retime" ? 2 * TIGHTENING : TIGHTENING);
    return { saved: circuit.save(), period: trial.placed, history: [...this.current.history, trial] };
  }

  private *annealed({ saved, history }: Legal): Steps<Legal> {
    const { circuit } = this;
    circuit.restore(saved);
    const schedule = { passes: WORK[this.options.effort].annealingPasses * this.scale, heat: ANNEAL_HEAT };
    const steps = refine(circuit.netlist, circuit.placement, { ...this.options, ...schedule });
    let step = steps.next();
    for (; !step.done; step = steps.next()) yield this.progress;
    circuit.placement = step.value;
    const period = tighten(new Mover(circuit, this.model, this.random), TIGHTENING);
    return { saved: circuit.save(), period, history };
  }

  /** The circuit must be as `legal` has it. */
  private goOnFrom(legal: Legal): void {
    const { netlist, placement } = this.circuit;
    this.current = legal;
    if (legal.period < this.best.period && peakChannelUse(netlist, placement, this.options.arch) <= this.channelUse) {
      this.best = legal;
      this.setbacks = 0;
    } else if (++this.setbacks >= PATIENCE) {
      this.current = this.best;
      this.setbacks = 0;
    }
  }
}

/** Leaves the fastest legal circuit found, which is the one given if no change helps, and returns what was tried. */
export function* optimisePhysically(circuit: Circuit, options: PhysicalOptions): Steps<Trial[]> {
  return yield* new Optimiser(circuit, options).run();
}
