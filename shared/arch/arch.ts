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
}

/** The size of a device in tiles, with its ring of pads. */
export interface Grid {
  width: number;
  height: number;
}

/** The smallest grid has one cluster. The largest keeps a tile's number within 32 bits. */
export const GRID_SIDES = { least: 3, most: 40_000 };

/** The delay through general routing between tiles `dx` and `dy` apart. Even neighbours need one wire. */
export function routeDelay(arch: Arch, dx: number, dy: number): number {
  const wires = Math.ceil(Math.abs(dx) / arch.wireLength) + Math.ceil(Math.abs(dy) / arch.wireLength);
  return Math.max(wires, 1) * arch.delays.wire + arch.delays.connectionBlock;
}

export function isClusterTile(grid: Grid, x: number, y: number): boolean {
  return x > 0 && y > 0 && x < grid.width - 1 && y < grid.height - 1;
}
