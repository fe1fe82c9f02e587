/** Decides which port, box and register of one design is which of the other. */

import { listSome, quote } from "../../shared/formats/messages.js";
import { Aig } from "../../shared/logic/aig/aig.js";
import { appendLogic } from "../../shared/logic/aig/traverse.js";
import type { AigDesign, BlackBox, Source } from "../../shared/netlist/design.js";
import { prepareDesign } from "../../shared/netlist/prepare.js";

/** Two prepared designs whose ports, boxes and boxes' pins correspond by position. */
export type Aligned = [AigDesign, AigDesign];

/** Thrown when the designs cannot be equivalent, whatever their logic. */
export class Mismatch extends Error {}

/** `second`, in the order of its namesakes in `first`. Those that have none are paired in the order they come. */
export function inOrderOf<T extends { name: string }>(first: T[], second: T[]): T[] {
  const byName = new Map(second.map((item) => [item.name, item]));
  const taken = new Set<T>();
  const namesakes = first.map(({ name }) => {
    const item = byName.get(name);
    byName.delete(name);
    if (item) taken.add(item);
    return item;
  });
  const rest = second.filter((item) => !taken.has(item)).reverse();
  return namesakes.map((item) => item ?? (rest.pop() as T));
}

export function align(first: AigDesign, second: AigDesign, byOrder: boolean, note: (text: string) => void): Aligned {
  const [a, b] = [prepareDesign(withClockOf(first, second)), prepareDesign(withClockOf(second, first))];
  const pair = <T extends { name: string }>(what: string, mine: T[], theirs: T[]): T[] => {
    if (mine.length !== theirs.length) {
      const [more, fewer] = mine.length > theirs.length ? [mine, theirs] : [theirs, mine];
      const known = new Set(fewer.map(({ name }) => name));
      const extra = more.filter(({ name }) => !known.has(name));
      const only = extra.length > 0 ? `; only one has ${listSome(extra, ({ name }) => name)}` : "";
      throw new Mismatch(`the first has ${mine.length} ${what} and the second ${theirs.length}${only}`);
    }
    if (byOrder) return theirs;
    const paired = inOrderOf(mine, theirs);
    const strangers = [...mine.keys()].filter((index) => mine[index].name !== paired[index].name);
    const describe = (index: number): string => `${mine[index].name} = ${paired[index].name}`;
    if (strangers.length > 0) note(`${what} with no namesake are paired in order: ${listSome(strangers, describe)}`);
    return paired;
  };
  const inputs = pair("inputs", a.inputs, b.inputs);
  const outputs = pair("outputs", a.outputs, b.outputs);
  const boxes = [a.boxes, pair("black boxes", a.boxes, b.boxes)].map((list) => list.map(withSortedPins));
  for (const [index, box] of boxes[0].entries()) {
    if (shapeOf(box) === shapeOf(boxes[1][index])) continue;
    throw new Mismatch(`black box ${quote(box.name)} differs in its type, pins or parameters`);
  }
  return [
    { ...a, boxes: boxes[0] },
    { ...b, inputs, outputs, boxes: boxes[1] },
  ];
}

/**
 * Registers that name no clock are taken to be on the other design's, if that has one, straight from a port.
 * If that port is the other's last and this design lacks it, it is the `clk` that a compile adds.
 */
function withClockOf(design: AigDesign, other: AigDesign): AigDesign {
  const clocks = new Set(other.registers.map(({ clock }) => (clock === undefined ? -1 : other.logic.outputs[clock])));
  const index = other.inputs.findIndex(({ source }) => clocks.has(other.logic.input(source)));
  const isClockless = design.registers.every(({ clock }) => clock === undefined);
  if (!isClockless || clocks.size !== 1 || index < 0) return design;
  const { name } = other.inputs[index];
  let { inputs, logic } = design;
  let source: Source | undefined = inputs.find((port) => port.name === name)?.source;
  if (source === undefined && inputs.length + 1 !== other.inputs.length) return design;
  logic = new Aig(logic.inputCount + Number(source === undefined), logic.andCount);
  logic.outputs = appendLogic(logic, design.logic);
  if (source === undefined) {
    source = design.logic.inputCount;
    inputs = inputs.toSpliced(index, 0, { name, source });
  }
  const clock = logic.addOutput(logic.input(source));
  const registers = design.registers.map((register) => ({ ...register, clock }));
  return { ...design, inputs, registers, logic, innerNames: new Map() };
}

function withSortedPins(box: BlackBox): BlackBox {
  const byPin = (a: { pin: string }, b: { pin: string }): number => (a.pin < b.pin ? -1 : 1);
  return { ...box, inputs: box.inputs.toSorted(byPin), outputs: box.outputs.toSorted(byPin) };
}

function shapeOf({ type, inputs, outputs, parameters }: BlackBox): string {
  return JSON.stringify([type, ...[inputs, outputs].map((pins) => pins.map(({ pin }) => pin)), [...parameters].sort()]);
}
