/** Makes a patched placement legal, then wins back the period that the patch cost, moving no more than that takes. */

import { removeDeadLogic } from "../../shared/netlist/atoms/traverse.js";
import type { TimingModel } from "../../shared/timing/timed.js";
import { Random } from "../../shared/util/random.js";
import { areaOf } from "../physical/area.js";
import type { Circuit, SavedCircuit } from "../physical/circuit.js";
import type { PhysicalPass } from "../physical/pass-names.js";
import { Decomposer } from "../physical/restructure/decompose.js";
import { restructure } from "../physical/restructure/restructure.js";
import { Expander } from "../physical/restructure/shannon.js";
import { retime } from "../physical/retime/retime.js";
import { legalise } from "../placement/incremental/legalise.js";
import { Mover } from "../placement/incremental/mover.js";
import type { Steps } from "../steps.js";
import { evict } from "./evict.js";
import { nudge } from "./nudge.js";
import { noRoom } from "./seat.js";

/** A period this near to the old one is left alone. */
const TOLERANCE = 0.015;
/** What moving the whole placement would have to gain, as a share of the period, to be worth it. */
const MOVEMENT_PRICE = 0.6;
const ROUNDS = 4;
/** Nudges in a row that may gain nothing. */
const PATIENCE = 8;
/** The most LUTs that one pass of restructuring adds, and the share of the area that all changes together may add. */
const QUOTA = 4;
const GROWTH = 0.02;
const LEAST_GROWTH = 16;

export interface SettleOptions {
  model: TimingModel;
  passes: readonly PhysicalPass[];
  seed: number;
  /** The old build's. */
  period: number;
}

interface Settled {
  saved: SavedCircuit;
  period: number;
  cost: number;
}

/** Leaves the circuit legal. */
export function* settle(circuit: Circuit, { model, passes, seed, period: goal }: SettleOptions): Steps<void> {
  const random = new Random(seed);
  const { netlist } = circuit;
  const [start, firstSize] = [circuit.save(), netlist.size];
  const { luts, elements } = areaOf(netlist);
  const costOf = (period: number): number => {
    let [atoms, moved] = [1, 0];
    for (let atom = 0; atom < netlist.size; atom++) {
      if (!netlist.isLogic(atom)) continue;
      atoms++;
      if (atom >= firstSize || circuit.placement.tileOf(atom) !== start.placement.tileOf(atom)) moved++;
    }
    return Math.max(period, goal) * (1 + (MOVEMENT_PRICE * moved) / atoms);
  };
  const isEnough = (period: number): boolean => period <= goal * (1 + TOLERANCE);
  /** The best placement seen from the first legal one on. */
  const placed = (evicts: boolean = true): Settled | undefined => {
    removeDeadLogic(netlist);
    const mover = new Mover(circuit, model, random);
    const { costs } = mover;
    if (evicts) evict(mover);
    if (!legalise(mover)) return undefined;
    costs.analyse();
    const judged = (): Settled => ({ saved: circuit.save(), period: costs.period, cost: costOf(costs.period) });
    let kept = judged();
    for (let idle = 0; idle < PATIENCE && !isEnough(kept.period); idle++) {
      nudge(mover);
      if (costOf(costs.period) >= kept.cost) continue;
      kept = judged();
      idle = -1;
    }
    return kept;
  };

  let best = placed();
  circuit.restore(start);
  // Shifting whole chains of elements moves more of them, but each less far.
  const shifted = best && isEnough(best.period) ? undefined : placed(false);
  if (shifted && (!best || shifted.cost < best.cost)) best = shifted;
  if (!best) throw noRoom("logic");

  const room = Math.max(LEAST_GROWTH, Math.floor(GROWTH * elements));
  const limit = { luts: luts + room, elements: elements + room, addedPerTile: model.arch.clusterElements };
  const expander = passes.includes("shannon") ? new Expander() : undefined;
  const decomposer = passes.includes("decompose") ? new Decomposer() : undefined;
  const changes: ((excess: number) => boolean)[] = [
    () =>
      passes.length > 0 && restructure(circuit, model, { expander, decomposer, limit, quota: QUOTA, passes: 2 }) > 0,
    (excess) => passes.includes("retime") && retime(circuit, model, limit, excess),
  ];
  for (let round = 0; round < ROUNDS; round++) {
    const before: Settled = best;
    for (const change of changes) {
      if (isEnough(best.period)) break;
      circuit.restore(best.saved);
      const found: Settled | undefined = change(1 - goal / best.period) ? placed() : undefined;
      if (found && found.cost < best.cost) best = found;
      yield round / ROUNDS;
    }
    if (best === before) break;
  }
  circuit.restore(best.saved);
}
