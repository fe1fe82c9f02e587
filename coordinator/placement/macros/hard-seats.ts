/** Which hard blocks are on which site. */
import type { Arch } from "../../../shared/device/arch.js";
import { blocksPerSite, fitsSite, type HardTile, type ModeChoice } from "../../../shared/device/cells.js";
import type { Site } from "../../../shared/device/tile-map.js";
import { FitError } from "../../../shared/errors.js";
import { NONE } from "../../../shared/netlist/atoms/atom.js";

/** Passes that trade the sites of two blocks, to undo the luck of coming first. */
const TRADING_PASSES = 4;
/** A block looks for a partner on this many sites round the place that it wants. */
const SITES_TRIED = 12;

export interface HardSite extends Site {
  /** By their indices among the hard blocks. */
  blocks: number[];
}

export function siteShare({ hardTiles = [] }: Arch, { tile, mode }: ModeChoice): number {
  return 1 / blocksPerSite(hardTiles[tile], mode);
}

/** By kind of tile: the sites that these blocks need, packed largest first. */
export function sitesNeeded(arch: Arch, blocks: ModeChoice[]): number[] {
  const sorted = blocks.toSorted((a, b) => siteShare(arch, b) - siteShare(arch, a));
  return (arch.hardTiles ?? []).map((hard, kind) => {
    let [sites, counts] = [0, [] as number[]];
    for (const { tile, mode } of sorted) {
      if (tile !== kind) continue;
      counts[mode]++;
      if (sites > 0 && fitsSite(hard, counts)) continue;
      counts = hard.modes.map((_, other) => Number(other === mode));
      sites++;
    }
    return sites;
  });
}

export class HardSeats {
  /** By kind of tile. */
  readonly sites: HardSite[][];
  /** By block. */
  readonly siteOf: HardSite[] = [];

  constructor(
    private readonly arch: Arch,
    sites: Site[][],
    private readonly blocks: ModeChoice[],
  ) {
    this.sites = sites.map((ofKind) => ofKind.map(({ x, y }) => ({ x, y, blocks: [] })));
  }

  /** Whether a site has room for a block, once `leaving`, which may be NONE, has gone. */
  takes(site: HardSite, block: number, leaving: number): boolean {
    const hard = this.arch.hardTiles?.[this.blocks[block].tile] as HardTile;
    const counts = hard.modes.map(() => 0);
    for (const member of [...site.blocks, block]) if (member !== leaving) counts[this.blocks[member].mode]++;
    return fitsSite(hard, counts);
  }

  move(block: number, site: HardSite): void {
    const old = this.siteOf[block];
    if (old) old.blocks = old.blocks.filter((other) => other !== block);
    site.blocks.push(block);
    this.siteOf[block] = site;
  }

  /** The sites of a block's kind, the nearest to a point first. */
  nearest(block: number, { x, y }: Site, count: number): HardSite[] {
    const distances = new Map(
      this.sites[this.blocks[block].tile].map((site) => [site, (site.x - x) ** 2 + (site.y - y) ** 2]),
    );
    return [...distances]
      .sort((a, b) => a[1] - b[1])
      .slice(0, count)
      .map(([site]) => site);
  }

  /** Gives a block the nearest site that has room. Returns whether there is one. */
  seatNear(block: number, { x, y }: Site): boolean {
    let [best, least]: [HardSite | undefined, number] = [undefined, Infinity];
    for (const site of this.sites[this.blocks[block].tile]) {
      const distance = (site.x - x) ** 2 + (site.y - y) ** 2;
      if (distance < least && this.takes(site, block, NONE)) [best, least] = [site, distance];
    }
    if (best) this.move(block, best);
    return best !== undefined;
  }

  /** Seats every block near the place that it wants, with little squared movement. */
  seatAll(wanted: Site[]): void {
    const { arch, blocks, siteOf } = this;
    for (const block of [...blocks.keys()].sort((a, b) => siteShare(arch, blocks[b]) - siteShare(arch, blocks[a]))) {
      if (this.seatNear(block, wanted[block])) continue;
      throw new FitError(
        `the design does not fit ${arch.name}: no ${arch.hardTiles?.[blocks[block].tile].name} tile is left`,
      );
    }
    const cost = (block: number, { x, y }: Site): number => (wanted[block].x - x) ** 2 + (wanted[block].y - y) ** 2;
    const choices = wanted.map((place, block) => this.nearest(block, place, SITES_TRIED));
    for (let pass = 0; pass < TRADING_PASSES; pass++) {
      for (const [block, sites] of choices.entries()) {
        for (const site of sites) {
          const from = siteOf[block];
          const gains = (other: number): boolean =>
            cost(block, site) + cost(other, from) < cost(block, from) + cost(other, site);
          const partner = site.blocks.find(
            (other) => gains(other) && this.takes(site, block, other) && this.takes(from, other, block),
          );
          if (partner === undefined) continue;
          this.move(block, site);
          this.move(partner, from);
        }
      }
    }
  }
}
