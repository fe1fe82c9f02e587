/** The anneal's moves. Most are aimed at a block's neighbours, after Elgammal, Murray and Betz (TCAD 2022). */
import { NONE } from "../../../shared/netlist/atoms/atom.js";
import type { Problem, Sites } from "../problem.js";
import { LinkCosts, LONGEST_STEP } from "./link-costs.js";
import { MacroMover } from "./macro-mover.js";
import { NetBoxes } from "./net-boxes.js";
import { Occupancy } from "./occupancy.js";

/**
 * Of 16 proposals, those below the first bound go to a neighbour on a net, up to the second to one across a critical
 * link, and up to the third into line with such a one. The rest step to a tile next door.
 */
const TO_NET_NEIGHBOUR = 4;
const TO_CRITICAL_NEIGHBOUR = 8;
const INTO_LINE = 11;
/** A move that costs this many tiles more than is allowed is dropped without asking what the rest of it would save. */
const HOPELESS = 1;
/** An element that gains by a move tries this many seats there: finding the tile is the hard part. */
const SEATS_TRIED = 4;
/** A pad strays up to 1, 2, 4 or 8 tiles along the ring. */
const PAD_REACHES = 4;

/** −ln u for evenly spaced u: a move is taken if it costs less than the temperature times one of these. */
const ALLOWANCES = Float32Array.from({ length: 1024 }, (_, index) => -Math.log((index + 0.5) / 1024));

/** Scales 12 random bits to a number below `bound`. */
function below(bound: number, bits: number): number {
  return Math.imul(bits & 0xfff, bound) >>> 12;
}

/** −1 or 1, by the lowest bit. */
function sign(bits: number): number {
  return 2 * (bits & 1) - 1;
}

export class Mover {
  readonly boxes: NetBoxes;
  readonly links: LinkCosts;
  private readonly occupancy: Occupancy;
  private readonly macros: MacroMover;
  private temperature: number = 0.5;

  constructor(
    private readonly problem: Problem,
    private readonly sites: Sites,
  ) {
    this.boxes = new NetBoxes(problem.blocks, sites.xs, sites.ys);
    this.links = new LinkCosts(problem, sites.xs, sites.ys);
    this.occupancy = new Occupancy(problem, sites);
    const { boxes, links, occupancy } = this;
    this.macros = new MacroMover(problem, { sites, boxes, links, occupancy });
  }

  /** Offers each block one move. */
  pass(temperature: number): void {
    const { firstChained, firstPad, count } = this.problem.blocks;
    this.temperature = temperature;
    const pinned = this.problem.pads?.pinned;
    for (let element = 0; element < firstChained; element++) this.proposeForElement(element);
    for (let pad = firstPad; pad < count; pad++) if (!pinned?.has(pad)) this.proposeForPad(pad);
    this.macros.pass(temperature);
  }

  /** A block on one of this block's nets, chosen by 24 random bits; the block itself if it has no net. */
  private pickNetNeighbour(block: number, bits: number): number {
    const { blockNets, netBlocks } = this.problem.blocks;
    const first = blockNets.starts[block];
    const nets = blockNets.starts[block + 1] - first;
    if (nets === 0) return block;
    const net = blockNets.items[first + below(nets, bits)];
    const start = netBlocks.starts[net];
    return netBlocks.items[start + below(netBlocks.starts[net + 1] - start, bits >> 12)];
  }

  /** One draw serves every choice: the low 24 bits pick the neighbour, the next 4 the direction, the top 4 the kind. */
  private proposeForElement(element: number): void {
    const { floor, random } = this.problem;
    const { xs, ys } = this.sites;
    const bits = random.bits();
    const kind = bits >>> 28;
    const isAcross = (bits & (1 << 24)) !== 0;
    let dx = 0;
    let dy = 0;
    if (kind < INTO_LINE) {
      let other = kind < TO_NET_NEIGHBOUR ? NONE : this.links.pickNeighbour(element, bits & 0xffff);
      if (other === NONE) other = this.pickNetNeighbour(element, bits);
      // Sharing a row or a column with a neighbour saves a wire even from afar.
      if (kind < TO_CRITICAL_NEIGHBOUR || isAcross) dx = xs[other] - xs[element];
      if (kind < TO_CRITICAL_NEIGHBOUR || !isAcross) dy = ys[other] - ys[element];
    }
    if (dx === 0 && dy === 0) {
      const isDiagonal = (bits & (0b100001 << 22)) === 0;
      if (isAcross || isDiagonal) dx = sign(bits >> 25);
      if (!isAcross || isDiagonal) dy = sign(bits >> 26);
    }
    let x = Math.max(1, Math.min(floor.columns, xs[element] + Math.max(-LONGEST_STEP, Math.min(dx, LONGEST_STEP))));
    const y = Math.max(1, Math.min(floor.rows, ys[element] + Math.max(-LONGEST_STEP, Math.min(dy, LONGEST_STEP))));
    if (!floor.map.isUniform && !floor.isCluster(x, y)) {
      x += Math.sign(dx);
      if (!floor.isCluster(x, y)) return;
    }
    if (x !== xs[element] || y !== ys[element]) this.tryElement(element, x, y);
  }

  private tryElement(element: number, x: number, y: number): void {
    const { boxes, links, occupancy } = this;
    const { blocks, random } = this.problem;
    const fromX = this.sites.xs[element];
    const fromY = this.sites.ys[element];
    const bits = random.bits();
    const allowance = this.temperature * ALLOWANCES[bits & (ALLOWANCES.length - 1)];
    const wireCost = boxes.costOfMove(element, x, y);
    const ownCost = wireCost + links.costOfMove(element, x, y, NONE);
    if (ownCost > allowance + HOPELESS) return;
    const cluster = occupancy.clusterAt(x, y);
    let seat = below(occupancy.capacity, bits >> 16);
    for (let tries = ownCost < allowance ? SEATS_TRIED : 1; tries > 0; tries--) {
      seat = seat + 1 === occupancy.capacity ? 0 : seat + 1;
      const partner = occupancy.elementIn(cluster, seat);
      if (partner >= blocks.firstChained) continue;
      let cost = ownCost;
      if (partner !== NONE) {
        cost += boxes.costOfReturn(partner, fromX, fromY);
        if (cost > allowance + HOPELESS) continue;
        cost += links.costOfMove(partner, fromX, fromY, element);
        if (cost >= allowance) continue;
        // A link between the two, which `ownCost` shortened, keeps its length in a swap.
        cost += wireCost + links.costOfMove(element, x, y, partner) - ownCost;
      }
      if (cost >= allowance || !occupancy.allows(element, cluster, seat)) continue;
      occupancy.trade(element, x, y, seat);
      boxes.moved(element, fromX, fromY);
      if (partner !== NONE) boxes.moved(partner, x, y);
      return;
    }
  }

  private proposeForPad(pad: number): void {
    const { arch, floor, random } = this.problem;
    const { boxes, links, occupancy } = this;
    const { xs, ys } = this.sites;
    const bits = random.bits();
    const anchor = bits < 0 ? pad : this.pickNetNeighbour(pad, bits);
    const reach = 1 << random.below(PAD_REACHES);
    const near = floor.nearestOnRing(xs[anchor], ys[anchor]) + random.below(2 * reach + 1) - reach;
    const tile = (near + reach * floor.ringLength) % floor.ringLength;
    const site = tile * arch.padsPerTile + random.below(arch.padsPerTile);
    const x = floor.ringXs[tile];
    const y = floor.ringYs[tile];
    const fromX = xs[pad];
    const fromY = ys[pad];
    if ((x === fromX && y === fromY) || this.problem.pads?.isFree[site] === 0) return;
    const partner = occupancy.padOn(site);
    let cost = boxes.costOfMove(pad, x, y) + links.costOfMove(pad, x, y, partner);
    if (partner !== NONE) {
      cost += boxes.costOfReturn(partner, fromX, fromY) + links.costOfMove(partner, fromX, fromY, pad);
    }
    if (cost >= this.temperature * ALLOWANCES[random.below(ALLOWANCES.length)]) return;
    occupancy.tradePad(pad, site);
    boxes.moved(pad, fromX, fromY);
    if (partner !== NONE) boxes.moved(partner, x, y);
  }
}
