/** The contents of the chip's own cells: what final.json says, before it has names. */

import type { Pin } from "../../../shared/device/arch.js";
import type { BlackBox } from "../../../shared/netlist/design.js";
import type { ChipUsage } from "../target.js";

/**
 * An atom's output, or a wire that has no atom: that of atom `wire % size` plus a multiple of the netlist's size.
 * Such are the complement that a register with an initial 1 stores, and the wires that feed a chain's head.
 */
export type Wire = number;

/** An open pin reads 0. */
export const OPEN: Wire = -1;
export const ONE: Wire = -2;

/** It powers up as 0. A synchronous set or reset waits for the enable. */
export interface FlipFlop {
  clock: Wire;
  isFalling: boolean;
  /** Always enabled if OPEN. */
  enable: Wire;
  force: Wire;
  forcesOne: boolean;
  isAsynchronous: boolean;
}

export interface LogicCell {
  x: number;
  y: number;
  /** Which of the tile's cells. */
  z: number;
  /** I0 to I3. */
  inputs: Wire[];
  /** Sixteen bits. */
  table: number;
  /** Of the flip-flop if there is one, and else of the LUT. */
  output: Wire;
  flipFlop?: FlipFlop;
  /** The majority of I1, I2 and `from`, which is a constant or the carry of the cell below. */
  carry?: { from: Wire; to: Wire };
}

export interface Pad {
  pin: Pin;
  pullsUp: boolean;
  wire: Wire;
}

export interface Ram {
  x: number;
  y: number;
  box: BlackBox;
  /** In the order of the box's own pins. */
  inputs: Wire[];
  outputs: Wire[];
}

export interface Chip {
  cells: LogicCell[];
  /** In the order of the design's ports. */
  inputs: Pad[];
  outputs: Pad[];
  rams: Ram[];
  /** Where each clock enters its global network. */
  clocks: { wire: Wire; x: number; y: number }[];
}

export function usageOf({ cells, rams, inputs, outputs, clocks }: Chip): ChipUsage {
  return {
    logicCells: cells.length,
    carries: cells.filter((cell) => cell.carry).length,
    rams: rams.length,
    pins: inputs.length + outputs.length,
    clocks: clocks.length,
  };
}
