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

/** An island-style FPGA: identical clusters of LUT-and-register elements inside a ring of pad tiles. */
export interface Arch {
  name: string;
  lutSize: number;
  clusterElements: number;
  clusterInputs: number;
  padsPerTile: number;
  /** How many tiles one routing wire spans. */
  wireLength: number;
  /** The tracks in a routing channel. */
  channelWidth: number;
  delays: ArchDelays;
  /** The size of the device, where the architecture fixes one. */
  grid?: Grid;
  /** The text of the VPR file that this was read from, if it was. */
  vprXml?: string;
  /** Present if this is a real chip, whose cells have enables, resets and carries. */
  device?: Device;
}

/** A ball of the package, and the pad behind it. */
export interface Pin {
  name: string;
  x: number;
  y: number;
  slot: number;
}

/** What an iCE40 has beyond the plain model. */
export interface Device {
  /** Columns with no logic. Each of their block RAMs takes an odd row and the one above. */
  ramColumns: number[];
  pins: Pin[];
  /** The tiles at which a signal can enter a global clock network. */
  clockBuffers: [x: number, y: number][];
  /** By rows apart, then columns apart: the delay from a cell's output to a LUT's input. */
  routes: number[][];
  delays: {
    /** For each tile beyond the table of routes. */
    farTile: number;
    /** How much longer an enable or a reset takes than a LUT's input, with its longer set-up time. */
    control: number;
    operandToCarry: number;
    /** With a cell's share of the step from one tile to the next. */
    carryToCarry: number;
    /** To the input of the LUT in the next cell. */
    carryToSum: number;
    /** From its clock, and its set-up time beyond an output pad's. */
    ramOutput: number;
    ramInput: number;
  };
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
  if (arch.device) return measuredRoute(arch.device, Math.abs(dx), Math.abs(dy)) - arch.delays.crossbar;
  const wires = Math.ceil(Math.abs(dx) / arch.wireLength) + Math.ceil(Math.abs(dy) / arch.wireLength);
  return Math.max(wires, 1) * arch.delays.wire + arch.delays.connectionBlock;
}

function measuredRoute({ routes, delays }: Device, across: number, up: number): number {
  const column = Math.min(across, routes.length - 1);
  const row = Math.min(up, routes.length - 1);
  return routes[row][column] + (across - column + up - row) * delays.farTile;
}

export function isRamColumn({ device }: Arch, x: number): boolean {
  return device?.ramColumns.includes(x) ?? false;
}

export function isClusterTile(grid: Grid, x: number, y: number): boolean {
  return x > 0 && y > 0 && x < grid.width - 1 && y < grid.height - 1;
}
