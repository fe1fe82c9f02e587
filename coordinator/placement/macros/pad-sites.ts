import type { Arch, Pin } from "../../../shared/device/arch.js";
import { NONE } from "../../../shared/netlist/atoms/atom.js";
import type { Floor } from "../floor.js";
import { legalisePads } from "../legalise.js";
import type { Blocks } from "../pack/blocks.js";

/** A ring on which not every site has a pad, or on which the user has chosen some. A site is `tile × padsPerTile + slot`. */
export class PadSites {
  /** By site: 1 if it has a pad that the user has not taken. */
  readonly isFree: Uint8Array;
  /** By block: the sites that the user chose. */
  readonly pinned: Map<number, number> = new Map();
  private readonly freeSites: number[];

  constructor(
    private readonly blocks: Blocks,
    floor: Floor,
    private readonly arch: Arch,
  ) {
    const { padsPerTile } = arch;
    const siteOf = ({ x, y, slot }: Pin): number => floor.nearestOnRing(x, y) * padsPerTile + slot;
    this.isFree = new Uint8Array(floor.ringLength * padsPerTile).map((_, site) => {
      const tile = Math.floor(site / padsPerTile);
      return Number(!arch.package && floor.map.hasPads(floor.ringXs[tile], floor.ringYs[tile]));
    });
    for (const pin of arch.package?.pins ?? []) this.isFree[siteOf(pin)] = 1;
    for (const [atom, pin] of blocks.netlist.boundary.pinned ?? []) {
      this.isFree[siteOf(pin)] = 0;
      if (blocks.blockOf[atom] !== NONE) this.pinned.set(blocks.blockOf[atom], siteOf(pin));
    }
    this.freeSites = [...this.isFree.keys()].filter((site) => this.isFree[site]);
  }

  get isWholeRing(): boolean {
    return this.freeSites.length === this.isFree.length;
  }

  /** By pad: a site near the place on the ring that it wants. */
  seat(wanted: Float64Array): Int32Array {
    const { freeSites, pinned } = this;
    const { firstPad } = this.blocks;
    const sites = new Int32Array(wanted.length).map((_, pad) => pinned.get(firstPad + pad) ?? NONE);
    const loose = [...sites.keys()].filter((pad) => sites[pad] === NONE);
    // The free sites alone make a shorter ring, with one pad a tile.
    const ranks = Float64Array.from(loose, (pad) =>
      Math.max(
        0,
        freeSites.findIndex((site) => site >= wanted[pad] * this.arch.padsPerTile),
      ),
    );
    for (const [index, rank] of legalisePads({ ringLength: freeSites.length }, ranks, 1).entries()) {
      sites[loose[index]] = freeSites[rank];
    }
    return sites;
  }
}
