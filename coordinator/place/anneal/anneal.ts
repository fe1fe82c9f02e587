/**
 * A cool anneal of a legal placement. It moves single elements between clusters, so it repacks as it places,
 * and aims most moves at a block's neighbours (after Elgammal, Murray and Betz, TCAD 2022).
 */
import { NONE } from "../../pack/atom-netlist.js";
import type { Problem, Sites, Steps } from "../problem.js";
import { tune } from "../tune.js";
import { LinkCosts } from "./link-costs.js";
import { NetBoxes } from "./net-boxes.js";
import { Occupancy } from "./occupancy.js";

export interface AnnealOptions {
  /** How many times each block is offered a move. */
  sweeps: number;
  /** The first temperature, in tiles of wire. */
  heat: number;
}

const LAST_TEMPERATURE = tune("T1", 0.12);
/** One percent of period is worth this many percent of wirelength. */
const TIMING_WEIGHT = tune("A", 2);
const SWEEPS_PER_ANALYSIS = tune("SPA", 4);
const FIRST_SOFTNESS = tune("SF0", 0.02);
const LAST_SOFTNESS = tune("SF1", 0.005);
const LEARNING_RATE = tune("LR", 0.05);
const FIRST_OVERRUN = tune("OV0", 1);
const LAST_OVERRUN = tune("OV1", 10);
/** A move that costs this much more than is allowed is dropped without asking what its partner would save. */
const HOPELESS = tune("HOPE", 2);
const M1 = tune("M1", 5);
const M2 = tune("M2", 8);
const M3 = tune("M3", 10);
const TRIES = tune("TRIES", 1);

/** −ln u for 1024 evenly spaced u: a move is taken if it costs less than the temperature times one of these. */
const ALLOWANCES = Float32Array.from({ length: 1024 }, (_, index) => -Math.log((index + 0.5) / 1024));

function between(first: number, last: number, progress: number): number {
  return first * (last / first) ** progress;
}

class Annealer {
  readonly boxes: NetBoxes;
  readonly links: LinkCosts;
  private readonly occupancy: Occupancy;
  private temperature: number = 0.5;
  accepted: number = 0;
  refused: number = 0;

  constructor(
    private readonly problem: Problem,
    private readonly sites: Sites,
  ) {
    this.boxes = new NetBoxes(problem.blocks, sites.xs, sites.ys);
    this.links = new LinkCosts(problem, sites.xs, sites.ys);
    this.occupancy = new Occupancy(problem, sites);
  }

  sweep(temperature: number): void {
    const { elementCount, count } = this.problem.blocks;
    this.temperature = temperature;
    for (let element = 0; element < elementCount; element++) this.proposeForElement(element);
    for (let pad = elementCount; pad < count; pad++) this.proposeForPad(pad);
  }

  /** A block on one of this block's nets, chosen by 24 random bits; the block itself if it has no net. */
  private pickNetNeighbour(block: number, bits: number): number {
    const { blockNets, netBlocks } = this.problem.blocks;
    const first = blockNets.starts[block];
    const nets = blockNets.starts[block + 1] - first;
    if (nets === 0) return block;
    const net = blockNets.items[first + ((Math.imul(bits & 0xfff, nets) >>> 12) | 0)];
    const start = netBlocks.starts[net];
    return netBlocks.items[start + (Math.imul((bits >> 12) & 0xfff, netBlocks.starts[net + 1] - start) >>> 12)];
  }

  private proposeForElement(element: number): void {
    const { floor, random } = this.problem;
    const { xs, ys } = this.sites;
    const bits = random.bits();
    const kind = bits >>> 28;
    let x = xs[element];
    let y = ys[element];
    if (kind < M3) {
      let other = kind >= M1 ? this.links.pickNeighbour(element, bits & 0xffff) : NONE;
      if (other === NONE) other = this.pickNetNeighbour(element, bits);
      // Sharing a row or a column with a neighbour saves a wire even from afar.
      if (kind < M2 || bits & (1 << 24)) x = xs[other];
      if (kind < M2 || !(bits & (1 << 24))) y = ys[other];
    }
    if (x === xs[element] && y === ys[element]) {
      const step = bits & (1 << 25) ? 1 : -1;
      if (bits & (1 << 26)) x += step;
      else y += step;
      if ((bits & (3 << 22)) === 0) {
        if (bits & (1 << 26)) y += bits & (1 << 27) ? 1 : -1;
        else x += bits & (1 << 27) ? 1 : -1;
      }
    }
    x = x < 1 ? 1 : x > floor.columns ? floor.columns : x;
    y = y < 1 ? 1 : y > floor.rows ? floor.rows : y;
    if (x !== xs[element] || y !== ys[element]) this.tryElement(element, x, y);
  }

  private tryElement(element: number, x: number, y: number): void {
    const { boxes, links, occupancy } = this;
    const { arch, random } = this.problem;
    const fromX = this.sites.xs[element];
    const fromY = this.sites.ys[element];
    const bits = random.bits();
    const allowance = this.temperature * ALLOWANCES[bits & 1023];
    const wireCost = boxes.costOfMove(element, x, y);
    const ownCost = wireCost + links.costOfMove(element, x, y, NONE);
    if (ownCost > allowance + HOPELESS) return;
    const cluster = occupancy.clusterAt(x, y);
    let seat = Math.imul(bits >>> 16, arch.clusterElements) >>> 16;
    for (let tries = ownCost < allowance ? TRIES : 1; tries > 0; tries--) {
      seat = seat + 1 === arch.clusterElements ? 0 : seat + 1;
      const partner = occupancy.elementIn(cluster, seat);
      let cost = ownCost;
      if (partner !== NONE) {
        cost += boxes.costOfReturn(partner, fromX, fromY);
        if (cost > allowance + HOPELESS) continue;
        cost += links.costOfMove(partner, fromX, fromY, element);
        if (cost >= allowance) continue;
        cost += wireCost + links.costOfMove(element, x, y, partner) - ownCost;
      }
      if (cost >= allowance) continue;
      if (!occupancy.allows(element, cluster, seat)) {
        this.refused++;
        continue;
      }
      this.accepted++;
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
    const reach = 1 << random.below(4);
    const near = floor.nearestOnRing(xs[anchor], ys[anchor]) + random.below(2 * reach + 1) - reach;
    const tile = (near + reach * floor.ringLength) % floor.ringLength;
    const site = tile * arch.padsPerTile + random.below(arch.padsPerTile);
    const x = floor.ringXs[tile];
    const y = floor.ringYs[tile];
    const fromX = xs[pad];
    const fromY = ys[pad];
    if (x === fromX && y === fromY) return;
    const partner = occupancy.padOn(site);
    let cost = boxes.costOfMove(pad, x, y) + links.costOfMove(pad, x, y, partner);
    if (partner !== NONE)
      cost += boxes.costOfReturn(partner, fromX, fromY) + links.costOfMove(partner, fromX, fromY, pad);
    if (cost >= this.temperature * ALLOWANCES[random.bits() & 1023]) return;
    occupancy.tradePad(pad, site);
    boxes.moved(pad, fromX, fromY);
    if (partner !== NONE) boxes.moved(partner, x, y);
  }
}

function copyOf({ xs, ys, slots }: Sites): Sites {
  return { xs: xs.slice(), ys: ys.slice(), slots: slots.slice() };
}

/** The best placement met, by wirelength and period together. It is never worse than `start`. */
export function* anneal(problem: Problem, start: Sites, { sweeps, heat }: AnnealOptions): Steps<Sites> {
  const sites = copyOf(start);
  const annealer = new Annealer(problem, sites);
  const { boxes, links } = annealer;
  const rounds = Math.ceil(sweeps / SWEEPS_PER_ANALYSIS);
  let best = start;
  let bestCost = Infinity;
  links.analyse(1, 0);
  for (let round = 0; round <= rounds; round++) {
    const progress = round / rounds;
    const slacks = links.analyse(between(FIRST_SOFTNESS, LAST_SOFTNESS, progress) * links.period, LEARNING_RATE);
    const wirelength = boxes.wirelength();
    const cost = Math.log(wirelength + 1) + TIMING_WEIGHT * Math.log(links.period + 1);
    if (cost < bestCost) {
      bestCost = cost;
      best = copyOf(sites);
    }
    if (process.env.TRACE && round % Math.floor(rounds / 10) === 0) {
      console.error(
        round,
        wirelength,
        links.period,
        annealer.accepted,
        annealer.refused,
        process.cpuUsage().user / 1e6,
      );
      annealer.accepted = annealer.refused = 0;
    }
    if (round === rounds) break;
    const tilesPerPs = links.period > 0 ? (TIMING_WEIGHT * wirelength) / links.period : 0;
    links.weigh(slacks, tilesPerPs, between(FIRST_OVERRUN, LAST_OVERRUN, progress) / 218);
    const temperature = heat + (LAST_TEMPERATURE - heat) * progress;
    for (let sweep = 0; sweep < SWEEPS_PER_ANALYSIS; sweep++) annealer.sweep(temperature);
    yield progress;
  }
  return best;
}
