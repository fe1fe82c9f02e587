import type { BlackBox, Design } from "../netlist/design.js";
import { type Bus, groupPins } from "./buses.js";
import { isYosysCell } from "./source/cells.js";

/** All that any instance of a type uses. */
export interface BoxType {
  inputs: string[];
  outputs: string[];
  inputBuses: Bus[];
  outputBuses: Bus[];
  parameters: string[];
  /** Yosys's own cells need no declaration. */
  isBuiltIn: boolean;
}

export function boxTypes(boxes: BlackBox[]): Map<string, BoxType> {
  const instances = new Map<string, BlackBox[]>(boxes.map((box) => [box.type, []]));
  for (const box of boxes) instances.get(box.type)?.push(box);
  const types = new Map<string, BoxType>();
  for (const [type, list] of instances) {
    const gather = (namesOf: (box: BlackBox) => string[]): string[] => [...new Set(list.flatMap(namesOf))];
    const inputs = gather((box) => box.inputs.map(({ pin }) => pin));
    const outputs = gather((box) => box.outputs.map(({ pin }) => pin));
    types.set(type, {
      inputs,
      outputs,
      inputBuses: groupPins(inputs, outputs),
      outputBuses: groupPins(outputs, inputs),
      parameters: gather((box) => [...box.parameters.keys()]),
      isBuiltIn: isYosysCell(type),
    });
  }
  return types;
}

/** By output port: whether it is two-way. */
export function twoWayOutputs({ boxes, outputs }: Design<unknown>): boolean[] {
  const names = new Set(boxes.filter((box) => box.isTwoWay).map((box) => box.outputs[0].name));
  return outputs.map(({ name }) => names.has(name));
}

/** For each of the type's buses that a box uses, the net on each bit, lowest first; −1 where there is none. */
export function boxConnections(
  box: BlackBox,
  type: BoxType,
  netOfSink: readonly number[],
): { bus: Bus; isOutput: boolean; nets: number[] }[] {
  const nets = new Map<string, number>();
  for (const { pin, sink } of box.inputs) nets.set(pin, netOfSink[sink]);
  for (const { pin, source } of box.outputs) nets.set(pin, source);
  const connect = (buses: Bus[], pins: string[], isOutput: boolean): ReturnType<typeof boxConnections> =>
    buses.map((bus) => ({ bus, isOutput, nets: bus.members.map((member) => nets.get(pins[member]) ?? -1) }));
  const all = [...connect(type.inputBuses, type.inputs, false), ...connect(type.outputBuses, type.outputs, true)];
  return all.filter((connection) => connection.nets.some((net) => net >= 0));
}
