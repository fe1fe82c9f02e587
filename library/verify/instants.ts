/**
 * Bounded model checking on waveforms. The machine of `productOf` lets any clock tick at will, which suits a proof, but its
 * runs need not be real. This unrolls the instants of `SequentialSimulator` instead, so edges, gates in front of clocks,
 * latches and asynchronous pins act as they do there. The data and the inputs that reach a clock change at alternate instants.
 */
import { Aig } from "../../shared/logic/aig/aig.js";
import { FALSE, type Literal, TRUE } from "../../shared/logic/aig/literal.js";
import { appendLogic, withoutDeadNodes } from "../../shared/logic/aig/traverse.js";
import { CircuitSolver } from "../../shared/logic/sat/circuit-solver.js";
import { checkEquivalence } from "../../shared/logic/sat/equivalence.js";
import { isLatch, observedOf, type Pins, pinsOf, stimuliOf } from "../../shared/logic/sequential/boundary.js";
import type { Product } from "../../shared/logic/sequential/product.js";
import { clockConeOf } from "../../shared/logic/simulation/compare-behaviour.js";
import type { AigDesign } from "../../shared/netlist/design.js";
import type { Aligned } from "./align.js";
import { type Counterexample, MAX_CONFLICTS, replay } from "./traces.js";

/** Each search goes on from the last, to this many instants, unless it has grown past these nodes. A cycle takes four instants. */
const SEARCHES: { instants: number; nodes: number }[] = [
  { instants: 10, nodes: 2_000_000 },
  { instants: 20, nodes: 1_000_000 },
  { instants: 36, nodes: 400_000 },
];
/** Runs in which an instant needs more delta cycles, as after a long chain of open latches, are left out. */
const MAX_DELTAS = 8;
/** For each output behind a hard one, and for all of them together. */
const [QUICK_CONFLICTS, ALL_QUICK_CONFLICTS]: number[] = [100, 50_000];

/** One design's registers, as functions of all the inputs so far. */
class Unrolling {
  /** Whether every instant so far came to rest. */
  isSettled: Literal = TRUE;
  private readonly sources: Int32Array;
  /** By register: its pins at the last delta cycle. */
  private last: Pins[] = [];

  constructor(
    private readonly design: AigDesign,
    private readonly frames: Aig,
  ) {
    this.sources = new Int32Array(design.logic.inputCount);
    for (const { source, initial } of design.registers) this.sources[source] = initial === 1 ? TRUE : FALSE;
  }

  /** Drives the stimuli, and returns what is then observed. */
  instant(stimuli: Literal[]): Literal[] {
    const { design, frames, sources } = this;
    for (const [index, { source }] of stimuliOf(design).entries()) sources[source] = stimuli[index];
    for (let delta = 0; ; delta++) {
      const sinks = appendLogic(frames, design.logic, sources);
      const pins = design.registers.map((register) => pinsOf(register, sinks));
      const values = pins.map((now, index) => this.nextValue(index, now));
      this.last = pins;
      const moved = [...design.registers.entries()].filter(([index, { source }]) => values[index] !== sources[source]);
      if (moved.length > 0 && delta < MAX_DELTAS) {
        for (const [index, { source }] of moved) sources[source] = values[index];
        continue;
      }
      for (const [index, { source }] of moved) {
        this.isSettled = frames.and(this.isSettled, frames.xor(values[index], sources[source]) ^ 1);
      }
      return observedOf(design).map(({ sink }) => sinks[sink]);
    }
  }

  private nextValue(index: number, now: Pins): Literal {
    const { frames } = this;
    const register = this.design.registers[index];
    const held = this.sources[register.source];
    const last: Pins | undefined = this.last[index];
    // The same pins do nothing a second time. Saying so lets most instants end after a delta cycle or two.
    const isIdle = (pin: string): boolean =>
      now[pin as keyof Pins] === last?.[pin as keyof Pins] || (pin === "data" && !isLatch(register));
    if (Object.keys(now).every(isIdle)) return held;
    // Power-up is no edge.
    const edge = last ? frames.and(now.clock, last.clock ^ 1) : FALSE;
    const clocked = isLatch(register)
      ? frames.mux(now.clock, now.data, held)
      : frames.mux(edge, last?.data ?? held, held);
    return frames.and(now.clear ^ 1, frames.or(now.preset, frames.mux(now.load, now.loadData, clocked)));
  }
}

/** Whether a step of the machine is just a cycle of one clock, which comes from a port and which nothing else reads. */
export function isPlainlySynchronous({ aig, initial, ticks, pairs }: Product): boolean {
  const [[clock, tick] = []] = ticks;
  if (clock === undefined || ticks.size > 1 || tick !== TRUE) return false;
  const node = clock >> 1;
  const isClock = (literal: Literal): boolean => literal >> 1 === node;
  const read = [aig.fanin0, aig.fanin1].map((fanins) => fanins.subarray(aig.firstAnd, aig.size));
  const isRead = [...read, aig.outputs, pairs.flat()].some((literals) => literals.some(isClock));
  return node > initial.length && !aig.isAnd(node) && !isRead;
}

export function searchInstants(designs: Aligned): Counterexample | undefined {
  const cones = designs.map(clockConeOf);
  const stimuli = designs.map(stimuliOf);
  const isClock = stimuli[0].map((_, at) => cones.some((cone, side) => cone[stimuli[side][at].source + 1] === 1));
  const frames = new Aig(isClock.length * (SEARCHES[SEARCHES.length - 1].instants / 2 + 1), designs[0].logic.andCount);
  const sides = designs.map((design) => new Unrolling(design, frames));
  const waves: Literal[][] = [];
  let used = 0;
  for (const { instants, nodes } of SEARCHES) {
    const watched: Literal[][] = [[], []];
    while (waves.length < instants && frames.andCount < nodes) {
      const time = waves.length;
      const changes = (at: number): boolean => time === 0 || isClock[at] === (time % 2 === 1);
      waves.push(isClock.map((_, at) => (changes(at) ? frames.input(used++) : waves[time - 1][at])));
      const [first, second] = sides.map((side) => side.instant(waves[time]));
      const isSettled = frames.and(sides[0].isSettled, sides[1].isSettled);
      for (const [at, literal] of first.entries()) {
        if (literal === second[at]) continue;
        watched[0].push(frames.and(isSettled, literal));
        watched[1].push(frames.and(isSettled, second[at]));
      }
    }
    const inputs = watched[0].length > 0 ? distinguish(frames, watched) : undefined;
    if (!inputs) continue;
    const values = waves.map((wave) => wave.map((input) => inputs[(input >> 1) - 1]).join(""));
    const counterexample = replay(designs, values);
    if (!counterexample) throw new Error("a difference that SAT found does not show in simulation");
    return counterexample;
  }
  return undefined;
}

/** Inputs on which some pair of the watched literals differs. */
function distinguish(frames: Aig, watched: Literal[][]): Uint8Array | undefined {
  const [first, second] = watched.map((outputs) => {
    frames.outputs = outputs;
    return withoutDeadNodes(frames);
  });
  const result = checkEquivalence(first, second, { maxConflicts: MAX_CONFLICTS });
  if (result.verdict !== "unknown") return result.verdict === "different" ? result.inputs : undefined;
  // That check gives up at its first hard output, which must not hide an easy one behind it.
  const solver = new CircuitSolver(frames);
  const conflicts = Math.min(QUICK_CONFLICTS, Math.ceil(ALL_QUICK_CONFLICTS / watched[0].length));
  const differs = (literal: Literal, at: number): boolean =>
    at > result.output && solver.distinguish(literal, watched[1][at], conflicts) === "satisfiable";
  if (!watched[0].some(differs)) return undefined;
  const inputs = new Uint8Array(frames.inputCount);
  for (const literal of solver.model.view()) inputs[(literal >> 1) - 1] = ~literal & 1;
  return inputs;
}
