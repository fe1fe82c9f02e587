import type { AigDesign, Sink, Source } from "../../netlist/design.js";
import { Random } from "../../util/random.js";
import { SequentialSimulator } from "./sequential-simulator.js";

export interface BehaviourOptions {
  /** A step changes the data inputs and then the clocks, so a clock cycle takes two. */
  steps: number;
  seed: number;
  /** Sees what is driven at each instant: the input ports, the outputs of the black boxes, and the common clock. */
  onInstant?: (stimuli: readonly { bits: readonly number[] }[]) => void;
}

export interface BehaviourDifference {
  /** An output port, or `instance.pin` of a black box. */
  output: string;
  step: number;
  /** Which of the simulated histories shows it: 32 × word + bit. */
  history: number;
}

/**
 * Drives two designs alike from power-up, and returns the first output on which they differ. No difference is no proof.
 * Ports and black boxes are paired by position. If one design has an extra, last input, that is the clock of the
 * other's registers that name none. Clocks run unrelated to each other, and resets come and go between their edges.
 */
export function compareBehaviour(
  first: AigDesign,
  second: AigDesign,
  { steps, seed, onInstant }: BehaviourOptions,
): BehaviourDifference | undefined {
  const random = new Random(seed);
  const runs = [new Run(first), new Run(second)];
  const ports = Math.min(first.inputs.length, second.inputs.length);
  const stimuli: Stimulus[] = runs[0].driven(ports).map((source, index) => {
    const sources = [source, runs[1].driven(ports)[index]];
    return { sources, isClock: runs.some((run, side) => run.clockCone[sources[side] + 1] === 1), bits: [0, 0, 0, 0] };
  });
  stimuli.push({ sources: runs.map((run) => run.design.inputs[ports]?.source), isClock: true, bits: [0, 0, 0, 0] });

  for (let step = 0; step < steps; step++) {
    for (const clocks of [false, true]) {
      for (const stimulus of stimuli) {
        if (stimulus.isClock !== clocks) continue;
        const { bits, sources } = stimulus;
        for (let word = 0; word < bits.length; word++) {
          bits[word] = clocks ? nextClock(bits[word], word, random) : nextData(bits[word], word, step, random);
          for (let side = 0; side < 2; side++) {
            const source = sources[side];
            if (source !== undefined) runs[side].drive(source, word, bits[word]);
          }
        }
      }
      onInstant?.(stimuli);
      for (const run of runs) {
        run.commonClock.set(stimuli[stimuli.length - 1].bits);
        run.settle();
      }
      const difference = firstDifference(runs[0], runs[1], step);
      if (difference) return difference;
    }
  }
  return undefined;
}

interface Stimulus {
  sources: (Source | undefined)[];
  isClock: boolean;
  bits: number[];
}

/** By AIG node: 1 if a clock depends on it. */
export function clockConeOf({ logic, registers }: AigDesign): Uint8Array {
  const cone = new Uint8Array(logic.size);
  for (const { clock } of registers) if (clock !== undefined) cone[logic.outputs[clock] >> 1] = 1;
  for (let node = logic.size - 1; node >= logic.firstAnd; node--) {
    if (cone[node]) cone[logic.fanin0[node] >> 1] = cone[logic.fanin1[node] >> 1] = 1;
  }
  return cone;
}

class Run extends SequentialSimulator {
  readonly observed: { name: string; sink: Sink }[];
  readonly clockCone: Uint8Array;
  private drivenSources?: Source[];

  constructor(design: AigDesign) {
    super(design);
    const pins = design.boxes.flatMap((box) =>
      box.inputs.map(({ pin, sink }) => ({ name: `${box.name}.${pin}`, sink })),
    );
    this.observed = [...design.outputs, ...pins];
    this.clockCone = clockConeOf(design);
  }

  /** The first `ports` inputs, and the outputs of the black boxes. */
  driven(ports: number): Source[] {
    const { inputs, boxes } = this.design;
    this.drivenSources ??= [...inputs.slice(0, ports), ...boxes.flatMap((box) => box.outputs)].map((pin) => pin.source);
    return this.drivenSources;
  }
}

function firstDifference(first: Run, second: Run, step: number): BehaviourDifference | undefined {
  for (let index = 0; index < first.observed.length; index++) {
    const { name, sink } = first.observed[index];
    for (let word = 0; word < first.words; word++) {
      const bits = first.read(sink, word) ^ second.read(second.observed[index].sink, word);
      if (bits !== 0) return { output: name, step, history: 32 * word + 31 - Math.clz32(bits & -bits) };
    }
  }
  return undefined;
}

/** In the first word all clocks tick together, which reaches deepest. In the others each skips a step now and then. */
function nextClock(bits: number, word: number, random: Random): number {
  return word === 0 ? ~bits : bits ^ (random.bits() | random.bits());
}

/** Uniform inputs would hold a design in reset half the time, so the words are: sticky, uniform, mostly 0, mostly 1. */
function nextData(bits: number, word: number, step: number, random: Random): number {
  if (word === 1 || (word === 0 && step === 0)) return random.bits();
  const rare = random.bits() & random.bits() & random.bits();
  return word === 0 ? bits ^ rare : word === 2 ? rare : ~rare;
}
