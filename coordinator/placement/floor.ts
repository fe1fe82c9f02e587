import type { Arch, Grid } from "../../shared/device/arch.js";
import { type Site, TileMap } from "../../shared/device/tile-map.js";
import { FitError } from "../../shared/errors.js";

/** What a design needs of a device. */
export interface Demand {
  clusters: number;
  pads: number;
  /** By kind of hard tile. */
  hardTiles: number[];
  /** The clusters of its longest carry chain. */
  tallestMacro: number;
}

/** Spare clusters on a grid of our choosing: packing for speed is looser than packing for area, and retiming adds more. */
const HEADROOM = 1.25;
/** How many times its demand a design is given of a much larger device. More would only cost time. */
const ELBOW_ROOM = 2;
/** A layout that has no room by this many tiles a side never will: its hard tiles do not repeat. */
const LARGEST_SOUGHT = 1024;

/**
 * The part of a grid that the placer uses: tiles (1, 1) to (columns, rows), and the pad tiles beside them.
 * The pad tiles are numbered anticlockwise from the bottom left, and that numbering is called the ring.
 */
export class Floor {
  readonly grid: Grid;
  readonly ringXs: Int32Array;
  readonly ringYs: Int32Array;
  readonly clusterTiles: number;
  /** By kind of hard tile. */
  readonly hardSites: Site[][];
  private readonly hasRight: boolean;
  private readonly hasTop: boolean;

  constructor(
    readonly map: TileMap,
    readonly columns: number = map.grid.width - 2,
    readonly rows: number = map.grid.height - 2,
  ) {
    this.grid = map.grid;
    this.hasRight = columns === map.grid.width - 2;
    this.hasTop = rows === map.grid.height - 2;
    const tiles: [number, number][] = [];
    for (let x = 1; x <= columns; x++) tiles.push([x, 0]);
    for (let y = 1; this.hasRight && y <= rows; y++) tiles.push([columns + 1, y]);
    for (let x = columns; this.hasTop && x >= 1; x--) tiles.push([x, rows + 1]);
    for (let y = rows; y >= 1; y--) tiles.push([0, y]);
    this.ringXs = Int32Array.from(tiles, ([x]) => x);
    this.ringYs = Int32Array.from(tiles, ([, y]) => y);
    this.hardSites = map.hardSites.map((sites) => sites.filter(({ x, y }) => x <= columns && y <= rows));
    this.clusterTiles = this.tiles;
    for (let at = 0; !map.isUniform && at < this.tiles; at++) {
      if (!map.isCluster(1 + (at % columns), 1 + Math.floor(at / columns))) this.clusterTiles--;
    }
  }

  get tiles(): number {
    return this.columns * this.rows;
  }

  get ringLength(): number {
    return this.ringXs.length;
  }

  isCluster(x: number, y: number): boolean {
    return x <= this.columns && y <= this.rows && this.map.isCluster(x, y);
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

export function wholeFloor(arch: Arch, grid: Grid): Floor {
  return new Floor(new TileMap(arch, grid));
}

/** What the floor has too little of, where each cluster needs `clusterRoom` tiles and each other thing `room` sites. */
function shortagesOf(arch: Arch, floor: Floor, demand: Demand, clusterRoom: number = 1, room: number = 1): string[] {
  const padTiles = floor.ringXs.filter((x, at) => floor.map.hasPads(x, floor.ringYs[at])).length;
  const needs: [what: string, needed: number, there: number, room: number][] = [
    [arch.package ? "logic tiles" : "clusters", demand.clusters, floor.clusterTiles, clusterRoom],
    ["pads", demand.pads, padTiles * arch.padsPerTile, room],
    ["rows for its longest carry chain", demand.tallestMacro, floor.rows, room],
  ];
  for (const [tile, { name }] of (arch.hardTiles ?? []).entries()) {
    needs.push([`${name} tiles`, demand.hardTiles[tile], floor.hardSites[tile].length, room]);
  }
  return needs
    .filter(([, needed, there, times]) => needed * times > there)
    .map(
      ([what, needed, there]) => `it needs ${needed} ${what} and the ${arch.package ? "device" : "grid"} has ${there}`,
    );
}

/** The smallest square that holds the design with room to work; undefined if none does. */
function squareFor(arch: Arch, demand: Demand): Grid | undefined {
  const least = Math.ceil(Math.max(1, Math.sqrt(demand.clusters * HEADROOM), demand.pads / (4 * arch.padsPerTile))) + 2;
  if (!arch.layout)
    return { width: Math.max(least, demand.tallestMacro + 2), height: Math.max(least, demand.tallestMacro + 2) };
  for (let side = least; side <= Math.max(least, LARGEST_SOUGHT); side += 1 + (side >> 7)) {
    const grid = { width: side, height: side };
    if (shortagesOf(arch, wholeFloor(arch, grid), demand, HEADROOM).length === 0) return grid;
  }
  return undefined;
}

/** About the most that mapping for area saves, as a share of the clusters. */
const MOST_SAVED = 0.2;

/** The grid that was asked for, or else one that fits. A FitError names each resource of which there is too little. */
export function gridFor(arch: Arch, demand: Demand, given?: Grid): Grid {
  const grid = given ?? squareFor(arch, demand) ?? { width: LARGEST_SOUGHT, height: LARGEST_SOUGHT };
  const short = shortagesOf(arch, wholeFloor(arch, grid), demand).join("; ");
  if (short === "") return grid;
  const isNearMiss = shortagesOf(arch, wholeFloor(arch, grid), demand, 1 - MOST_SAVED).length === 0;
  if (arch.package) throw new FitError(`the design does not fit ${arch.name}: ${short}`, { isNearMiss });
  const enough = given && squareFor(arch, demand);
  const advice = enough ? ` It fits --grid ${enough.width}x${enough.height}.` : "";
  throw new FitError(
    `the design does not fit a ${grid.width}x${grid.height} grid of ${arch.name}: ${short}.${advice}`,
    { isNearMiss },
  );
}

/** The whole grid, or its bottom left corner if the design would be lost in it. A package's pins lie all round. */
export function floorFor(arch: Arch, grid: Grid, demand: Demand): Floor {
  const whole = wholeFloor(arch, grid);
  for (let side = 2; !arch.package; side = Math.ceil(side * 1.1)) {
    const floor = new Floor(whole.map, Math.min(side, whole.columns), Math.min(side, whole.rows));
    if (floor.tiles * ELBOW_ROOM > whole.tiles) break;
    if (shortagesOf(arch, floor, demand, ELBOW_ROOM, ELBOW_ROOM).length === 0) return floor;
  }
  return whole;
}
