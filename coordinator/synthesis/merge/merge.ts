import { LutBuilder } from "../../../shared/netlist/lut-builder.js";
import type { LutNetwork } from "../../../shared/netlist/lut-network.js";
import type { Split } from "../partition/split.js";
import { CycleError, type Stitched, stitch } from "./stitch.js";

export interface Merged {
  network: LutNetwork;
  /** By net: the part that it came from. */
  owners: Int32Array;
  /** The parts whose results were left out. */
  refused: number[];
}

/** A part whose new logic would close a loop keeps its old. Only a run without budgets should ever need that. */
function stitchResults(split: Split, results: (LutNetwork | undefined)[], refused: number[]): Stitched {
  for (const taken = [...results]; ; ) {
    try {
      return stitch({
        ...split,
        parts: split.parts.map((part, index) => ({ ...part, logic: taken[index] ?? part.logic })),
      });
    } catch (error) {
      const culprit = error instanceof CycleError ? error.parts.findLast((part) => taken[part]) : undefined;
      if (culprit === undefined) throw error;
      taken[culprit] = undefined;
      refused.push(culprit);
    }
  }
}

/** Removes the boundaries: LUTs that two parts both made are shared, and constants and inverters pass into their fanouts. */
export function merge(split: Split, results: (LutNetwork | undefined)[]): Merged {
  const refused: number[] = [];
  const stitched = stitchResults(split, results, refused);
  const { inputCount, size, outputs } = stitched.network;
  const builder = new LutBuilder(inputCount, size);
  const inputs = new Int32Array(inputCount).map((_, input) => 2 * input + 2);
  const signals = builder.addNetwork(stitched.network, inputs);
  const { network, nets } = builder.finish(
    signals,
    outputs.map((net) => signals[net]),
  );
  const owners = new Int32Array(network.size).fill(-1);
  for (let net = size - 1; net >= inputCount; net--) {
    if (nets[net] >= 0) owners[nets[net] >> 1] = stitched.owners[net];
  }
  return { network, owners, refused };
}
