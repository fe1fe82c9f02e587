import { InputError } from "../errors.js";
import { type Arch, type Grid, isInsideRing } from "./arch.js";
import { CLUSTER_TILE, type HardTile, PAD_TILE } from "./cells.js";
import { applyLayout } from "./layout.js";

export interface Site {
  x: number;
  y: number;
}

/** A layout is held tile by tile, so it cannot be as large as a grid of clusters alone. */
const MOST_LAID_OUT = 4096;

/** A hard block is placed at the middle row of its tile, since its pins lie all round. This is how far up that is. */
export function middleRow({ height }: HardTile): number {
  return (height - 1) >> 1;
}

/** The tiles of an architecture on one grid. */
export class TileMap {
  /** By kind of hard tile: the middle of each. */
  readonly hardSites: Site[][];
  readonly clusterCount: number;
  /** Absent if every tile inside the ring is a cluster. */
  private readonly tiles?: Int16Array;

  constructor(
    { name, layout, hardTiles = [] }: Pick<Arch, "name" | "layout" | "hardTiles">,
    readonly grid: Grid,
  ) {
    const { width, height } = grid;
    this.hardSites = hardTiles.map(() => []);
    this.clusterCount = (width - 2) * (height - 2);
    if (!layout) return;
    if (Math.max(width, height) > MOST_LAID_OUT) {
      throw new InputError(`a grid of ${name} has at most ${MOST_LAID_OUT} tiles a side`);
    }
    const { tiles, offsets } = applyLayout(layout, (tile) => hardTiles[tile]?.height ?? 1, width, height);
    this.tiles = tiles;
    for (let x = 1; x < width - 1; x++) {
      for (let y = 1; y < height - 1; y++) {
        const tile = tiles[y * width + x];
        if (tile !== CLUSTER_TILE) this.clusterCount--;
        if (tile >= 0 && offsets[y * width + x] === middleRow(hardTiles[tile])) this.hardSites[tile].push({ x, y });
      }
    }
  }

  get isUniform(): boolean {
    return this.tiles === undefined;
  }

  isCluster(x: number, y: number): boolean {
    return isInsideRing(this.grid, x, y) && (!this.tiles || this.tiles[y * this.grid.width + x] === CLUSTER_TILE);
  }

  /** For a tile of the ring. */
  hasPads(x: number, y: number): boolean {
    return !this.tiles || this.tiles[y * this.grid.width + x] === PAD_TILE;
  }

  /** The next cluster from a tile in one direction, past any other tiles; undefined at the ring. */
  nextCluster(fromX: number, fromY: number, dx: number, dy: number): Site | undefined {
    for (let x = fromX + dx, y = fromY + dy; isInsideRing(this.grid, x, y); x += dx, y += dy) {
      if (this.isCluster(x, y)) return { x, y };
    }
    return undefined;
  }

  /** The nearest cluster to a point for which `suits` holds; undefined if there is none. */
  nearestCluster(x: number, y: number, suits: (x: number, y: number) => boolean = () => true): Site | undefined {
    const { width, height } = this.grid;
    const [middleX, middleY] = [Math.round(x), Math.round(y)];
    let best: Site | undefined;
    let least = Infinity;
    for (let radius = 0; radius < width + height && (radius - 0.5) * Math.abs(radius - 0.5) < least; radius++) {
      for (let column = middleX - radius; column <= middleX + radius; column++) {
        const step = Math.abs(column - middleX) === radius ? 1 : 2 * radius;
        for (let row = middleY - radius; row <= middleY + radius; row += step) {
          const distance = (column - x) ** 2 + (row - y) ** 2;
          if (distance >= least || !this.isCluster(column, row) || !suits(column, row)) continue;
          best = { x: column, y: row };
          least = distance;
        }
      }
    }
    return best;
  }
}
