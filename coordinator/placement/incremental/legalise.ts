/**
 * Incremental placement (Singh and Brown, ICCAD 2002): moves elements out of illegal clusters, at the least cost in
 * legality, damped timing and wirelength. A cluster that stays illegal grows dearer, which fills the basin that the
 * search is in and shifts the violation towards free space. Departures from the paper:
 * - Each step takes the best of several proposals, not the first that gains.
 * - A cluster has one price for all its limits.
 * - Timing weights are critical flows, not criticalities, and wirelength is plain half-perimeter.
 */
import { type AtomId, NONE, PINS, sinkOf } from "../../../shared/netlist/atoms/atom.js";
import type { Mover } from "./mover.js";
import type { Cluster } from "./tiles.js";

/** Enough to try most elements of a cluster in a few ways. */
const PROPOSALS = 32;
/** What a unit of excess costs at first, in tiles of wire: low, so that the cheap ways out are taken first. */
const EXCESS_PRICE = 2;
/** The paper's γ, as a factor: the price of a cluster that stays illegal for one pass grows by this. */
const BASIN_FILL = 1.3;
/** Damping holds only while slacks are fresh. */
const PASSES_PER_ANALYSIS = 2;
/** By then prices have risen by many orders of magnitude, and the design does not fit. */
const MAX_PASSES = 150;
/** Excess costs this much more for each tile between it and free space, which biases every move that way. */
const SLOPE = 2;
/** How far down a net's sinks a random one is drawn from. */
const FANOUTS_DRAWN = 16;
/** As many as a tile has neighbours. */
const TRIES_PER_RADIUS = 8;

type Move = (mover: Mover, atom: AtomId, from: Cluster) => Cluster;

const MOVES: Move[] = [
  (mover, atom) => beside(mover, randomFanin(mover, atom)),
  (mover, atom) => beside(mover, randomFanout(mover, atom)),
  (mover, atom) => beside(mover, randomFanout(mover, randomFanin(mover, atom))),
  toNeighbour,
  toSpace,
  alongCriticalVector,
];

/** Where a tile's registers share their controls, free space is often of no use to a register. */
const SHARED_CONTROL_MOVES: Move[] = [...MOVES, toNearestFit];

/** Where inputs run out before elements do, excess can wander among clusters that only seem to have room. */
const PASSES_OF_WANDERING = 30;

function movesFor({ arch }: Mover, pass: number): Move[] {
  if (arch.usableInputs !== undefined && pass > PASSES_OF_WANDERING) return [toNearestFit];
  return arch.registerControls ? SHARED_CONTROL_MOVES : MOVES;
}

/** Returns whether the placement is now legal. */
export function legalise(mover: Mover): boolean {
  let illegal = mover.tiles.illegal();
  for (let pass = 1; illegal.length > 0 && pass <= MAX_PASSES; pass++) {
    mover.tiles.findSpace();
    const moves = movesFor(mover, pass);
    const touched = new Set(illegal);
    for (const cluster of illegal) {
      for (let left = cluster.excess; left > 0 && cluster.excess > 0; left--)
        touched.add(relieve(mover, cluster, moves));
    }
    illegal = [...touched].filter((cluster) => cluster.excess > 0);
    for (const cluster of illegal) cluster.price *= BASIN_FILL;
    if (pass % PASSES_PER_ANALYSIS === 0) mover.costs.analyse();
  }
  return illegal.length === 0;
}

function priceOf({ price, distance }: Cluster): number {
  return EXCESS_PRICE * price + SLOPE * distance;
}

/** Makes the best of some random moves out of a cluster, if it lowers the cost. Returns where the element ends up. */
function relieve(mover: Mover, from: Cluster, moves: Move[]): Cluster {
  const { random, costs } = mover;

  let lowest = 0;
  let bestAtom = NONE;
  let bestTarget = from;
  const atoms = from.atoms.filter((atom) => !mover.netlist.isChained(atom));
  for (let proposal = 0; proposal < PROPOSALS && atoms.length > 0; proposal++) {
    const atom = atoms[random.below(atoms.length)];

    const to = moves[random.below(moves.length)](mover, atom, from);
    if (to === from) continue;
    mover.consider(atom, from, to);
    const legality = costs.wirePrice * mover.legalityChange(priceOf);
    if (legality > 0) continue;
    const change = legality + mover.change(lowest - legality);
    if (change >= lowest) continue;
    lowest = change;
    bestAtom = atom;
    bestTarget = to;
  }
  if (bestAtom !== NONE) {
    mover.consider(bestAtom, from, bestTarget);
    mover.commit();
  }
  return bestTarget;
}

function beside(mover: Mover, atom: AtomId): Cluster {
  return mover.clusterNear(mover.placement.xs[atom], mover.placement.ys[atom]);
}

function randomFanin({ netlist, random }: Mover, atom: AtomId): AtomId {
  return netlist.faninCounts[atom] > 0 ? netlist.fanin(atom, random.below(netlist.faninCounts[atom])) : atom;
}

function randomFanout({ netlist, random }: Mover, atom: AtomId): AtomId {
  let at = netlist.firstFanouts[atom];
  for (let skip = random.below(Math.min(FANOUTS_DRAWN, netlist.fanoutCounts[atom])); skip > 0; skip--) {
    at = netlist.nextFanouts[at];
  }
  return at === NONE ? atom : sinkOf(at);
}

function toNeighbour({ tiles, random }: Mover, _: AtomId, from: Cluster): Cluster {
  const neighbours = tiles.neighboursOf(from);
  return neighbours[random.below(neighbours.length)] ?? from;
}

/** To the nearest free space, or part of the way there. */
function toSpace(mover: Mover, _: AtomId, { x, y, space }: Cluster): Cluster {
  const { random } = mover;
  if (!space?.hasRoom) return mover.clusterAround(x, y, mover.arch.wireLength);
  const share = Math.min(1, 2 * random.fraction());
  return mover.clusterNear(x + Math.round(share * (space.x - x)), y + Math.round(share * (space.y - y)));
}

/** To a cluster that would be legal with the element in it, found by random tries that reach ever further. */
function toNearestFit(mover: Mover, atom: AtomId, from: Cluster): Cluster {
  for (let attempt = 0; attempt < TRIES_PER_RADIUS * mover.placement.grid.width; attempt++) {
    const to = mover.clusterAround(from.x, from.y, 1 + Math.floor(attempt / TRIES_PER_RADIUS));
    if (to === from || !to.hasRoom) continue;
    mover.consider(atom, from, to);
    if (mover.isWelcome()) return to;
  }
  return from;
}

/** A random way along the sum of an atom's connections, each weighted by how critical it is. */
function alongCriticalVector(mover: Mover, atom: AtomId, from: Cluster): Cluster {
  const { netlist, placement, costs } = mover;
  if (costs.pulls[atom] === 0) return toSpace(mover, atom, from);
  let dx = 0;
  let dy = 0;
  const pull = (at: number, other: AtomId): void => {
    dx += costs.weights[at] * (placement.xs[other] - from.x);
    dy += costs.weights[at] * (placement.ys[other] - from.y);
  };
  for (let pin = 0; pin < netlist.faninCounts[atom]; pin++) pull(PINS * atom + pin, netlist.fanin(atom, pin));
  for (let at = netlist.firstFanouts[atom]; at !== NONE; at = netlist.nextFanouts[at]) pull(at, sinkOf(at));
  const share = (2 * mover.random.fraction()) / costs.pulls[atom];
  return mover.clusterNear(from.x + Math.round(share * dx), from.y + Math.round(share * dy));
}
