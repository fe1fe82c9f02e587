/**
 * Hard blocks and carry chains in global placement. Each kind of site has a density field of its own (Li, Lin and Pan,
 * elfPlace, ICCAD 2019), and a chain is a rigid body. Both are seated before the end, so that the logic settles round them.
 */

import { seatChains } from "../macros/chain-seats.js";
import { HardSeats, siteShare } from "../macros/hard-seats.js";
import type { Problem } from "../problem.js";
import { type Bodies, sharedBodies } from "./bodies.js";
import { DensityField } from "./density.js";

/** The progress at which hard blocks take their sites, and at which chains do. */
const SEAT_HARD_BLOCKS = 0.75;
const SEAT_CHAINS = 0.88;
/** An element has about this many nets, so a block with more is pushed that much harder. */
const NETS_PER_ELEMENT = 4;
/** So that a kind's field has about one bin for each site. */
const BINS_RESOLUTION = 3;
/** A chain's elements alternate this far to each side, so that their area covers their tiles. */
const STAGGER = 0.25;

interface Kind {
  blocks: number[];
  /** Its blocks, and then a filler for each spare site. */
  bodies: Bodies;
  field: DensityField;
  /** Its push for each tile of area, over that on one element. */
  charge: number;
}

interface RigidChain {
  blocks: number[];
  /** By member: where it lies from the chain's middle. */
  offsetXs: number[];
  offsetYs: number[];
}

export class MacroForces {
  private readonly kinds: Kind[] = [];
  private readonly chains: RigidChain[];
  private hasSeatedBlocks: boolean = false;
  private hasSeatedChains: boolean = false;

  constructor(
    private readonly problem: Problem,
    private readonly bodies: Bodies,
  ) {
    const { arch, blocks, floor, random } = problem;
    const { hardBlocks } = blocks.netlist.boundary;
    for (const [tile, sites] of floor.hardSites.entries()) {
      const own = [...hardBlocks.keys()].filter((index) => hardBlocks[index].tile === tile);
      if (own.length === 0) continue;
      const shares = own.map((index) => siteShare(arch, hardBlocks[index]));
      const used = shares.reduce((sum, share) => sum + share, 0);
      const fillers = Math.ceil(sites.length - used);
      const ofKind = sharedBodies(own.length + fillers);
      const siteArea = floor.tiles / sites.length;
      ofKind.areas.fill((siteArea * (sites.length - used)) / fillers).set(shares.map((share) => share * siteArea));
      ofKind.xs.set(ofKind.xs.map(() => 0.5 + floor.columns * random.fraction()));
      ofKind.ys.set(ofKind.ys.map(() => 0.5 + floor.rows * random.fraction()));
      const members = own.map((index) => blocks.elementCount + index);
      const nets = members.reduce(
        (sum, block) => sum + blocks.blockNets.starts[block + 1] - blocks.blockNets.starts[block],
        1,
      );
      const field = new DensityField(floor, BINS_RESOLUTION * sites.length);
      this.kinds.push({ blocks: members, bodies: ofKind, field, charge: nets / NETS_PER_ELEMENT / (used * siteArea) });
    }
    this.chains = blocks.macros.map(({ tiles }) => {
      const members = tiles.flat();
      return {
        blocks: members,
        offsetXs: members.map((_, index) => (index & 1 ? STAGGER : -STAGGER)),
        offsetYs: members.map(
          (_, index) => (blocks.macroStep * (index - (members.length - 1) / 2)) / arch.clusterElements,
        ),
      };
    });
    this.tieChains();
  }

  /** Seats what is due, and frees again what is not. */
  advanceTo(progress: number): void {
    const { bodies, problem } = this;
    const { firstChained, elementCount, firstPad } = problem.blocks;
    if (progress >= SEAT_HARD_BLOCKS && !this.hasSeatedBlocks) this.seatHardBlocks();
    if (progress >= SEAT_CHAINS && !this.hasSeatedChains) this.seatChains();
    this.hasSeatedBlocks = progress >= SEAT_HARD_BLOCKS;
    this.hasSeatedChains = progress >= SEAT_CHAINS;
    bodies.isHeld.fill(Number(this.hasSeatedChains), firstChained, elementCount);
    bodies.isHeld.fill(Number(this.hasSeatedBlocks), elementCount, firstPad);
  }

  /** Adds the push of each kind's density, where an element's is `push`, and shares each chain's forces among its members. */
  addForces(push: number): void {
    const { xs, ys, slopeXs, slopeYs, curvatures } = this.bodies;
    for (const { blocks, bodies, field, charge } of this.hasSeatedBlocks ? [] : this.kinds) {
      const { pushes } = bodies;
      for (const [index, block] of blocks.entries()) [bodies.xs[index], bodies.ys[index]] = [xs[block], ys[block]];
      field.push(bodies, push * charge);
      for (const [index, block] of blocks.entries()) {
        slopeXs[block] += pushes[3 * index];
        slopeYs[block] += pushes[3 * index + 1];
        curvatures[block] += pushes[3 * index + 2];
      }
      const { columns, rows } = this.problem.floor;
      for (let filler = blocks.length; filler < bodies.xs.length; filler++) {
        const curvature = pushes[3 * filler + 2];
        bodies.xs[filler] = within(bodies.xs[filler] - pushes[3 * filler] / curvature, 0.5, columns + 0.5);
        bodies.ys[filler] = within(bodies.ys[filler] - pushes[3 * filler + 1] / curvature, 0.5, rows + 0.5);
      }
    }
    for (const { blocks } of this.hasSeatedChains ? [] : this.chains) {
      for (const column of [slopeXs, slopeYs, curvatures]) {
        let sum = 0;
        for (const block of blocks) sum += column[block];
        for (const block of blocks) column[block] = sum;
      }
    }
  }

  /** Puts each chain back in shape, and on the floor. */
  tieChains(): void {
    const { xs, ys } = this.bodies;
    const { columns, rows } = this.problem.floor;
    for (const { blocks, offsetXs, offsetYs } of this.hasSeatedChains ? [] : this.chains) {
      let [x, y] = [0, 0];
      for (let index = 0; index < blocks.length; index++) {
        x += (xs[blocks[index]] - offsetXs[index]) / blocks.length;
        y += (ys[blocks[index]] - offsetYs[index]) / blocks.length;
      }
      const reach = Math.abs(offsetYs[0]);
      [x, y] = [within(x, 0.5 + STAGGER, columns + 0.5 - STAGGER), within(y, 0.5 + reach, rows + 0.5 - reach)];
      for (let index = 0; index < blocks.length; index++) {
        xs[blocks[index]] = x + offsetXs[index];
        ys[blocks[index]] = y + offsetYs[index];
      }
    }
  }

  private seatHardBlocks(): void {
    const { arch, blocks, floor } = this.problem;
    const { xs, ys } = this.bodies;
    const { hardBlocks } = blocks.netlist.boundary;
    const seats = new HardSeats(arch, floor.hardSites, hardBlocks);
    seats.seatAll(
      hardBlocks.map((_, index) => ({ x: xs[blocks.elementCount + index], y: ys[blocks.elementCount + index] })),
    );
    for (const [index, { x, y }] of seats.siteOf.entries())
      [xs[blocks.elementCount + index], ys[blocks.elementCount + index]] = [x, y];
  }

  /** The elements of a tile are spread over it, as their area is. */
  private seatChains(): void {
    const { xs, ys } = this.bodies;
    for (const { blocks } of seatChains(this.problem, this.bodies)) {
      for (const [index, block] of blocks.entries()) {
        xs[block] += index & 1 ? STAGGER : -STAGGER;
        ys[block] += 0.8 * ((index + 0.5) / blocks.length - 0.5);
      }
    }
  }
}

function within(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}
