/** Yosys's `SB_LUT4` and `SB_CARRY` pass through synthesis as black boxes, so that an adder keeps its shape. */

import { CheckError, InputError } from "../../../shared/errors.js";
import { type Cell, LUT, NONE } from "../../../shared/netlist/atoms/atom.js";
import { atomsOf } from "../../../shared/netlist/atoms/from-design.js";
import { CELL_INPUTS } from "../../../shared/netlist/atoms/lut-chains.js";
import { lutOf, type SmallLut, substituted, tabulate, tidied } from "../../../shared/netlist/atoms/small-lut.js";
import { designOf } from "../../../shared/netlist/atoms/to-design.js";
import { lutsInOrder, removeDeadLogic } from "../../../shared/netlist/atoms/traverse.js";
import type { BlackBox, LutDesign } from "../../../shared/netlist/design.js";

/** Each type's inputs, and its table with the last row first. */
const PRIMITIVES: Map<string, { pins: string[]; tableOf(box: BlackBox): string }> = new Map([
  ["SB_CARRY", { pins: ["I0", "I1", "CI"], tableOf: (): string => "11101000" }],
  [
    "SB_LUT4",
    { pins: ["I0", "I1", "I2", "I3"], tableOf: (box: BlackBox): string => box.parameters.get("LUT_INIT") ?? "" },
  ],
]);

export function isPrimitive({ type }: BlackBox): boolean {
  return PRIMITIVES.has(type);
}

/** The design with those boxes as LUTs, and their constant inputs folded in. `labels`, by net, follow their nets. */
export function dissolvePrimitives(design: LutDesign, labels?: Int32Array): { design: LutDesign; labels?: Int32Array } {
  if (!design.boxes.some(isPrimitive)) return { design, labels };
  const atomOf = new Int32Array(design.logic.size);
  const netlist = atomsOf(design, undefined, atomOf);
  const { boundary } = netlist;
  // What an open input reads.
  const zero = netlist.addLut([], 0, 0);
  const set = (atom: number, { fanins, low, high }: SmallLut): void => netlist.setLut(atom, fanins, low, high);
  const toLut = ({ box, inputs, outputs }: Cell): boolean => {
    const primitive = PRIMITIVES.get(box.type);
    if (!primitive) return false;
    const pads = primitive.pins.map((name) => inputs[box.inputs.findIndex(({ pin }) => pin === name)] ?? NONE);
    const fanins = pads.map((pad) => (pad === NONE ? zero : netlist.fanin(pad, 0)));
    const table = primitive.tableOf(box);
    for (const output of outputs) {
      netlist.kinds[output] = LUT;
      if (netlist.names[output]?.startsWith("$")) netlist.names[output] = undefined;
      set(
        output,
        tabulate(fanins, (row) => Number(table.at(-1 - row) === "1")),
      );
    }
    for (const pad of inputs) netlist.remove(pad);
    return true;
  };
  boundary.cells = boundary.cells.filter((box) => !toLut(box));
  const isConstant = (atom: number): boolean => netlist.kinds[atom] === LUT && netlist.faninCounts[atom] === 0;
  const fold = (lut: SmallLut, constant: number): SmallLut =>
    substituted(lut, constant, lutOf(netlist, constant), CELL_INPUTS) ?? lut;
  try {
    for (const atom of lutsInOrder(netlist)) {
      const lut = tidied(lutOf(netlist, atom));
      set(atom, lut.fanins.filter(isConstant).reduce(fold, lut));
    }
  } catch (cause) {
    if (!(cause instanceof CheckError)) throw cause;
    throw new InputError("the design has a combinational loop through an adder or an SB_LUT4", undefined, { cause });
  }
  removeDeadLogic(netlist);
  const written = designOf(netlist);
  const moved = new Int32Array(written.design.logic.size).fill(NONE);
  labels?.forEach((label, net) => {
    if (written.netOf[atomOf[net]] !== NONE) moved[written.netOf[atomOf[net]]] = label;
  });
  return { design: written.design, labels: labels && moved };
}
