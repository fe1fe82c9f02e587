import { type AtomNetlist, LUT, NONE, REGISTER } from "../../shared/netlist/atoms/atom-netlist.js";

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
    if (kind === LUT || (kind === REGISTER && netlist.pairedLut(atom) === NONE)) area.elements++;
  }
  return area;
}

/** What may still be added before `limit` is reached. */
export function roomLeft(netlist: AtomNetlist, limit: Area): Area {
  const { luts, elements } = areaOf(netlist);
  return { luts: limit.luts - luts, elements: limit.elements - elements };
}
