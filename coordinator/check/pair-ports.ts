import type { LutDesign } from "../../shared/netlist/design.js";
import { demand } from "./facts.js";

/** One port or black-box pin, and its source or sink in each of two designs. */
interface Pair {
  name: string;
  before: number;
  after: number;
}

type Pin = { name: string; at: number };

function sourcesOf({ inputs, boxes }: LutDesign): Pin[] {
  return [...inputs, ...boxes.flatMap((box) => box.outputs)].map(({ name, source }) => ({ name, at: source }));
}

function sinksOf({ outputs, boxes }: LutDesign): Pin[] {
  const pins = boxes.flatMap((box) => box.inputs.map(({ pin, sink }) => ({ name: `${box.name}.${pin}`, sink })));
  return [...outputs, ...pins].map(({ name, sink }) => ({ name, at: sink }));
}

function paired(before: Pin[], after: Pin[]): Pair[] {
  demand(before.length === after.length, "the number of ports has changed");
  return before.map(({ name, at }, index) => {
    demand(after[index].name === name, `port ${name} has lost its name or its place`);
    return { name, before: at, after: after[index].at };
  });
}

/** Pairs what two designs show to the outside, which must have the same names in the same order. */
export function pairPorts(before: LutDesign, after: LutDesign): { sources: Pair[]; sinks: Pair[] } {
  const types = ({ boxes }: LutDesign): string => JSON.stringify(boxes.map((box) => [box.type, ...box.parameters]));
  demand(types(before) === types(after), "a black box has changed");
  return { sources: paired(sourcesOf(before), sourcesOf(after)), sinks: paired(sinksOf(before), sinksOf(after)) };
}
