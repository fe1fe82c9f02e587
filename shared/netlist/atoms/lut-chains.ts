/**
 * Chains of the carry logic that some devices have beside each LUT. A chain is ordinary LUTs with the roles CARRY and SUM, so every proof about LUTs holds for it, and its
 * order is read from the connections. Each cell computes the carry out of its two operands and the carry from the cell
 * below, and its LUT may read those three and one signal more.
 */
import { type AtomId, CARRY, NONE, SUM, sinkOf } from "./atom.js";
import type { AtomNetlist } from "./atom-netlist.js";
import { faninsOf } from "./small-lut.js";

export const CELL_INPUTS = 4;

/** Either may be NONE. A cell with neither only feeds an outside signal in as the first carry. */
export interface ChainCell {
  carry: AtomId;
  sum: AtomId;
}

/** From the bottom up. A chain starts in the first cell of a tile. */
export type Chain = ChainCell[];

/** The carry that a LUT reads, or NONE. */
export function carryInto(netlist: AtomNetlist, lut: AtomId): AtomId {
  return faninsOf(netlist, lut).find((fanin) => netlist.roles[fanin] === CARRY) ?? NONE;
}

/** The cell that reads a carry. */
export function cellAbove({ firstFanouts, nextFanouts, roles }: AtomNetlist, carry: AtomId): ChainCell {
  const cell = { carry: NONE, sum: NONE };
  for (let at = firstFanouts[carry]; at !== NONE; at = nextFanouts[at]) {
    if (roles[sinkOf(at)] === CARRY) cell.carry = sinkOf(at);
    if (roles[sinkOf(at)] === SUM) cell.sum = sinkOf(at);
  }
  return cell;
}

export function lutChainsOf(netlist: AtomNetlist): Chain[] {
  const chains: Chain[] = [];
  for (let head = netlist.roles.indexOf(CARRY); head >= 0; head = netlist.roles.indexOf(CARRY, head + 1)) {
    if (carryInto(netlist, head) !== NONE) continue;
    const chain: Chain = netlist.faninCounts[head] === 3 ? [{ carry: NONE, sum: NONE }] : [];
    let cell = { carry: head, sum: NONE };
    for (; cell.carry !== NONE; cell = cellAbove(netlist, cell.carry)) chain.push(cell);
    chains.push([...chain, cell]);
  }
  return chains;
}

/** In topological order. */
export function lutsOf(cells: ChainCell[]): AtomId[] {
  return cells.flatMap(({ carry, sum }) => [sum, carry]).filter((atom) => atom !== NONE);
}

/** The pins that a cell needs for a sum on these fanins beside `carry`, which takes two even if one is a constant. */
export function pinsNeeded(netlist: AtomNetlist, fanins: AtomId[], carry: AtomId): number {
  if (carry === NONE) return fanins.length;
  const shared = faninsOf(netlist, carry);
  return 3 + fanins.filter((fanin) => !shared.includes(fanin)).length;
}

/**
 * Whether every chain can still be built: no carry is read from outside its next cell, no cell lacks pins, and no
 * carry has one signal for both operands, which a router would try for ever to connect.
 */
export function chainsAreWhole(netlist: AtomNetlist): boolean {
  return lutChainsOf(netlist).every((chain) =>
    chain.every(({ carry, sum }, index) => {
      if (carry !== NONE && netlist.fanoutCounts[carry] !== lutsOf([chain[index + 1]]).length) return false;
      if (carry !== NONE && new Set(faninsOf(netlist, carry)).size < netlist.faninCounts[carry]) return false;
      return sum === NONE || pinsNeeded(netlist, faninsOf(netlist, sum), carry) <= CELL_INPUTS;
    }),
  );
}
