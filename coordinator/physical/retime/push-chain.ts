/**
 * The group moves: no register can stand between two cells of a carry chain, so all of a chain's registers cross it at
 * once. Each is a series of single moves, which prove themselves, and only the whole series leaves a legal chain.
 */

import { type AtomId, CARRY, NONE } from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import { type Chain, lutsOf } from "../../../shared/netlist/atoms/lut-chains.js";
import { faninsOf, lutOf, valueAt } from "../../../shared/netlist/atoms/small-lut.js";
import type { Circuit } from "../circuit.js";
import { pushBackward, pushForward, registersOn } from "./push.js";
import { classOf, type Values, valueKinds, valuesOf } from "./register-class.js";

export interface BackwardPlan {
  /** Those on the chain's sums. */
  registers: AtomId[];
  /** By LUT in topological order, then by pin: the values of the register that it gets. */
  values: Map<AtomId, Values[]>;
}

/** What a chain reads, other than its own carries. */
export function inputsOf(netlist: AtomNetlist, chain: Chain): AtomId[] {
  const fanins = new Set(lutsOf(chain).flatMap((lut) => faninsOf(netlist, lut)));
  return [...fanins].filter((fanin) => netlist.roles[fanin] !== CARRY);
}

/** Every input must be a register, and all of one class. */
export function pushChainForward(circuit: Circuit, chain: Chain): void {
  for (const lut of lutsOf(chain)) pushForward(circuit, lut);
}

/** Undefined unless only registers of one class read the sums, and some operands add up to their values. */
export function planChainBackward(circuit: Circuit, chain: Chain): BackwardPlan | undefined {
  const { netlist } = circuit;
  const groups = chain.map(({ sum }) => (sum === NONE ? [] : registersOn(circuit, sum)));
  const registers = groups.flat();
  const isUniform = (group: AtomId[], keyOf: (it: AtomId) => unknown): boolean => new Set(group.map(keyOf)).size === 1;
  const isMovable = chain.every(
    ({ sum }, cell) =>
      sum === NONE ||
      (groups[cell].length === netlist.fanoutCounts[sum] && isUniform(groups[cell], (it) => valuesOf(netlist, it))),
  );
  if (!isMovable || !isUniform(registers, (it) => classOf(netlist, it))) return undefined;

  const values = new Map(lutsOf(chain).map((lut) => [lut, faninsOf(netlist, lut).map(() => 0)]));
  for (const kind of valueKinds(netlist, registers[0])) {
    const sums = groups.map(([first]) => first !== undefined && (valuesOf(netlist, first) & kind) !== 0);
    const ones = justifyChain(netlist, chain, sums);
    if (!ones) return undefined;
    for (const [cell, inputs] of ones.entries()) {
      for (const lut of lutsOf([chain[cell]])) {
        const byPin = values.get(lut) as Values[];
        for (const pin of byPin.keys()) if (inputs.includes(netlist.fanin(lut, pin))) byPin[pin] |= kind;
      }
    }
  }
  return { registers, values };
}

/** By cell, the inputs that must be 1 for the sums to come out as wanted, as few as can be: a shortest path over the carries. */
function justifyChain(netlist: AtomNetlist, chain: Chain, sums: boolean[]): AtomId[][] | undefined {
  type Path = { cost: number; ones: AtomId[][] };
  let byCarry: (Path | undefined)[] = [{ cost: 0, ones: [] }];
  for (const [index, cell] of chain.entries()) {
    const inputs = inputsOf(netlist, [cell]);
    const next: (Path | undefined)[] = [undefined, undefined];
    for (const [carry, path] of byCarry.entries()) {
      for (let row = 0; path && row < 1 << inputs.length; row++) {
        const ones = inputs.filter((_, pin) => (row >> pin) & 1);
        const cost = path.cost + ones.length;
        if (carry === 1) ones.push(chain[index - 1].carry);
        const output = (atom: AtomId): number => {
          const lut = lutOf(netlist, atom);
          return valueAt(
            lut,
            lut.fanins.reduce((bits: number, it, pin) => bits | (Number(ones.includes(it)) << pin), 0),
          );
        };
        if (cell.sum !== NONE && output(cell.sum) !== Number(sums[index])) continue;
        const out = cell.carry === NONE ? 0 : output(cell.carry);
        if (cost < (next[out]?.cost ?? Infinity)) next[out] = { cost, ones: [...path.ones, ones] };
      }
    }
    byCarry = next;
  }
  // The last cell has no carry, so every path ends in 0.
  return byCarry[0]?.ones;
}

/** `siteFor` says beside which atom the register between a driver and a LUT should go. */
export function pushChainBackward(
  circuit: Circuit,
  { values }: BackwardPlan,
  siteFor: (driver: AtomId, lut: AtomId) => AtomId,
): void {
  for (const [lut, given] of [...values].reverse()) {
    pushBackward(circuit, registersOn(circuit, lut), (pin) => siteFor(circuit.netlist.fanin(lut, pin), lut), given);
  }
}
