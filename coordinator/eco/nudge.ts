/** Shortens the worst paths by a few chosen moves. Tightening would gain more, but it moves all that is near critical. */

import { type AtomId, NONE } from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import type { Mover } from "../placement/incremental/mover.js";
import type { Cluster } from "../placement/incremental/tiles.js";

/** The most critical atoms that are looked at between two analyses, and how many of them may move. */
const ATOMS_TRIED = 16;
const MOVES = 3;
const TILES_TRIED = 8;
const PARTNERS_TRIED = 3;
/** Moving an atom with more sinks takes long to price, and seldom pays. */
const MAX_FANOUTS = 64;

interface Move {
  atom: AtomId;
  to: Cluster;
  partner: AtomId;
  change: number;
}

function isMovable(netlist: AtomNetlist, atom: AtomId): boolean {
  return netlist.isLogic(atom) && !netlist.isChained(atom) && netlist.fanoutCounts[atom] <= MAX_FANOUTS;
}

function bestMove(mover: Mover, atom: AtomId): Move | undefined {
  const { placement, costs, tiles, netlist } = mover;
  const from = tiles.of(atom);
  let best: Move | undefined;
  const weigh = (to: Cluster, partner: AtomId): boolean => {
    mover.consider(atom, from, to, partner);
    const change = mover.change(0);
    if (change >= (best?.change ?? 0)) return true;
    if (!mover.isLegal()) return false;
    best = { atom, to, partner, change };
    return true;
  };
  for (let turn = 0; turn < TILES_TRIED; turn++) {
    const centre = mover.criticalNeighbour(atom);
    const to = mover.clusterAround(placement.xs[centre], placement.ys[centre], turn >> 2);
    if (to === from || weigh(to, NONE)) continue;
    const partners = to.atoms.filter((other) => isMovable(netlist, other));
    partners.sort((a, b) => costs.pulls[a] - costs.pulls[b]);
    for (const partner of partners.slice(0, PARTNERS_TRIED)) weigh(to, partner);
  }
  return best;
}

/** Makes a few legal moves in a placement that has just been analysed, and analyses it again. */
export function nudge(mover: Mover): void {
  const { netlist, costs, tiles } = mover;
  const atoms: AtomId[] = [];
  for (let atom = 0; atom < netlist.size; atom++) {
    if (costs.pulls[atom] > 0 && isMovable(netlist, atom)) atoms.push(atom);
  }
  atoms.sort((a, b) => costs.pulls[b] - costs.pulls[a]);
  const moves = atoms.slice(0, ATOMS_TRIED).flatMap((atom) => bestMove(mover, atom) ?? []);
  for (const { atom, to, partner } of moves.sort((a, b) => a.change - b.change).slice(0, MOVES)) {
    // An earlier move may have overtaken this one.
    if (tiles.of(atom) === to || (partner !== NONE && tiles.of(partner) !== to)) continue;
    mover.consider(atom, tiles.of(atom), to, partner);
    if (mover.change(0) < 0 && mover.isLegal()) mover.commit();
  }
  costs.analyse();
}
