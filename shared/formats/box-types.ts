import type { BlackBox } from "../netlist/design.js";
import { isYosysCell } from "./source/cells.js";

export interface BoxType {
  inputs: Set<string>;
  outputs: Set<string>;
  parameters: Set<string>;
}

/** The types that a netlist must declare, each with all that any of its instances uses. */
export function boxTypes(boxes: BlackBox[]): Map<string, BoxType> {
  const types = new Map<string, BoxType>();
  for (const box of boxes) {
    if (isYosysCell(box.type)) continue;
    const type = types.get(box.type) ?? { inputs: new Set(), outputs: new Set(), parameters: new Set() };
    for (const { pin } of box.inputs) type.inputs.add(pin);
    for (const { pin } of box.outputs) type.outputs.add(pin);
    for (const name of box.parameters.keys()) type.parameters.add(name);
    types.set(box.type, type);
  }
  return types;
}
