/** First sites for the atoms that a patch adds: pads on free sites, logic on any tile, each near what it connects to. */
import type { Arch } from "../../shared/device/arch.js";
import type { Placement } from "../../shared/device/placement.js";
import { FitError } from "../../shared/errors.js";
import {
  type AtomId,
  type AtomNetlist,
  INPUT_PAD,
  NONE,
  REMOVED,
  sinkOf,
} from "../../shared/netlist/atoms/atom-netlist.js";
import { faninsOf } from "../../shared/netlist/atoms/small-lut.js";
import { Floor } from "../placement/floor.js";

export function noRoom(what: string): FitError {
  return new FitError(`the grid of the earlier build has no room for the patch's ${what}`);
}

function fanoutsOf(netlist: AtomNetlist, atom: AtomId): AtomId[] {
  const sinks: AtomId[] = [];
  for (let at = netlist.firstFanouts[atom]; at !== NONE; at = netlist.nextFanouts[at]) sinks.push(sinkOf(at));
  return sinks;
}

function median(values: number[]): number {
  return values.sort((a, b) => a - b)[values.length >> 1];
}

export function seatNewAtoms(netlist: AtomNetlist, placement: Placement, arch: Arch): void {
  const { width, height } = placement.grid;
  const { ringXs, ringYs } = new Floor(placement.grid);
  const clocks = new Set(netlist.clocks.subarray(0, netlist.size));
  const takenPads = new Set<string>();
  const waiting = new Set<AtomId>();
  for (let atom = 0; atom < netlist.size; atom++) {
    const isIdle = netlist.kinds[atom] === INPUT_PAD && netlist.fanoutCounts[atom] === 0 && !clocks.has(atom);
    if (isIdle) placement.place(atom, NONE, 0);
    if (isIdle || netlist.kinds[atom] === REMOVED) continue;
    if (!placement.isPlaced(atom)) waiting.add(atom);
    else if (netlist.isPad(atom)) takenPads.add(`${placement.xs[atom]},${placement.ys[atom]},${placement.slots[atom]}`);
  }
  const seatPad = (atom: AtomId, x: number, y: number): void => {
    const distance = (at: number): number => Math.abs(ringXs[at] - x) + Math.abs(ringYs[at] - y);
    for (const at of [...ringXs.keys()].sort((a, b) => distance(a) - distance(b))) {
      for (let slot = 0; slot < arch.padsPerTile; slot++) {
        if (takenPads.has(`${ringXs[at]},${ringYs[at]},${slot}`)) continue;
        takenPads.add(`${ringXs[at]},${ringYs[at]},${slot}`);
        placement.place(atom, ringXs[at], ringYs[at], slot);
        return;
      }
    }
    throw noRoom("pads");
  };
  const seat = (atom: AtomId, x: number, y: number): void => {
    waiting.delete(atom);
    if (netlist.isPad(atom)) seatPad(atom, x, y);
    else placement.place(atom, Math.max(1, Math.min(width - 2, x)), Math.max(1, Math.min(height - 2, y)));
  };
  while (waiting.size > 0) {
    const before = waiting.size;
    for (const atom of waiting) {
      const sinks = fanoutsOf(netlist, atom);
      const mate = sinks.length === 1 && netlist.pairedLut(sinks[0]) === atom ? sinks[0] : netlist.pairedLut(atom);
      const around = mate !== NONE && placement.isPlaced(mate) ? [mate] : [...sinks, ...faninsOf(netlist, atom)];
      const placed = around.filter((it) => placement.isPlaced(it));
      if (placed.length > 0)
        seat(atom, median(placed.map((it) => placement.xs[it])), median(placed.map((it) => placement.ys[it])));
    }
    if (waiting.size === before) seat([...waiting][0], width >> 1, height >> 1);
  }
}
