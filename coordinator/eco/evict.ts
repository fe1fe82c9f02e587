/** Relieves overfull clusters by single moves straight into free space. Shifting a chain of elements would move more. */
import { type AtomId, NONE } from "../../shared/netlist/atoms/atom.js";
import type { Mover } from "../placement/incremental/mover.js";
import type { Cluster } from "../placement/incremental/tiles.js";

/** How many of the nearest clusters with room are weighed, and how many clusters are searched for them. */
const TARGETS = 12;
const SEARCHED = 200;
/** Timing is analysed again after this many moves, so that several do not spend one path's slack. */
const MOVES_PER_ANALYSIS = 16;

function targetsNear({ tiles }: Mover, from: Cluster): Cluster[] {
  const seen = new Set([from]);
  const targets: Cluster[] = [];
  for (const cluster of seen) {
    if (targets.length === TARGETS || seen.size > SEARCHED) break;
    if (cluster.hasRoom && cluster.excess === 0) targets.push(cluster);
    for (const neighbour of tiles.neighboursOf(cluster)) seen.add(neighbour);
  }
  return targets;
}

function evictOne(mover: Mover, from: Cluster): boolean {
  let best: { atom: AtomId; to: Cluster; change: number } = { atom: NONE, to: from, change: Infinity };
  const targets = targetsNear(mover, from);
  for (const atom of from.atoms.filter((it) => !mover.netlist.isChained(it))) {
    for (const to of targets) {
      mover.consider(atom, from, to);
      if (mover.legalityChange((cluster) => (cluster === from ? 1 : from.excess + 1)) >= 0) continue;
      const change = mover.change(best.change);
      if (change < best.change) best = { atom, to, change };
    }
  }
  if (best.atom === NONE) return false;
  mover.consider(best.atom, from, best.to);
  mover.commit();
  return true;
}

/** Some clusters may stay illegal. */
export function evict(mover: Mover): void {
  let moves = 0;
  for (const cluster of mover.tiles.illegal()) {
    while (cluster.excess > 0 && evictOne(mover, cluster))
      if (++moves % MOVES_PER_ANALYSIS === 0) mover.costs.analyse();
  }
}
