/** Carry chains of either kind, as the macros that placement keeps in one column. */

import type { Arch } from "../../device/arch.js";
import { type AtomId, type Cell, FEEDER, NONE } from "./atom.js";
import type { AtomNetlist } from "./atom-netlist.js";
import { lutChainsOf, lutsOf } from "./lut-chains.js";

/** The atoms of each element of a chain, from its first carry on. An element may be empty. */
export type ChainElements = AtomId[][];

export function inGroupsOf<Item>(size: number, items: Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

/** The LUT in front of an adder's pin, or NONE. */
export function feederOf(netlist: AtomNetlist, pin: AtomId): AtomId {
  return netlist.roles[netlist.fanin(pin, 0)] === FEEDER ? netlist.fanin(pin, 0) : NONE;
}

export function chainsOf(netlist: AtomNetlist, { carry }: Pick<Arch, "carry">): ChainElements[] {
  const atomsOf = ({ inputs, outputs }: Cell): AtomId[] => [
    ...inputs,
    ...outputs,
    ...inputs.map((pin) => feederOf(netlist, pin)).filter((lut) => lut !== NONE),
  ];
  if (!carry) return lutChainsOf(netlist).map((chain) => chain.map((element) => lutsOf([element])));
  return netlist.boundary.adderChains.map((chain) =>
    inGroupsOf(carry.addersPerElement, chain).map((adders) => adders.flatMap(atomsOf)),
  );
}

/** The row of a chain's next cluster, less that of the one before. */
export function chainStep({ carry }: Pick<Arch, "carry">): number {
  return carry?.step ?? 1;
}
