/** The greedy last step of incremental placement: legal moves and swaps that pull the critical elements together. */

import { type AtomId, NONE } from "../../../shared/netlist/atoms/atom.js";
import { IntVector } from "../../../shared/util/int-vector.js";
import type { Mover } from "./mover.js";
import type { Cluster } from "./tiles.js";

/** An atom is worth moving if shortening its connections by one wire would pay for this many tiles of wirelength. */
const LEAST_PULL = 0.5;
/** The most tries that one atom gets between two analyses. */
const MAX_TRIES = 12;
/** Moving an atom with more sinks takes long to price, so it gets fewer tries. */
const COSTLY_FANOUTS = 8;
/** How many partners are tried for a move that gains but finds no room. */
const SWAPS = 4;

/** Starts from a legal placement, just analysed. Leaves the fastest one seen in `rounds` analyses, and returns its period. */
export function tighten(mover: Mover, rounds: number): number {
  const { costs, placement, netlist, random, arch } = mover;
  let best = { period: costs.period, placement: placement.clone() };
  const tries = new IntVector();
  for (let round = 0; round < rounds; round++) {
    tries.clear();
    for (let atom = 0; atom < netlist.size; atom++) {
      const worth = (costs.pulls[atom] * arch.delays.wire) / costs.wirePrice;
      if (worth < LEAST_PULL || !netlist.isLogic(atom) || netlist.isChained(atom)) continue;
      const share = Math.min(1, COSTLY_FANOUTS / netlist.fanoutCounts[atom]);
      for (let count = share * Math.min(MAX_TRIES, Math.sqrt(worth)); count > random.fraction(); count--)
        tries.push(atom);
    }
    for (let count = tries.length; count > 0; count--) tryMove(mover, tries.data[random.below(tries.length)]);
    costs.analyse();
    if (costs.period <= best.period) best = { period: costs.period, placement: placement.clone() };
  }
  placement.xs.set(best.placement.xs);
  placement.ys.set(best.placement.ys);
  return best.period;
}

function tryMove(mover: Mover, atom: AtomId): void {
  const { placement, random, arch } = mover;
  const from = mover.tiles.of(atom);
  const kind = random.below(4);
  const centre = kind === 0 ? atom : mover.criticalNeighbour(atom);
  const radius = kind > 1 ? 0 : 1 + random.below(arch.wireLength);
  // Along one axis: a diagonal connection takes two wires.
  const offset = random.below(2) === 0 ? radius : -radius;
  const isAcross = random.below(2) === 0;
  const to = mover.clusterNear(
    placement.xs[centre] + (isAcross ? offset : 0),
    placement.ys[centre] + (isAcross ? 0 : offset),
  );
  if (to === from) return;
  mover.consider(atom, from, to);
  if (mover.change(0) >= 0) return;
  if (!to.isFull && mover.isLegal()) {
    mover.commit();
    return;
  }
  for (let attempt = 0; attempt < SWAPS && to.atoms.length > 0; attempt++) {
    const other = slackAtom(mover, to);
    if (mover.netlist.fanoutCounts[other] > 4 * COSTLY_FANOUTS || mover.netlist.isChained(other)) continue;
    mover.consider(atom, from, to, other);
    if (mover.change(0) >= 0 || !mover.isLegal()) continue;
    mover.commit();
    return;
  }
}

/** The less critical of two random atoms of a cluster. */
function slackAtom({ random, costs }: Mover, { atoms }: Cluster): AtomId {
  const first = atoms[random.below(atoms.length)] ?? NONE;
  const second = atoms[random.below(atoms.length)];
  return costs.pulls[first] <= costs.pulls[second] ? first : second;
}
