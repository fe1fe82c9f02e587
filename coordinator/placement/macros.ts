import { type Arch, type Device, isRamColumn, type Pin } from "../../shared/device/arch.js";
import { FitError } from "../../shared/errors.js";
import { NONE, RAM_PIN } from "../../shared/netlist/atoms/atom-netlist.js";
import { RAM_HEIGHT } from "../../shared/netlist/atoms/ram.js";
import { chainsOf, tilesOf } from "../targets/ice40/chains.js";
import type { Floor } from "./floor.js";
import { legalisePads } from "./legalise.js";
import type { Blocks } from "./pack/blocks.js";

/** Blocks that move as one, in a column of whole tiles: a carry chain, or the pins of a block RAM. */
export interface Macro {
  isRam: boolean;
  height: number;
  blocks: number[];
  /** By member: its tile, counted up from the lowest. */
  rows: number[];
}

/** By block. */
interface Places {
  xs: Float32Array | Int32Array;
  ys: Float32Array | Int32Array;
}

/** The parts of a placement that a real device holds to certain sites, and which tiles they have taken. */
export class Macros {
  readonly macros: Macro[];
  /** By block: 1 if it is in a macro or on a pin of the user's choosing. */
  readonly isHeld: Uint8Array;
  /** By site on the ring: 1 if it has a pin that the user has not taken. */
  readonly isFreeSite: Uint8Array;
  readonly chainTiles: number;
  /** The tiles that are left for clusters. */
  readonly openTiles: number;
  /** The floor's area for each tile of logic. */
  readonly dilution: number;
  private readonly freeSites: number[];
  private readonly freePads: number[] = [];
  /** By tile. */
  private readonly owners: (Macro | undefined)[];

  constructor(
    private readonly blocks: Blocks,
    private readonly floor: Floor,
    private readonly arch: Arch,
  ) {
    const { netlist, blockOf } = blocks;
    const { pins, ramColumns } = arch.device as Device;
    const { boxes, pinned } = netlist.boundary;
    const chains = chainsOf(netlist)
      .map(tilesOf)
      .sort((a, b) => b.length - a.length);
    const macroOf = (tiles: number[][], isRam: boolean): Macro => ({
      isRam,
      height: isRam ? RAM_HEIGHT : tiles.length,
      blocks: tiles.flat().map((atom) => blockOf[atom]),
      rows: tiles.flatMap((atoms, row) => atoms.map(() => row)),
    });
    const rams = boxes.map(({ inputs, outputs }) => [...inputs, ...outputs].filter((pad) => blockOf[pad] !== NONE));
    this.macros = [...chains.map((tiles) => macroOf(tiles, false)), ...rams.map((pads) => macroOf([pads], true))];
    this.isHeld = Uint8Array.from(blocks.atoms, (atom, block) =>
      Number(blocks.isChained(block) || netlist.roles[atom] === RAM_PIN || pinned?.has(atom) === true),
    );
    for (let pad = blocks.elementCount; pad < blocks.count; pad++) if (!this.isHeld[pad]) this.freePads.push(pad);
    this.isFreeSite = new Uint8Array(floor.ringLength * arch.padsPerTile);
    for (const pin of pins) this.isFreeSite[this.siteOf(pin)] = 1;
    for (const pin of pinned?.values() ?? []) this.isFreeSite[this.siteOf(pin)] = 0;
    this.freeSites = [...this.isFreeSite.keys()].filter((site) => this.isFreeSite[site]);
    const logicTiles = floor.tiles - ramColumns.length * floor.rows;
    this.chainTiles = chains.reduce((sum, tiles) => sum + tiles.length, 0);
    this.openTiles = logicTiles - this.chainTiles;
    this.dilution = floor.tiles / logicTiles;
    this.owners = new Array(floor.grid.width * floor.grid.height).fill(undefined);
  }

  /** Whether a cluster may be on a tile. */
  readonly isOpen = (x: number, y: number): boolean => !this.ownerOf(x, y) && !isRamColumn(this.arch, x);

  requireRoom(clusters: number): void {
    if (clusters <= this.openTiles) return;
    const [needed, there] = [clusters, this.openTiles].map((tiles) => tiles + this.chainTiles);
    throw new FitError(
      `the design does not fit ${this.arch.name}: it needs ${needed} logic tiles and the device has ${there}`,
    );
  }

  /** Whether a macro could have its lowest tile there, if the clusters made way. */
  fits(macro: Macro, x: number, y: number): boolean {
    const { floor } = this;
    if (x < 1 || x > floor.columns || y < 1 || y + macro.height - 1 > floor.rows) return false;
    if (isRamColumn(this.arch, x) !== macro.isRam || (macro.isRam && y % RAM_HEIGHT !== 1)) return false;
    for (let row = y; row < y + macro.height; row++) if ((this.ownerOf(x, row) ?? macro) !== macro) return false;
    return true;
  }

  /** Takes the tiles of a macro that is there, or gives them up. */
  occupy(macro: Macro, x: number, y: number, isThere: boolean = true): void {
    for (let row = y; row < y + macro.height; row++) {
      this.owners[row * this.floor.grid.width + x] = isThere ? macro : undefined;
    }
  }

  /** Takes the macros to be where a legal placement has them. */
  adopt({ xs, ys }: Places): void {
    this.owners.fill(undefined);
    for (const macro of this.macros) this.occupy(macro, xs[macro.blocks[0]], ys[macro.blocks[0]]);
  }

  /** Stands each chain in the free column nearest to where its elements are. */
  seatChains(places: Places): void {
    for (const macro of this.macros) if (!macro.isRam) this.seat(macro, macro.blocks, places);
  }

  /**
   * Seats each RAM near what it is linked to, and each free pad near the place on the ring that it wants.
   * Returns the pads' sites.
   */
  seatPads(wanted: Float64Array, places: Places): Int32Array {
    const { blocks, floor, arch, freeSites, freePads } = this;
    const { starts, items } = blocks.blockLinks;
    this.owners.fill(undefined);
    for (const macro of this.macros.filter(({ isRam }) => isRam)) {
      const linked = macro.blocks.flatMap((pin) =>
        Array.from(items.subarray(starts[pin], starts[pin + 1]), (link) => blocks.across(link, pin)),
      );
      this.seat(macro, linked, places);
    }
    const sites = new Int32Array(blocks.padCount);
    const put = (pad: number, site: number): void => {
      sites[pad - blocks.elementCount] = site;
      places.xs[pad] = floor.ringXs[Math.floor(site / arch.padsPerTile)];
      places.ys[pad] = floor.ringYs[Math.floor(site / arch.padsPerTile)];
    };
    for (const [atom, pin] of blocks.netlist.boundary.pinned ?? []) {
      if (blocks.blockOf[atom] !== NONE) put(blocks.blockOf[atom], this.siteOf(pin));
    }
    // The free sites alone make a shorter ring, with one pad a tile.
    const ranks = Float64Array.from(freePads, (pad) =>
      Math.max(
        0,
        freeSites.findIndex((site) => site >= wanted[pad - blocks.elementCount] * arch.padsPerTile),
      ),
    );
    for (const [index, rank] of legalisePads({ ringLength: freeSites.length }, ranks, 1).entries()) {
      put(freePads[index], freeSites[rank]);
    }
    return sites;
  }

  private seat(macro: Macro, near: number[], { xs, ys }: Places): void {
    const mean = (places: Places["xs"]): number => near.reduce((sum, block) => sum + places[block] / near.length, 0);
    const [wantedX, wantedY] = [mean(xs), mean(ys) - (macro.height - 1) / 2];
    let best = { x: 0, y: 0, distance: Infinity };
    for (let x = 1; x <= this.floor.columns; x++) {
      for (let y = 1; y <= this.floor.rows; y++) {
        const distance = (x - wantedX) ** 2 + (y - wantedY) ** 2;
        if (distance < best.distance && this.fits(macro, x, y)) best = { x, y, distance };
      }
    }
    if (best.distance === Infinity) {
      throw new FitError(
        `the design does not fit ${this.arch.name}: no column is left for a carry chain of ${macro.height} tiles`,
      );
    }
    this.occupy(macro, best.x, best.y);
    for (const [member, block] of macro.blocks.entries()) {
      xs[block] = best.x;
      ys[block] = best.y + macro.rows[member];
    }
  }

  private ownerOf(x: number, y: number): Macro | undefined {
    return this.owners[y * this.floor.grid.width + x];
  }

  private siteOf({ x, y, slot }: Pin): number {
    return this.floor.nearestOnRing(x, y) * this.arch.padsPerTile + slot;
  }
}
