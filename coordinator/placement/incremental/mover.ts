import type { Arch } from "../../../shared/device/arch.js";
import type { Placement } from "../../../shared/device/placement.js";
import type { Site } from "../../../shared/device/tile-map.js";
import { type AtomId, NONE, PINS, sinkOf } from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import type { PlacedNetlist, TimingModel } from "../../../shared/timing/timed.js";
import type { Random } from "../../../shared/util/random.js";
import { Costs } from "./costs.js";
import { type Cluster, Tiles } from "./tiles.js";

/** A move that is bad for timing seldom saves more tiles of wire than this. */
const LIKELY_SAVING = 4;

/** Prices and makes the move of one element to another tile, or the swap of two. */
export class Mover {
  readonly netlist: AtomNetlist;
  readonly placement: Placement;
  readonly arch: Arch;
  readonly tiles: Tiles;
  readonly costs: Costs;
  /** The atoms of the move in hand: the first `leaving` go from `from` to `to`, and the rest the other way. */
  private readonly movers: Int32Array = new Int32Array(4);
  private leaving: number = 0;
  private count: number = 0;
  private from!: Cluster;
  private to!: Cluster;

  constructor(
    circuit: PlacedNetlist,
    model: TimingModel,
    readonly random: Random,
  ) {
    this.netlist = circuit.netlist;
    this.placement = circuit.placement;
    this.arch = model.arch;
    this.tiles = new Tiles(this.netlist, this.placement, model.arch);
    this.costs = new Costs(circuit, model);
  }

  /** Takes up the move of an atom's element to `to`, in exchange for the element of `other` if there is one. */
  consider(atom: AtomId, from: Cluster, to: Cluster, other: AtomId = NONE): void {
    this.from = from;
    this.to = to;
    this.count = 0;
    this.include(atom);
    this.leaving = this.count;
    if (other !== NONE) this.include(other);
  }

  /** The change in timing and wirelength cost. If timing alone puts it well over `limit`, wirelength is left out. */
  change(limit: number): number {
    const { costs, movers, count } = this;
    this.position(this.to, this.from);
    let change = costs.timingChange(movers, count, false);
    if (change < limit + LIKELY_SAVING * costs.wirePrice) change += costs.wireChange(movers, count, false);
    this.position(this.from, this.to);
    return change;
  }

  /** The change in the priced excess of both clusters. */
  legalityChange(priceOf: (cluster: Cluster) => number): number {
    const { tiles, from, to, movers, count } = this;
    const arriving = priceOf(to) * (tiles.excessAfter(to, movers, count) - to.excess);
    return arriving + priceOf(from) * (tiles.excessAfter(from, movers, count) - from.excess);
  }

  /** Whether the cluster that the element goes to would be legal. */
  isWelcome(): boolean {
    return this.tiles.excessAfter(this.to, this.movers, this.count) === 0;
  }

  isLegal(): boolean {
    return this.isWelcome() && this.tiles.excessAfter(this.from, this.movers, this.count) === 0;
  }

  commit(): void {
    const { costs, tiles, movers, count } = this;
    this.position(this.to, this.from);
    costs.timingChange(movers, count, true);
    costs.wireChange(movers, count, true);
    tiles.exchange(this.from, movers, count);
    tiles.exchange(this.to, movers, count);
  }

  /** The cluster at a position, or the nearest one if that is outside the logic. */
  clusterNear(x: number, y: number): Cluster {
    const { width, height } = this.placement.grid;
    const { map } = this.tiles;
    const [column, row] = [Math.max(1, Math.min(width - 2, x)), Math.max(1, Math.min(height - 2, y))];
    if (map.isCluster(column, row)) return this.tiles.at(column, row);
    // Either side of a column of hard tiles is as likely.
    const site = map.nearestCluster(column + 0.2 * this.random.below(2) - 0.1, row) as Site;
    return this.tiles.at(site.x, site.y);
  }

  /** A random cluster at most `radius` tiles from a position along each axis. */
  clusterAround(x: number, y: number, radius: number): Cluster {
    const { random } = this;
    return this.clusterNear(x + random.below(2 * radius + 1) - radius, y + random.below(2 * radius + 1) - radius);
  }

  /** A random atom connected to this one, the likelier the more critical the connection is. */
  criticalNeighbour(atom: AtomId): AtomId {
    const { faninCounts, fanins, firstFanouts, nextFanouts } = this.netlist;
    const { weights, pulls } = this.costs;
    let left = this.random.fraction() * pulls[atom];
    for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++) {
      left -= weights[at];
      if (left < 0) return fanins[at];
    }
    for (let at = firstFanouts[atom]; at !== NONE; at = nextFanouts[at]) {
      left -= weights[at];
      if (left < 0) return sinkOf(at);
    }
    return atom;
  }

  private include(atom: AtomId): void {
    this.movers[this.count++] = atom;
    const mate = this.tiles.mateOf(atom);
    if (mate !== NONE) this.movers[this.count++] = mate;
  }

  private position(first: Cluster, second: Cluster): void {
    const { xs, ys } = this.placement;
    for (let index = 0; index < this.count; index++) {
      const { x, y } = index < this.leaving ? first : second;
      xs[this.movers[index]] = x;
      ys[this.movers[index]] = y;
    }
  }
}
