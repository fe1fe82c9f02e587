import type { Arch } from "../../shared/device/arch.js";
import type { TileMap } from "../../shared/device/tile-map.js";
import { FEEDER, LEAD_OPERAND, LUT, NONE, REGISTER } from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import { expectedArea } from "../placement/pack/fracture.js";

export interface Area {
  luts: number;
  /** With every register that can share an element sharing it. */
  elements: number;
}

export function areaOf(netlist: AtomNetlist): Area {
  const area = { luts: 0, elements: 0 };
  for (let atom = 0; atom < netlist.size; atom++) {
    const kind = netlist.kinds[atom];
    if (kind === LUT && netlist.faninCounts[atom] > 0) area.luts++;
    if (netlist.roles[atom] === FEEDER) continue;
    if (kind === LUT || (kind === REGISTER && netlist.pairedDriver(atom) === NONE)) area.elements++;
  }
  return area;
}

/** How many more LUTs and lone registers the device's clusters could be expected to take. */
export function freeElements(netlist: AtomNetlist, map: TileMap, arch: Arch): number {
  let used = 0;
  for (let atom = 0; atom < netlist.size; atom++) {
    const role = netlist.roles[atom];
    if (role === LEAD_OPERAND) used++;
    if (netlist.isLogic(atom) && role !== FEEDER && netlist.pairedDriver(atom) === NONE) {
      used += expectedArea(arch, netlist.faninCounts[atom]);
    }
  }
  return (map.clusterCount * arch.clusterElements - used) / expectedArea(arch, arch.lutSize / 2);
}

/** What may still be added before `limit` is reached. */
export function roomLeft(netlist: AtomNetlist, limit: Area): Area {
  const { luts, elements } = areaOf(netlist);
  return { luts: limit.luts - luts, elements: limit.elements - elements };
}
