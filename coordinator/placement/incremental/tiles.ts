import type { Arch } from "../../../shared/device/arch.js";
import type { Placement } from "../../../shared/device/placement.js";
import { TileMap } from "../../../shared/device/tile-map.js";
import { type AtomId, NONE, sinkOf } from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import { clusterRules } from "../pack/cluster-rules.js";
import type { ClusterRules } from "../pack/legality.js";

export interface Cluster {
  readonly x: number;
  readonly y: number;
  atoms: AtomId[];
  /** Whether it could take no element at all. */
  isFull: boolean;
  /** How far it is from legal; 0 if it is. */
  excess: number;
  /** What each unit of excess costs here. Basin filling raises it. */
  price: number;
  /** Whether it could take a typical element. */
  hasRoom: boolean;
  /** The nearest cluster that had room when `findSpace` last ran, and how many tiles away that is. */
  space?: Cluster;
  distance: number;
  neighbours?: Cluster[];
}

const DIRECTIONS = [
  [-1, 0],
  [1, 0],
  [0, -1],
  [0, 1],
];

/** Which atoms are on each logic tile, legal or not. Tiles that were never used take no memory. */
export class Tiles {
  private readonly clusters: Map<number, Cluster> = new Map();
  readonly map: TileMap;
  private readonly rules: ClusterRules;
  private readonly trial: AtomId[] = [];
  /** By LUT or register: the other half of its element when both are on one tile, else NONE. */
  private readonly mates: Int32Array;

  constructor(
    netlist: AtomNetlist,
    private readonly placement: Placement,
    private readonly arch: Arch,
  ) {
    this.map = new TileMap(arch, placement.grid);
    this.rules = clusterRules(netlist, arch);
    this.mates = new Int32Array(netlist.size).fill(NONE);
    for (let atom = 0; atom < netlist.size; atom++) {
      if (!netlist.isInCluster(atom)) continue;
      this.of(atom).atoms.push(atom);
      const lut = netlist.pairedDriver(atom);
      if (lut === NONE || netlist.isChained(lut)) continue;
      this.mates[atom] = lut;
      this.mates[lut] = sinkOf(netlist.firstFanouts[lut]);
    }
    for (const cluster of this.clusters.values()) this.measure(cluster);
  }

  at(x: number, y: number): Cluster {
    const tile = y * this.placement.grid.width + x;
    let cluster = this.clusters.get(tile);
    if (!cluster) {
      cluster = { x, y, atoms: [], isFull: false, excess: 0, price: 1, hasRoom: true, distance: 0 };
      this.clusters.set(tile, cluster);
    }
    return cluster;
  }

  of(atom: AtomId): Cluster {
    return this.at(this.placement.xs[atom], this.placement.ys[atom]);
  }

  illegal(): Cluster[] {
    return [...this.clusters.values()].filter((cluster) => cluster.excess > 0);
  }

  /** Points each cluster at the nearest free space, by a breadth-first search from all of it. */
  findSpace(): void {
    for (const cluster of [...this.clusters.values()]) if (!cluster.hasRoom) this.neighboursOf(cluster);
    const queue: Cluster[] = [];
    for (const cluster of this.clusters.values()) {
      cluster.space = cluster.hasRoom ? cluster : undefined;
      cluster.distance = 0;
    }
    for (const cluster of this.clusters.values()) {
      const space = cluster.hasRoom ? undefined : cluster.neighbours?.find((it) => it.hasRoom);
      if (space) queue.push(Object.assign(cluster, { space, distance: 1 }));
    }
    for (const cluster of queue) {
      for (const next of this.neighboursOf(cluster)) {
        if (next.space) continue;
        next.space = cluster.space;
        next.distance = cluster.distance + 1;
        queue.push(next);
      }
    }
  }

  neighboursOf(cluster: Cluster): Cluster[] {
    const { x, y } = cluster;
    cluster.neighbours ??= DIRECTIONS.flatMap(([dx, dy]) => {
      const next = this.map.nextCluster(x, y, dx, dy);
      return next ? this.at(next.x, next.y) : [];
    });
    return cluster.neighbours;
  }

  /** The atom that shares an element with this one, and so moves with it, or NONE. */
  mateOf(atom: AtomId): AtomId {
    const { xs, ys } = this.placement;
    const mate = this.mates[atom];
    return mate !== NONE && xs[mate] === xs[atom] && ys[mate] === ys[atom] ? mate : NONE;
  }

  /** The excess that a cluster would have if the first `count` of `movers` had each changed sides. */
  excessAfter(cluster: Cluster, movers: Int32Array, count: number): number {
    return this.rules.excess(this.trial, this.gather(cluster, movers, count));
  }

  /** Each mover leaves the cluster if it is in it, and otherwise joins it. */
  exchange(cluster: Cluster, movers: Int32Array, count: number): void {
    cluster.atoms = this.trial.slice(0, this.gather(cluster, movers, count));
    this.measure(cluster);
  }

  private gather({ atoms }: Cluster, movers: Int32Array, count: number): number {
    const { trial } = this;
    let length = atoms.length;
    for (let at = 0; at < length; at++) trial[at] = atoms[at];
    for (let index = 0; index < count; index++) {
      let at = 0;
      while (at < length && trial[at] !== movers[index]) at++;
      if (at < length) trial[at] = trial[--length];
      else trial[length++] = movers[index];
    }
    return length;
  }

  private measure(cluster: Cluster): void {
    cluster.excess = this.rules.excess(cluster.atoms, cluster.atoms.length);
    const { elements, inputs, isFull } = this.rules.usage;
    const { clusterElements, clusterInputs, usableInputs = clusterInputs, lutSize } = this.arch;
    cluster.isFull = isFull;
    cluster.hasRoom = elements < clusterElements && inputs + lutSize / 2 <= usableInputs;
  }
}
