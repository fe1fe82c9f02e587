/** The one device model. It is plain data, and no stage asks which family it describes. */
import type { CarryChain, HardTile } from "./cells.js";
import type { LayoutRule } from "./layout.js";

/** Delays in whole picoseconds. docs/architectures.md draws where each one lies. */
export interface ArchDelays {
  lut: number;
  /** From a LUT to its element's output. */
  lutOutput: number;
  /** From the clock to a register's element output. */
  clockToOutput: number;
  setup: number;
  /** From an element's output to a LUT of the same cluster. */
  feedback: number;
  /** From a cluster's input to a LUT. */
  crossbar: number;
  /** From a routing wire into a tile. */
  connectionBlock: number;
  wire: number;
  inputPad: number;
  outputPad: number;
}

/** An island-style FPGA: clusters of LUT-and-register elements, and perhaps hard blocks, inside a ring of pad tiles. */
export interface Arch {
  name: string;
  /** The folder of `coordinator/targets` that has its front end and its files; by default `vpr`. */
  family?: string;
  lutSize: number;
  clusterElements: number;
  clusterInputs: number;
  /** How many of those the placer uses while the design fits so: a router can seldom reach them all. By default, all. */
  usableInputs?: number;
  padsPerTile: number;
  /** How many tiles one routing wire spans. */
  wireLength: number;
  /** The tracks in a routing channel. */
  channelWidth: number;
  delays: ArchDelays;
  /** By pin, where a LUT's pins differ in speed. `delays.lut` is then their median. */
  lutPinDelays?: number[];
  /** The size of the device, where the architecture fixes one. */
  grid?: Grid;
  /** The text of the VPR file that this was read from, if it was. */
  vprXml?: string;
  /** Why nothing can be routed inside that file's blocks, if it gives only their sizes and delays. */
  outlineFault?: string;
  /** Which tile is where. Without it, every tile inside the ring is a cluster. */
  layout?: LayoutRule[];
  hardTiles?: HardTile[];
  fracture?: Fracture;
  /** Adder cells inside the clusters. */
  carry?: CarryChain;
  lutCarry?: LutCarry;
  registerControls?: RegisterControlRules;
  /** Measured delays, in place of the count of wires. */
  routes?: RouteTable;
  /** A real chip's: it has only these pads, and only the one size. */
  package?: Package;
}

/** An element can be split in two halves, each a smaller LUT and a register, that share their inputs. */
export interface Fracture {
  lutSize: number;
  /** The distinct nets that the two halves may read. */
  inputs: number;
  lutDelay: number;
}

/** Carry logic beside each LUT, which computes the majority of the carry below and two of the LUT's inputs. */
export interface LutCarry {
  operandToCarry: number;
  /** With an element's share of the step from one tile to the next. */
  carryToCarry: number;
  /** To the input of the LUT in the next element. */
  carryToSum: number;
}

/**
 * Flip-flops have an enable and a set/reset, which a cluster's share, and they power up as 0. Every pin in use takes one
 * of the cluster's inputs, even for a signal from the cluster itself.
 */
export interface RegisterControlRules {
  /** How much longer a control takes than a LUT's input, with its longer set-up time. */
  delay: number;
}

export interface RouteTable {
  /** By rows apart, then columns apart: the delay from an element's output to a LUT's input. */
  delays: number[][];
  /** For each tile beyond the table. */
  farTile: number;
  /** More for a hard block's input, which is one pin somewhere round a tall tile, and not any of a cluster's. */
  hardInput?: number;
  /** Scales the placer's price on time; by default 1. A router's detours hide small gains, and the wire for them is wasted. */
  timingShare?: number;
  /** The tracks that a router takes in the fullest channels, for each that the placer's estimate has; by default 1. */
  tracksPerEstimate?: number;
}

/** A ball of the package, and the pad behind it. */
export interface Pin {
  name: string;
  x: number;
  y: number;
  slot: number;
}

export interface Package {
  pins: Pin[];
  /** The tiles at which a signal can enter a global clock network. */
  clockBuffers: [x: number, y: number][];
}

/** The size of a device in tiles, with its ring of pads. */
export interface Grid {
  width: number;
  height: number;
}

/** The smallest grid has one cluster. The largest keeps a tile's number within 32 bits. */
export const GRID_SIDES = { least: 3, most: 40_000 };

/** The delay through general routing between tiles `dx` and `dy` apart. In the plain model even neighbours need a wire. */
export function routeDelay(arch: Arch, dx: number, dy: number): number {
  if (arch.routes) return measuredRoute(arch.routes, Math.abs(dx), Math.abs(dy)) - arch.delays.crossbar;
  const wires = Math.ceil(Math.abs(dx) / arch.wireLength) + Math.ceil(Math.abs(dy) / arch.wireLength);
  return Math.max(wires, 1) * arch.delays.wire + arch.delays.connectionBlock;
}

function measuredRoute({ delays, farTile }: RouteTable, across: number, up: number): number {
  const column = Math.min(across, delays.length - 1);
  const row = Math.min(up, delays.length - 1);
  return delays[row][column] + (across - column + up - row) * farTile;
}

/** The most LUTs and lone registers that a cluster can hold. */
export function seatsPerCluster({ clusterElements, fracture }: Arch): number {
  return fracture ? 2 * clusterElements : clusterElements;
}

export function isInsideRing(grid: Grid, x: number, y: number): boolean {
  return x > 0 && y > 0 && x < grid.width - 1 && y < grid.height - 1;
}
