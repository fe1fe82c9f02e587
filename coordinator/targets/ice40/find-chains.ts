/** Finds the runs of LUTs that carry logic can compute, whatever made them, and gives them their roles. */

import { type AtomId, CARRY, LUT, NONE, SUM, sinkOf } from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import { CELL_INPUTS, pinsNeeded } from "../../../shared/netlist/atoms/lut-chains.js";
import { faninsOf, lutOf, type SmallLut, substituted, tabulate } from "../../../shared/netlist/atoms/small-lut.js";
import { lutsInOrder } from "../../../shared/netlist/atoms/traverse.js";
import type { Circuit } from "../../physical/circuit.js";
import { CELLS_PER_TILE } from "./device.js";

/** Majority, and what a constant operand makes of it, as tables of 32 bits. */
const MAJORITY = 0xe8e8e8e8 | 0;
const AND = 0x88888888 | 0;
export const OR = 0xeeeeeeee | 0;

/** A shorter chain gains too little to be worth a tile of its own. */
const FEWEST_CARRIES = 3;
/** A column has 256 cells, and a chain may need one at each end. */
const MOST_CARRIES = 250;

function isCarryShaped({ faninCounts, truths }: AtomNetlist, lut: AtomId): boolean {
  const table = truths[2 * lut];
  return faninCounts[lut] === 3 ? table === MAJORITY : faninCounts[lut] === 2 && (table === AND || table === OR);
}

/**
 * A cell's LUT is wired to the cell's operands even if it only passes the carry out, and timing analysers refuse a loop
 * through such a pin. So each link makes the carry below count as a sink of the operands above.
 */
class Links {
  private readonly falseFanouts: Map<AtomId, AtomId[]> = new Map();

  constructor(private readonly circuit: Circuit) {}

  /** Returns false, and adds nothing, if the link would close a loop. */
  add(below: AtomId, above: AtomId): boolean {
    const { circuit, falseFanouts } = this;
    const operands = faninsOf(circuit.netlist, above).filter((fanin) => fanin !== below);
    const reached = new Set([below]);
    for (const atom of reached) {
      if (operands.includes(atom)) return false;
      for (const sink of [...circuit.fanoutsOf(atom).map(sinkOf), ...(falseFanouts.get(atom) ?? [])]) {
        if (circuit.netlist.kinds[sink] === LUT) reached.add(sink);
      }
    }
    for (const operand of operands) falseFanouts.set(operand, [...(falseFanouts.get(operand) ?? []), below]);
    return true;
  }
}

/** Whether nothing reads a carry but the next one, and at most one sum of the same operands. */
function isAdderLink(circuit: Circuit, carry: AtomId, next: AtomId): boolean {
  const { netlist } = circuit;
  const operands = faninsOf(netlist, next);
  const others = circuit.fanoutsOf(carry).filter((at) => sinkOf(at) !== next);
  const isSum = (atom: AtomId): boolean =>
    circuit.isFreeLut(atom) && faninsOf(netlist, atom).every((fanin) => operands.includes(fanin));
  return others.length < 2 && others.map(sinkOf).every(isSum);
}

/**
 * Mapping leaves short runs by chance. As chains they would gain little, and stop registers from being retimed through
 * them. So of a run that does not fill a tile, only an adder or a comparison counts: the whole run, or its end from a
 * half adder on, whose operand merely looked like a carry.
 */
function chainIn(circuit: Circuit, run: AtomId[]): AtomId[] {
  if (run.length >= CELLS_PER_TILE) return run;
  let first = run.length - 1;
  while (first > 0 && isAdderLink(circuit, run[first - 1], run[first])) first--;
  return first <= 0 || circuit.netlist.faninCounts[run[first]] === 2 ? run.slice(first) : [];
}

/** Disjoint paths of LUTs that are shaped as carries, the longest first. Their LUTs become CARRY. */
function claimRuns(circuit: Circuit): AtomId[][] {
  const { netlist } = circuit;
  const lengths = new Int32Array(netlist.size);
  const longestInto = (lut: AtomId): AtomId =>
    faninsOf(netlist, lut).reduce((best, fanin) => (lengths[fanin] > lengths[best] ? fanin : best));
  const shaped = [...lutsInOrder(netlist)].filter((lut) => circuit.isFreeLut(lut) && isCarryShaped(netlist, lut));
  for (const lut of shaped) lengths[lut] = 1 + lengths[longestInto(lut)];
  const runs: AtomId[][] = [];
  const links = new Links(circuit);
  for (const last of shaped.sort((a, b) => lengths[b] - lengths[a])) {
    const run: AtomId[] = [];
    for (let lut = last; lengths[lut] > 0 && run.length < MOST_CARRIES; lut = longestInto(lut)) {
      if (run.length > 0 && !links.add(lut, run[0])) break;
      run.unshift(lut);
    }
    const chain = chainIn(circuit, run);
    if (chain.length < FEWEST_CARRIES) continue;
    for (const lut of chain) {
      netlist.setRole(lut, CARRY);
      lengths[lut] = 0;
    }
    runs.push(chain);
  }
  return runs;
}

/** Gives a carry one sink beside `next`: its own, if that fits the cell, and else a buffer that passes it out. */
function sumFor(circuit: Circuit, carry: AtomId, next: AtomId): AtomId {
  const { netlist } = circuit;
  const others = circuit.fanoutsOf(carry).filter((at) => sinkOf(at) !== next);
  if (others.length === 0) return NONE;
  const only = sinkOf(others[0]);
  const fits = pinsNeeded(netlist, faninsOf(netlist, only), next) <= CELL_INPUTS;
  if (others.length === 1 && circuit.isFreeLut(only) && fits) return only;
  const buffer = circuit.addLut(tabulate([carry], Number), carry);
  circuit.claimRewrite(carry, buffer, [buffer]);
  for (const at of others) netlist.connect(at, buffer);
  return buffer;
}

/** Takes the only sink of a sum into it, if the cell has the pins. */
function absorbFanout(circuit: Circuit, sum: AtomId, carry: AtomId): void {
  const { netlist } = circuit;
  const sink = sinkOf(netlist.firstFanouts[sum]);
  if (netlist.fanoutCounts[sum] !== 1 || !circuit.isFreeLut(sink)) return;
  const merged: SmallLut | undefined = substituted(lutOf(netlist, sink), sum, lutOf(netlist, sum), CELL_INPUTS);
  if (!merged?.fanins.some((fanin) => netlist.roles[fanin] === CARRY)) return;
  if (pinsNeeded(netlist, merged.fanins, carry) > CELL_INPUTS) return;
  const both = circuit.addLut(merged, sum);
  netlist.setRole(both, SUM);
  circuit.claimRewrite(sink, both, [sum, sink, both]);
  circuit.replace(sink, both);
}

export function findChains(circuit: Circuit): void {
  const cells = claimRuns(circuit).flatMap((run) =>
    run.map((below, index) => {
      const carry = run[index + 1] ?? NONE;
      const sum = sumFor(circuit, below, carry);
      if (sum !== NONE) circuit.netlist.setRole(sum, SUM);
      return { carry, sum };
    }),
  );
  for (const { carry, sum } of cells) if (sum !== NONE) absorbFanout(circuit, sum, carry);
}
