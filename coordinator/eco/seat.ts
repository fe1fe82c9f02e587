/** First sites for the atoms that a patch adds: pads on free sites, logic on any tile, each near what it connects to. */

import type { Arch } from "../../shared/device/arch.js";
import type { Placement } from "../../shared/device/placement.js";
import type { Site } from "../../shared/device/tile-map.js";
import { FitError } from "../../shared/errors.js";
import { type AtomId, INPUT_PAD, NONE, REMOVED, sinkOf } from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import { faninsOf } from "../../shared/netlist/atoms/small-lut.js";
import type { Floor } from "../placement/floor.js";
import { wholeFloor } from "../placement/floor.js";
import { seatChains } from "../placement/macros/chain-seats.js";
import { HardSeats } from "../placement/macros/hard-seats.js";
import { Blocks } from "../placement/pack/blocks.js";
import { clusterRules } from "../placement/pack/cluster-rules.js";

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

/** Gives hard blocks and chains legal sites. Those that had one take it first, and so keep it. */
function seatMacros(netlist: AtomNetlist, placement: Placement, arch: Arch, floor: Floor, isNew: Set<AtomId>): void {
  const blocks = new Blocks(netlist, arch, () => false);
  const { starts, items } = blocks.members;
  const membersOf = (block: number): Int32Array => items.subarray(starts[block], starts[block + 1]);
  const anchors = blocks.atoms.map((first, block) => membersOf(block).find((atom) => !isNew.has(atom)) ?? first);
  const [xs, ys] = [placement.xs, placement.ys].map((column) => anchors.map((atom) => column[atom]));
  const { hardBlocks } = netlist.boundary;
  const seats = new HardSeats(arch, floor.hardSites, hardBlocks);
  const lateness = (index: number): number => Number(isNew.has(anchors[blocks.elementCount + index]));
  for (const index of [...hardBlocks.keys()].sort((a, b) => lateness(a) - lateness(b))) {
    const block = blocks.elementCount + index;
    if (!seats.seatNear(index, { x: xs[block], y: ys[block] })) throw noRoom("hard blocks");
    ({ x: xs[block], y: ys[block] } = seats.siteOf[index]);
  }
  seatChains({ arch, blocks, floor, rules: clusterRules(netlist, arch) }, { xs, ys });
  for (let block = blocks.firstChained; block < blocks.firstPad; block++) {
    for (const atom of membersOf(block)) placement.place(atom, xs[block], ys[block]);
  }
}

export function seatNewAtoms(netlist: AtomNetlist, placement: Placement, arch: Arch): void {
  const { width, height } = placement.grid;
  const floor = wholeFloor(arch, placement.grid);
  const { ringXs, ringYs, map } = floor;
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
      for (let slot = 0; slot < arch.padsPerTile && map.hasPads(ringXs[at], ringYs[at]); slot++) {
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
    const site = map.nearestCluster(Math.max(1, Math.min(width - 2, x)), Math.max(1, Math.min(height - 2, y))) as Site;
    if (netlist.isPad(atom)) seatPad(atom, x, y);
    else placement.place(atom, site.x, site.y);
  };
  const isNew = new Set(waiting);
  while (waiting.size > 0) {
    const before = waiting.size;
    for (const atom of waiting) {
      const sinks = fanoutsOf(netlist, atom);
      const mate =
        sinks.length === 1 && netlist.pairedDriver(sinks[0]) === atom ? sinks[0] : netlist.pairedDriver(atom);
      const around = mate !== NONE && placement.isPlaced(mate) ? [mate] : [...sinks, ...faninsOf(netlist, atom)];
      const placed = around.filter((it) => placement.isPlaced(it));
      if (placed.length > 0)
        seat(atom, median(placed.map((it) => placement.xs[it])), median(placed.map((it) => placement.ys[it])));
    }
    if (waiting.size === before) seat([...waiting][0], width >> 1, height >> 1);
  }
  seatMacros(netlist, placement, arch, floor, isNew);
}
