import { LIMITS } from "../limits.js";
import type { OrderedGates } from "./elaborate.js";

/**
 * The names of the gates whose value, a literal or a LUT's net, is from `first` up to `end`.
 * Of several names for one value the first wins, unless Yosys made it up and a later one is the user's.
 */
export function nameInnerNets(
  { module, order, nameOf }: OrderedGates,
  values: Int32Array,
  first: number,
  end: number,
): Map<number, string> {
  const names = new Map<number, string>();
  const isSettled = new Uint8Array(end);
  for (let index = 0; index < order.length && names.size < LIMITS.objects; index++) {
    const wire = module.gateOutputs.data[order[index]];
    const value = values[wire];
    if (value < first || isSettled[value]) continue;
    const name = nameOf(wire);
    if (name === "") continue;
    if (name[0] !== "$") isSettled[value] = 1;
    if (isSettled[value] || !names.has(value)) names.set(value, name);
  }
  return names;
}
