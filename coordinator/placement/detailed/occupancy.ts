import { seatsPerCluster } from "../../../shared/device/arch.js";
import { NONE } from "../../../shared/netlist/atoms/atom.js";
import type { Problem, Sites } from "../problem.js";

/** A floor with more tiles than this for each block is mostly empty, and gets no table by tile. */
const SPARSE = 16;

/** Which elements are on each cluster tile, and which pad is on each pad site. */
export class Occupancy {
  /** The seats of a cluster. */
  readonly capacity: number;
  private readonly stride: number;
  /** By tile, the cluster on it; one of the two is used. */
  private readonly table?: Int32Array;
  private readonly map: Map<number, number> = new Map();
  /** `capacity` seats a cluster, each an element or NONE. */
  private readonly seats: Int32Array;
  /** By cluster: the room that its elements take. */
  private readonly loads: Float64Array;
  private readonly unused: number[];
  /** By block: its index in `seats`, or for a pad in `padSeats`. */
  private readonly seatOf: Int32Array;
  private readonly padSeats: Int32Array;
  private readonly atoms: Int32Array;

  constructor(
    private readonly problem: Problem,
    private readonly sites: Sites,
  ) {
    const { arch, blocks, floor, pads } = problem;
    const clusters = Math.min(floor.tiles, blocks.elementCount) + 1;
    this.capacity = seatsPerCluster(arch);
    this.stride = floor.columns + 1;
    if (floor.tiles <= SPARSE * blocks.count) this.table = new Int32Array(this.stride * (floor.rows + 1)).fill(NONE);
    this.seats = new Int32Array(this.capacity * clusters).fill(NONE);
    this.loads = new Float64Array(clusters);
    this.unused = Array.from({ length: clusters }, (_, index) => clusters - 1 - index);
    this.seatOf = new Int32Array(blocks.count);
    this.padSeats = new Int32Array(floor.ringLength * arch.padsPerTile).fill(NONE);
    this.atoms = new Int32Array((this.capacity + 1) * blocks.largestElement());
    const { xs, ys, slots } = sites;
    for (let element = 0; element < blocks.elementCount; element++) {
      const cluster = this.clusterAt(xs[element], ys[element]);
      const first = this.capacity * (cluster === NONE ? this.open(xs[element], ys[element]) : cluster);
      this.seat(element, this.seats.indexOf(NONE, first));
    }
    for (let pad = blocks.firstPad; pad < blocks.count; pad++) {
      if (pads?.pinned.has(pad)) continue;
      this.seatOf[pad] = floor.nearestOnRing(xs[pad], ys[pad]) * arch.padsPerTile + slots[pad];
      this.padSeats[this.seatOf[pad]] = pad;
    }
  }

  clusterAt(x: number, y: number): number {
    const tile = y * this.stride + x;
    return this.table ? this.table[tile] : (this.map.get(tile) ?? NONE);
  }

  elementIn(cluster: number, seat: number): number {
    return cluster === NONE ? NONE : this.seats[this.capacity * cluster + seat];
  }

  /** Whether both clusters would be legal if the element traded places with whatever is in that seat. */
  allows(element: number, cluster: number, seat: number): boolean {
    const partner = this.elementIn(cluster, seat);
    return (
      (cluster === NONE || this.fits(this.capacity * cluster + seat, element)) &&
      // Even a cluster that only loses an element may need one more input.
      this.fits(this.seatOf[element], partner)
    );
  }

  /** Trades the element with whatever is in that seat of the tile (x, y). */
  trade(element: number, x: number, y: number, seat: number): void {
    const { xs, ys } = this.sites;
    const there = this.clusterAt(x, y);
    const partner = this.elementIn(there, seat);
    const from = this.seatOf[element];
    this.unseat(element);
    if (partner !== NONE) {
      this.unseat(partner);
      this.seat(partner, from);
      xs[partner] = xs[element];
      ys[partner] = ys[element];
    } else if (this.loads[Math.floor(from / this.capacity)] < 0.25) {
      this.setCluster(xs[element], ys[element], NONE);
      this.unused.push(Math.floor(from / this.capacity));
    }
    this.seat(element, this.capacity * (there === NONE ? this.open(x, y) : there) + seat);
    xs[element] = x;
    ys[element] = y;
  }

  /** Moves the clusters of some tiles, each from its x and y to another of those tiles. The caller moves their elements. */
  shiftClusters(shifts: [x: number, y: number, toX: number, toY: number][]): void {
    const clusters = shifts.map(([x, y]) => this.clusterAt(x, y));
    for (const [index, [, , x, y]] of shifts.entries()) this.setCluster(x, y, clusters[index]);
  }

  private roomFor(element: number): number {
    return element === NONE ? 0 : this.problem.blocks.roomFor(element, this.problem.sizes[element]);
  }

  padOn(site: number): number {
    return this.padSeats[site];
  }

  /** Trades the pad with whatever is on that site. */
  tradePad(pad: number, site: number): void {
    const partner = this.padSeats[site];
    const from = this.seatOf[pad];
    this.padSeats[from] = NONE;
    if (partner !== NONE) this.seatPad(partner, from);
    this.seatPad(pad, site);
  }

  private seatPad(pad: number, site: number): void {
    const { arch, floor } = this.problem;
    const tile = Math.floor(site / arch.padsPerTile);
    this.padSeats[site] = pad;
    this.seatOf[pad] = site;
    this.sites.xs[pad] = floor.ringXs[tile];
    this.sites.ys[pad] = floor.ringYs[tile];
    this.sites.slots[pad] = site % arch.padsPerTile;
  }

  /** Whether the cluster of this seat would be legal with `newcomer`, which may be NONE, in it. */
  private fits(seat: number, newcomer: number): boolean {
    const { arch, blocks, rules } = this.problem;
    const { seats, capacity } = this;
    const first = seat - (seat % capacity);
    const gain = this.roomFor(newcomer) - this.roomFor(seats[seat]);
    if (gain > 0 && this.loads[first / capacity] + gain > arch.clusterElements) return false;
    let count = 0;
    for (let at = first; at < first + capacity; at++) {
      const element = at === seat ? newcomer : seats[at];
      if (element !== NONE) count = blocks.appendAtoms(element, this.atoms, count);
    }
    return rules.excess(this.atoms, count) === 0;
  }

  private seat(element: number, seat: number): void {
    this.seats[seat] = element;
    this.seatOf[element] = seat;
    this.loads[Math.floor(seat / this.capacity)] += this.roomFor(element);
  }

  private unseat(element: number): void {
    this.seats[this.seatOf[element]] = NONE;
    this.loads[Math.floor(this.seatOf[element] / this.capacity)] -= this.roomFor(element);
  }

  private open(x: number, y: number): number {
    const cluster = this.unused.pop() as number;
    this.setCluster(x, y, cluster);
    return cluster;
  }

  private setCluster(x: number, y: number, cluster: number): void {
    const tile = y * this.stride + x;
    if (this.table) this.table[tile] = cluster;
    else if (cluster === NONE) this.map.delete(tile);
    else this.map.set(tile, cluster);
  }
}
