/** Matches the ports, registers and black-box pins of two designs by name. Inner names play no part. */
import type { Aig } from "../../shared/logic/aig/aig.js";
import { FALSE, type Literal } from "../../shared/logic/aig/literal.js";
import { appendLogic } from "../../shared/logic/aig/traverse.js";
import type { Sweeper } from "../../shared/logic/sat/sweeper.js";
import type { Design, Sink, Source } from "../../shared/netlist/design.js";

export const UNMATCHED = -1;

export interface Alignment {
  /** By source of the old design: the new one. */
  sources: Int32Array;
  /** By sink of the new design: the old one, and what to call it. */
  sinks: Int32Array;
  labels: string[];
}

function sourcesOf({ inputs, registers, boxes }: Design<unknown>): Map<string, Source> {
  return new Map([
    ...inputs.map(({ name, source }): [string, Source] => [`input ${name}`, source]),
    ...registers.map(({ name, source }): [string, Source] => [`register ${name}`, source]),
    ...boxes.flatMap((box) =>
      box.outputs.map(({ pin, source }): [string, Source] => [`pin ${box.name}.${pin}`, source]),
    ),
  ]);
}

function sinksOf({ outputs, registers, boxes }: Design<unknown>): Map<string, Sink> {
  const sinks = new Map(outputs.map(({ name, sink }) => [`output ${name}`, sink]));
  for (const { name, data, clock, clear, preset, load } of registers) {
    const pins = { next: data, clock, clear: clear?.sink, preset: preset?.sink, load: load?.sink, loaded: load?.data };
    for (const [pin, sink] of Object.entries(pins)) if (sink !== undefined) sinks.set(`${pin} ${name}`, sink);
  }
  for (const box of boxes) for (const { pin, sink } of box.inputs) sinks.set(`pin ${box.name}.${pin}`, sink);
  return sinks;
}

type Shaped = Design<{ inputCount: number; outputs: number[] }>;

export function align(old: Shaped, design: Shaped): Alignment {
  const sources = new Int32Array(old.logic.inputCount).fill(UNMATCHED);
  const newSources = sourcesOf(design);
  for (const [label, source] of sourcesOf(old)) sources[source] = newSources.get(label) ?? UNMATCHED;
  const sinks = new Int32Array(design.logic.outputs.length).fill(UNMATCHED);
  const labels = design.logic.outputs.map(() => "");
  const oldSinks = sinksOf(old);
  for (const [label, sink] of sinksOf(design)) {
    if (sinks[sink] !== UNMATCHED) continue;
    sinks[sink] = oldSinks.get(label) ?? UNMATCHED;
    labels[sink] = label;
  }
  return { sources, sinks, labels };
}

/** Adds the old design's logic on the new design's sources, with 0 for each that has gone, and returns its outputs. */
export function addOldLogic(sweeper: Sweeper, logic: Aig, { sources }: Alignment): Literal[] {
  const inputs = sources.map((source) => (source === UNMATCHED ? FALSE : sweeper.aig.input(source)));
  const outputs = appendLogic(sweeper.aig, logic, inputs);
  sweeper.admitAll();
  return outputs;
}
