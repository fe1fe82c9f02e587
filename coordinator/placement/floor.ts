import type { Arch, Grid } from "../../shared/device/arch.js";
import { FitError } from "../../shared/errors.js";

/** What a design needs of a device. */
export interface Demand {
  clusters: number;
  pads: number;
}

/** Spare clusters on a grid of our choosing: packing for speed is looser than packing for area, and retiming adds more. */
const HEADROOM = 1.25;
/** How many times its demand a design is given of a much larger device. More would only cost time. */
const ELBOW_ROOM = 2;

function clusterTiles({ width, height }: Grid): number {
  return (width - 2) * (height - 2);
}

/** The smallest square that holds the design with room to work. */
export function gridFor(arch: Arch, { clusters, pads }: Demand): Grid {
  const inner = Math.max(1, Math.sqrt(clusters * HEADROOM), pads / (4 * arch.padsPerTile));
  return { width: Math.ceil(inner) + 2, height: Math.ceil(inner) + 2 };
}

/** Throws a FitError that names each resource of which the grid has too little. */
export function requireFit(arch: Arch, grid: Grid, demand: Demand): void {
  const padSites = 2 * (grid.width + grid.height - 4) * arch.padsPerTile;
  const short: string[] = [];
  if (demand.clusters > clusterTiles(grid)) {
    short.push(`it needs ${demand.clusters} clusters and the grid has ${clusterTiles(grid)}`);
  }
  if (demand.pads > padSites) short.push(`it needs ${demand.pads} pads and the grid has ${padSites}`);
  if (short.length === 0) return;
  const { width, height } = gridFor(arch, demand);
  throw new FitError(
    `the design does not fit a ${grid.width}x${grid.height} grid of ${arch.name}: ${short.join("; ")}. ` +
      `It fits --grid ${width}x${height}.`,
  );
}

/**
 * The part of a grid that the placer uses: cluster tiles (1, 1) to (columns, rows), and the pad tiles beside them.
 * The pad tiles are numbered anticlockwise from the bottom left, and that numbering is called the ring.
 */
export class Floor {
  readonly ringXs: Int32Array;
  readonly ringYs: Int32Array;
  private readonly hasRight: boolean;
  private readonly hasTop: boolean;

  constructor(
    readonly grid: Grid,
    readonly columns: number = grid.width - 2,
    readonly rows: number = grid.height - 2,
  ) {
    this.hasRight = columns === grid.width - 2;
    this.hasTop = rows === grid.height - 2;
    const tiles: [number, number][] = [];
    for (let x = 1; x <= columns; x++) tiles.push([x, 0]);
    for (let y = 1; this.hasRight && y <= rows; y++) tiles.push([columns + 1, y]);
    for (let x = columns; this.hasTop && x >= 1; x--) tiles.push([x, rows + 1]);
    for (let y = rows; y >= 1; y--) tiles.push([0, y]);
    this.ringXs = Int32Array.from(tiles, ([x]) => x);
    this.ringYs = Int32Array.from(tiles, ([, y]) => y);
  }

  get tiles(): number {
    return this.columns * this.rows;
  }

  get ringLength(): number {
    return this.ringXs.length;
  }

  /** The place on the ring nearest to a point; a whole number for a tile. */
  nearestOnRing(x: number, y: number): number {
    const { columns, rows } = this;
    const toRight = this.hasRight ? columns + 1 - x : Infinity;
    const toTop = this.hasTop ? rows + 1 - y : Infinity;
    const nearest = Math.min(x, y, toRight, toTop);
    const column = Math.min(Math.max(x, 1), columns);
    const row = Math.min(Math.max(y, 1), rows);
    if (nearest === y) return column - 1;
    if (nearest === toRight) return columns + row - 1;
    return nearest === x ? this.ringLength - row : this.ringLength - rows - column;
  }
}

/** The whole grid, or its bottom left corner if the design would be lost in it. */
export function floorFor(arch: Arch, grid: Grid, { clusters, pads }: Demand): Floor {
  for (let side = 2; ; side = Math.ceil(side * 1.1)) {
    const floor = new Floor(grid, Math.min(side, grid.width - 2), Math.min(side, grid.height - 2));
    if (floor.tiles >= ELBOW_ROOM * clusters && floor.ringLength * arch.padsPerTile >= ELBOW_ROOM * pads) {
      return floor.tiles * ELBOW_ROOM > clusterTiles(grid) ? new Floor(grid) : floor;
    }
    if (floor.tiles === clusterTiles(grid)) return floor;
  }
}
