/** The loop of physical synthesis: change the netlist at preferred locations, place the change, keep it if it is faster. */
import type { Arch } from "../../shared/arch/arch.js";
import type { Effort } from "../../shared/protocol/settings.js";
import { Random } from "../../shared/util/random.js";
import { sweep } from "../pack/traverse.js";
import type { Steps } from "../place/problem.js";
import type { AnalyserFactory } from "../timing/analyser.js";
import { type Area, areaOf } from "./area.js";
import type { Circuit } from "./circuit.js";
import { legalise } from "./incremental/legalise.js";
import { Mover } from "./incremental/mover.js";
import { tighten } from "./incremental/tighten.js";
import { Decomposer } from "./restructure/decompose.js";
import { restructure } from "./restructure/restructure.js";
import { reclaimRegisters, retime } from "./retime/retime.js";
import { placedTiming, type TimingModel, timed } from "./timed.js";

export const PHYSICAL_PASSES = ["retime", "shannon", "decompose"] as const;
export type PhysicalPass = (typeof PHYSICAL_PASSES)[number];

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
  /** With every atom at its preferred location. */
  preferred: number;
  /** As soon as the placement was legal, and after incremental placement's greedy step. Absent if it never was legal. */
  legalised?: number;
  placed?: number;
  kept: boolean;
}

export interface PhysicalResult {
  circuit: Circuit;
  trials: Trial[];
}

const knob = (name: string, value: number): number => Number(process.env[name] ?? value);
const ROUNDS: Record<Effort, number> = { fast: 3, default: knob("ROUNDS", 12), high: 48 };
/** Physical synthesis adds no more than this share of LUTs. */
const LUT_GROWTH = 0.039;
/** Nor more than this share of elements, nor of the free ones: incremental placement needs room to shift into. */
const ELEMENT_GROWTH = knob("EG", 0.3);
const FREE_ELEMENTS_USED = 0.85;
/** The share of the LUTs that one pass of restructuring may add. Small steps see the critical paths move. */
const PASS_QUOTA = knob("QUOTA", 0.002);
const PASSES_PER_ROUND = knob("PASSES", 4);
const RETIME_EVERY = knob("EVERY", 4);
/** The timing analyses of one incremental placement's greedy step. */
const TIGHTENING = knob("TIGHT", 12);
/** How many changes in a row may fail to beat the best before they are all undone: parallel paths fall one by one. */
const PATIENCE = knob("PATIENCE", 3);

interface Legal {
  circuit: Circuit;
  period: number;
  /** The changes that led to it. */
  history: Trial[];
}

class Optimiser {
  readonly trials: Trial[] = [];
  best: Legal;
  private current: Legal;
  private setbacks: number = 0;
  private readonly model: TimingModel;
  private readonly random: Random;
  private readonly limit: Area;
  private readonly quota: number;
  private readonly decomposer?: Decomposer;

  constructor(
    circuit: Circuit,
    private readonly options: PhysicalOptions,
  ) {
    const { arch, analyserFor, seed, passes } = options;
    this.model = placedTiming(arch, analyserFor);
    this.random = new Random(seed);
    this.best = this.current = { circuit, period: timed(circuit, this.model).period, history: [] };
    const { luts, elements } = areaOf(circuit.netlist);
    const { width, height } = circuit.placement.grid;
    const free = (width - 2) * (height - 2) * arch.clusterElements - elements;
    this.limit = {
      luts: luts + Math.floor(LUT_GROWTH * luts),
      elements:
        elements + Math.floor(Math.min(FREE_ELEMENTS_USED * free, ELEMENT_GROWTH * elements + arch.clusterElements)),
    };
    this.quota = Math.max(4, Math.round(PASS_QUOTA * luts));
    if (passes.includes("decompose")) this.decomposer = new Decomposer();
  }

  /** Returns whether retiming made the legal placement faster. */
  tryRetiming(firstStep?: number): boolean {
    const limits = { ...this.limit, addedPerTile: knob("DENS", 1) * this.options.arch.clusterElements };
    const { circuit } = this.current;
    const retimed = retime(circuit, this.model, limits, firstStep);
    if (retimed === circuit) return false;
    const legal = this.place("retime", retimed);
    if (!legal || legal.period >= this.current.period) return false;
    this.goOnFrom(legal);
    return true;
  }

  tryRestructuring(): void {
    const { limit, quota, decomposer } = this;
    const shannon = this.options.passes.includes("shannon");
    const circuit = this.current.circuit.clone();
    if (this.options.passes.includes("retime")) reclaimRegisters(circuit, this.model, { ...limit, addedPerTile: 0 });
    const edits = restructure(circuit, this.model, { shannon, decomposer, limit, quota, passes: PASSES_PER_ROUND });
    const legal = this.place(edits > 0 ? "restructure" : "none", circuit);
    if (legal) this.goOnFrom(legal);
  }

  private place(change: Trial["change"], circuit: Circuit): Legal | undefined {
    sweep(circuit.netlist);
    const mover = new Mover(circuit, this.model, this.random);
    const trial: Trial = { change, preferred: mover.costs.period, kept: false };
    this.trials.push(trial);
    if (!legalise(mover)) return undefined;
    mover.costs.analyse();
    trial.legalised = mover.costs.period;
    trial.placed = tighten(mover, change === "retime" ? 2 * TIGHTENING : TIGHTENING);
    return { circuit, period: trial.placed, history: [...this.current.history, trial] };
  }

  private goOnFrom(legal: Legal): void {
    this.current = legal;
    if (legal.period < this.best.period) {
      this.best = legal;
      this.setbacks = 0;
    } else if (++this.setbacks >= PATIENCE) {
      this.current = this.best;
      this.setbacks = 0;
    }
  }
}

/** The fastest legal circuit found, which is `circuit` itself if no change helps. `circuit` is not edited. */
export function* optimisePhysically(circuit: Circuit, options: PhysicalOptions): Steps<PhysicalResult> {
  const optimiser = new Optimiser(circuit, options);
  const rounds = ROUNDS[options.effort];
  const canRetime = options.passes.includes("retime") && circuit.netlist.registerTypes.size > 0;
  let hasPaid = false;
  for (let round = 0; round < rounds; round++) {
    if (canRetime && (hasPaid || round % RETIME_EVERY === 0))
      hasPaid = optimiser.tryRetiming(round === 0 ? undefined : 0.06);
    optimiser.tryRestructuring();
    yield (round + 1) / rounds;
  }
  for (const trial of optimiser.best.history) trial.kept = true;
  return { circuit: optimiser.best.circuit, trials: optimiser.trials };
}
