/**
 * Estimates how full the routing channels will be by spreading each net's wire evenly over its bounding box
 * (Spindler and Johannes, RUDY, DATE 2007).
 */

import type { Arch } from "../../shared/device/arch.js";
import type { Placement } from "../../shared/device/placement.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import { wholeFloor } from "./floor.js";
import { Blocks } from "./pack/blocks.js";
import type { Problem } from "./problem.js";

/** A router detours round smaller hot spots, so the map's cells are at least this many tiles wide. */
const CELL_TILES = 3;
const MOST_CELLS_A_SIDE = 256;
/** Above this estimated share of a channel's tracks, the placer thins the clusters out: real routes also detour. */
export const CROWDED = 0.7;
/** No element takes more than this many elements' room. */
export const LARGEST_SIZE = 2.5;

/** How much longer than its half-perimeter the tree of a net of this many terminals is: a fit to Cheng, ICCAD 1994. */
function treeFactor(terminals: number): number {
  return Math.max(1, 0.33 + 0.35 * Math.sqrt(terminals));
}

export class CongestionMap {
  private readonly cellTiles: number;
  private readonly columns: number;
  /** By cell: the share of the tracks in use, in whichever direction is fuller. */
  private readonly uses: Float64Array;

  constructor(
    { arch, blocks, floor }: Pick<Problem, "arch" | "blocks" | "floor">,
    xs: ArrayLike<number>,
    ys: ArrayLike<number>,
  ) {
    this.cellTiles = Math.max(CELL_TILES, Math.max(floor.columns, floor.rows) / MOST_CELLS_A_SIDE);
    // Two spare cells take the far edges of the boxes.
    this.columns = Math.ceil((floor.columns + 2) / this.cellTiles) + 2;
    const cells = this.columns * (Math.ceil((floor.rows + 2) / this.cellTiles) + 2);
    const across = new Float64Array(cells);
    const up = new Float64Array(cells);
    const { starts, items } = blocks.netBlocks;
    const spanOf = (net: number, places: ArrayLike<number>): [low: number, length: number] => {
      let low = Infinity;
      let high = -Infinity;
      for (let at = starts[net]; at < starts[net + 1]; at++) {
        low = Math.min(low, places[items[at]]);
        high = Math.max(high, places[items[at]]);
      }
      return [low, high - low];
    };
    for (let net = 0; net < blocks.netCount; net++) {
      const [x, width] = spanOf(net, xs);
      const [y, height] = spanOf(net, ys);
      const area = (width + 1) * (height + 1);
      const factor = treeFactor(Math.min(starts[net + 1] - starts[net], area)) / (area * arch.channelWidth);
      // A wire is taken whole, so on average half of a net's last one in each direction is wasted.
      const lengthOf = (span: number): number => span + (Math.min(span, 1) * (arch.wireLength - 1)) / 2;
      this.addBox(across, x, y, width + 1, height + 1, factor * lengthOf(width));
      this.addBox(up, x, y, width + 1, height + 1, factor * lengthOf(height));
    }
    this.accumulate(across);
    this.accumulate(up);
    this.uses = across.map((use, cell) => Math.max(use, up[cell]));
  }

  useAt(x: number, y: number): number {
    return this.uses[Math.floor((y + 0.5) / this.cellTiles) * this.columns + Math.floor((x + 0.5) / this.cellTiles)];
  }

  peak(): number {
    return this.uses.reduce((most, use) => Math.max(most, use), 0);
  }

  /** Marks only the box's corners, so that a large box costs no more than a small one. */
  private addBox(map: Float64Array, x: number, y: number, width: number, height: number, use: number): void {
    this.addCorner(map, x, y, use);
    this.addCorner(map, x + width, y, -use);
    this.addCorner(map, x, y + height, -use);
    this.addCorner(map, x + width, y + height, use);
  }

  private addCorner(map: Float64Array, x: number, y: number, use: number): void {
    const right = (x / this.cellTiles) % 1;
    const above = (y / this.cellTiles) % 1;
    const cell = Math.floor(y / this.cellTiles) * this.columns + Math.floor(x / this.cellTiles);
    map[cell] += use * (1 - right) * (1 - above);
    map[cell + 1] += use * right * (1 - above);
    map[cell + this.columns] += use * (1 - right) * above;
    map[cell + this.columns + 1] += use * right * above;
  }

  private accumulate(map: Float64Array): void {
    for (let cell = 0; cell < map.length; cell++) if (cell % this.columns > 0) map[cell] += map[cell - 1];
    for (let cell = this.columns; cell < map.length; cell++) map[cell] += map[cell - this.columns];
  }
}

/** Enlarges the elements in crowded places, by at most `room` elements in all. Returns whether any grew. */
export function inflate(problem: Problem, xs: Float32Array, ys: Float32Array, room: number): boolean {
  const { arch, blocks, sizes } = problem;
  const map = new CongestionMap(problem, xs, ys);
  if (room < 1 || map.peak() <= CROWDED) return false;
  const largest = Math.min(LARGEST_SIZE, arch.clusterElements);
  // Wire per tile falls only with the square root of the area that the same logic is given.
  const growths = sizes.map((size, element) => {
    if (element >= blocks.firstChained) return 0;
    const crowding = Math.max(1, map.useAt(xs[element], ys[element]) / CROWDED);
    return Math.min(largest, size * crowding * crowding) - size;
  });
  const wanted = growths.reduce((sum, growth, element) => sum + growth * blocks.areas[element], 0);
  if (wanted < 1) return false;
  for (const [element, growth] of growths.entries()) sizes[element] += growth * Math.min(1, room / wanted);
  return true;
}

/** The estimated share of the tracks that the fullest channels will use. */
export function peakChannelUse(netlist: AtomNetlist, placement: Placement, arch: Arch): number {
  const blocks = new Blocks(netlist, arch, () => false);
  const [xs, ys] = [placement.xs, placement.ys].map((column) => blocks.atoms.map((atom) => column[atom]));
  return new CongestionMap({ arch, blocks, floor: wholeFloor(arch, placement.grid) }, xs, ys).peak();
}
