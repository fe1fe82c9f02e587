/** Looks for inputs that tell two designs apart. Whatever finds them, they count only once a plain simulation agrees. */
import { Aig } from "../../shared/logic/aig/aig.js";
import { type Literal, TRUE, translate } from "../../shared/logic/aig/literal.js";
import { checkEquivalence } from "../../shared/logic/sat/equivalence.js";
import { observedOf, stimuliOf } from "../../shared/logic/sequential/boundary.js";
import type { Product } from "../../shared/logic/sequential/product.js";
import { compareBehaviour } from "../../shared/logic/simulation/compare-behaviour.js";
import { SequentialSimulator } from "../../shared/logic/simulation/sequential-simulator.js";
import type { Aligned } from "./align.js";

export interface Counterexample {
  /** The input ports, then the black boxes' outputs. */
  inputs: string[];
  /** From power-up, a string of 0s and 1s for each instant, one for each input. */
  instants: string[];
  /** The output that differs at the last instant, and its value in each design. */
  output: string;
  values: [number, number];
}

/** These bound the search by SAT, which finds faults that random inputs would never reach, if they are shallow. */
const MAX_UNROLLED_STEPS = 64;
const MAX_UNROLLED_NODES = 200_000;
export const MAX_CONFLICTS = 10_000;

export function replay(designs: Aligned, instants: string[]): Counterexample | undefined {
  const sides = designs.map((design) => ({
    simulator: new SequentialSimulator(design),
    stimuli: stimuliOf(design),
    observed: observedOf(design),
  }));
  for (const [time, instant] of instants.entries()) {
    const [first, second] = sides.map(({ simulator, stimuli, observed }) => {
      for (const [index, { source }] of stimuli.entries()) simulator.drive(source, 0, Number(instant[index]));
      simulator.settle();
      return observed.map(({ sink }) => simulator.read(sink, 0) & 1);
    });
    const index = first.findIndex((value, at) => value !== second[at]);
    if (index < 0) continue;
    return {
      inputs: sides[0].stimuli.map(({ name }) => name),
      instants: instants.slice(0, time + 1),
      output: sides[0].observed[index].name,
      values: [first[index], second[index]],
    };
  }
  return undefined;
}

export function searchAtRandom(designs: Aligned, steps: number, seed: number): Counterexample | undefined {
  const difference = compareBehaviour(designs[0], designs[1], { steps, seed });
  if (!difference) return undefined;
  // The same run again, now noting the one history that shows the difference.
  const [word, bit] = [difference.history >> 5, difference.history & 31];
  const count = stimuliOf(designs[0]).length;
  const instants: string[] = [];
  const onInstant = (stimuli: readonly { bits: readonly number[] }[]): void => {
    instants.push(Array.from({ length: count }, (_, index) => (stimuli[index].bits[word] >>> bit) & 1).join(""));
  };
  compareBehaviour(designs[0], designs[1], { steps, seed, onInstant });
  const counterexample = replay(designs, instants);
  if (!counterexample) throw new Error(`the difference at ${difference.output} does not show again`);
  return counterexample;
}

/** Bounded model checking: asks whether any inputs part the outputs in the first steps. */
export function searchFromPowerUp(designs: Aligned, product: Product): Counterexample | undefined {
  const { aig, initial, pairs } = product;
  const free = aig.inputCount - initial.length;
  const steps = Math.max(2, Math.min(MAX_UNROLLED_STEPS, Math.floor(MAX_UNROLLED_NODES / aig.size)));
  const watched = pairs.slice(0, observedOf(designs[0]).length);
  const [first, second] = [0, 1].map((side) => {
    const frames = new Aig(steps * free, aig.andCount);
    const copies = new Int32Array(aig.size);
    let state: ArrayLike<Literal> = initial;
    for (let step = 0; step < steps; step++) {
      copies.set(state, 1);
      for (let at = 0; at < free; at++) copies[1 + initial.length + at] = frames.input(step * free + at);
      for (let node = aig.firstAnd; node < aig.size; node++) {
        copies[node] = frames.and(translate(copies, aig.fanin0[node]), translate(copies, aig.fanin1[node]));
      }
      for (const pair of watched) frames.addOutput(translate(copies, pair[side]));
      state = aig.outputs.map((next) => translate(copies, next));
    }
    return frames;
  });
  const result = checkEquivalence(first, second, { maxConflicts: MAX_CONFLICTS });
  if (result.verdict !== "different") return undefined;
  const values = Array.from({ length: steps }, (_, step) => result.inputs.subarray(step * free, (step + 1) * free));
  return replay(
    designs,
    values.flatMap((step) => instantsOfStep(product, step)),
  );
}

/** A step of the machine as waveforms: the inputs with each clock port idle, and then the edges of those that tick. */
function instantsOfStep({ initial, stimulusCount, ticks }: Product, values: Uint8Array): string[] {
  const indexOf = (literal: Literal): number => (literal >> 1) - 1 - initial.length;
  const levels = values.slice(0, stimulusCount);
  const ports = [...ticks].filter(([clock]) => levels[indexOf(clock)] !== undefined);
  const ticking = ports.filter(([, tick]) => tick === TRUE || values[indexOf(tick)] === 1);
  for (const [clock] of [...ports, ...ticking]) levels[indexOf(clock)] = clock & 1;
  const before = levels.join("");
  for (const [clock] of ticking) levels[indexOf(clock)] = ~clock & 1;
  return [before, levels.join("")];
}
