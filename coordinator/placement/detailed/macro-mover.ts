/** The anneal's moves of carry chains and hard blocks. */
import { NONE } from "../../../shared/netlist/atoms/atom.js";
import { IntVector } from "../../../shared/util/int-vector.js";
import { HardSeats, type HardSite } from "../macros/hard-seats.js";
import type { Problem, Sites } from "../problem.js";
import type { LinkCosts } from "./link-costs.js";
import type { NetBoxes } from "./net-boxes.js";
import type { Occupancy } from "./occupancy.js";

/** A chain moves up to this many tiles along each axis. */
const REACH = 2;
/** A chain's move costs as much to price as those of all the elements on its tiles, so each is offered one this seldom. */
const PASSES_PER_CHAIN_MOVE = 3;
/** A hard block moves to one of this many sites round its own. */
const NEAR_SITES = 10;

interface AnnealState {
  sites: Sites;
  boxes: NetBoxes;
  links: LinkCosts;
  occupancy: Occupancy;
}

/** A tile's contents go from (x, y) to (toX, toY). */
type Shift = [x: number, y: number, toX: number, toY: number];

export class MacroMover {
  private readonly seats: HardSeats;
  private readonly nearSites: Map<HardSite, HardSite[]> = new Map();
  /** By element: 1 if its chain goes on to the next tile. */
  private readonly goesOn: Uint8Array;
  private readonly moved: IntVector = new IntVector();
  private readonly places: IntVector = new IntVector();
  private passes: number = 0;

  constructor(
    private readonly problem: Problem,
    private readonly state: AnnealState,
  ) {
    const { arch, blocks, floor } = problem;
    const { xs, ys } = state.sites;
    const { hardBlocks } = blocks.netlist.boundary;
    this.seats = new HardSeats(arch, floor.hardSites, hardBlocks);
    for (const index of hardBlocks.keys()) {
      this.seats.seatNear(index, { x: xs[blocks.elementCount + index], y: ys[blocks.elementCount + index] });
    }
    this.goesOn = new Uint8Array(blocks.elementCount);
    for (const { tiles } of blocks.macros) for (const block of tiles.slice(0, -1).flat()) this.goesOn[block] = 1;
  }

  pass(temperature: number): void {
    const { random, blocks } = this.problem;
    const allowance = (): number => -temperature * Math.log(1 - random.fraction());
    for (let index = 0; index < this.seats.siteOf.length; index++) this.tryHardBlock(index, allowance());
    for (
      let index = this.passes++ % PASSES_PER_CHAIN_MOVE;
      index < blocks.macros.length;
      index += PASSES_PER_CHAIN_MOVE
    ) {
      const shifts = this.shiftsFor(blocks.macros[index].tiles[0][0]);
      if (shifts.length > 0) this.tryShifts(shifts, allowance());
    }
  }

  private tryHardBlock(index: number, allowance: number): void {
    const { seats, nearSites } = this;
    const { random, blocks } = this.problem;
    const { boxes, links } = this.state;
    const from = seats.siteOf[index];
    if (!nearSites.has(from)) nearSites.set(from, seats.nearest(index, from, NEAR_SITES + 1).slice(1));
    const near = nearSites.get(from) as HardSite[];
    const to = near[random.below(near.length)];
    if (!to) return;
    const other = seats.takes(to, index, NONE) ? NONE : to.blocks[random.below(to.blocks.length)];
    if (other !== NONE && !(seats.takes(to, index, other) && seats.takes(from, other, index))) return;
    const [block, partner] = [blocks.elementCount + index, other === NONE ? NONE : blocks.elementCount + other];
    let cost = boxes.costOfMove(block, to.x, to.y) + links.costOfMove(block, to.x, to.y, partner);
    if (other !== NONE)
      cost += boxes.costOfReturn(partner, from.x, from.y) + links.costOfMove(partner, from.x, from.y, block);
    if (cost >= allowance) return;
    this.moveHardBlock(index, to);
    if (other !== NONE) this.moveHardBlock(other, from);
  }

  private moveHardBlock(index: number, to: HardSite): void {
    const { sites, boxes } = this.state;
    const block = this.problem.blocks.elementCount + index;
    const from = this.seats.siteOf[index];
    this.seats.move(index, to);
    [sites.xs[block], sites.ys[block]] = [to.x, to.y];
    boxes.moved(block, from.x, from.y);
  }

  /** Whether a chain runs from this tile to the next. */
  private isLinked(x: number, y: number): boolean {
    const { occupancy } = this.state;
    const cluster = this.problem.floor.isCluster(x, y) ? occupancy.clusterAt(x, y) : NONE;
    for (let seat = 0; cluster !== NONE && seat < occupancy.capacity; seat++) {
      if (this.goesOn[occupancy.elementIn(cluster, seat)]) return true;
    }
    return false;
  }

  /**
   * Whole clusters change places, which keeps each legal: a strip with the chain in it, and one as tall nearby. Neither
   * may cut a chain. In one column, the chain's strip passes the tiles next to it.
   */
  private shiftsFor(block: number): Shift[] {
    const { random, floor, blocks } = this.problem;
    const step = blocks.macroStep;
    const [x, first] = [this.state.sites.xs[block], this.state.sites.ys[block]];
    const [dx, dy] = [random.below(2 * REACH + 1) - REACH, random.below(2 * REACH + 1) - REACH];
    // Both count tiles along the chain's own direction, from its first.
    let [start, end] = [0, 1];
    const row = (along: number): number => first + along * step;
    const startsRun = (column: number, along: number): boolean => !this.isLinked(column, row(along - 1));
    while (!startsRun(x, end)) end++;
    const shifts: Shift[] = [];
    const shift = (column: number, from: number, to: number, across: number, along: number): void => {
      for (let at = from; at < to; at++) shifts.push([column, row(at), column + across, row(at + along)]);
    };
    if (dx !== 0) {
      const isCut = (along: number): boolean => !startsRun(x, along) || !startsRun(x + dx, along + dy);
      for (let spare = REACH; isCut(start); start--) if (spare-- === 0) return [];
      for (let spare = REACH; isCut(end); end++) if (spare-- === 0) return [];
      shift(x, start, end, dx, dy);
      shift(x + dx, start + dy, end + dy, -dx, -dy);
    } else if (dy !== 0 && startsRun(x, 0)) {
      let far = dy > 0 ? end + dy : dy;
      while (!startsRun(x, far)) far += Math.sign(dy);
      shift(x, 0, end, 0, dy > 0 ? far - end : far);
      shift(x, Math.min(far, end), Math.max(far, 0), 0, dy > 0 ? -end : end);
    }
    return shifts.every(([column, y]) => floor.isCluster(column, y)) ? shifts : [];
  }

  private tryShifts(shifts: Shift[], allowance: number): void {
    const { moved, places } = this;
    const { occupancy, boxes, links } = this.state;
    moved.clear();
    places.clear();
    for (const [x, y, toX, toY] of shifts) {
      const cluster = occupancy.clusterAt(x, y);
      for (let seat = 0; cluster !== NONE && seat < occupancy.capacity; seat++) {
        if (occupancy.elementIn(cluster, seat) === NONE) continue;
        moved.push(occupancy.elementIn(cluster, seat));
        places.push(toX);
        places.push(toY);
      }
    }
    const blocks = moved.view();
    const before = links.costAround(blocks);
    this.swapPlaces();
    const cost = links.costAround(blocks) - before + boxes.costOfShift(blocks, places.data);
    if (cost >= allowance) {
      this.swapPlaces();
      return;
    }
    boxes.shifted(blocks, places.data);
    occupancy.shiftClusters(shifts);
  }

  private swapPlaces(): void {
    const { xs, ys } = this.state.sites;
    const places = this.places.data;
    for (let index = 0; index < this.moved.length; index++) {
      const block = this.moved.data[index];
      const x = xs[block];
      const y = ys[block];
      xs[block] = places[2 * index];
      ys[block] = places[2 * index + 1];
      places[2 * index] = x;
      places[2 * index + 1] = y;
    }
  }
}
