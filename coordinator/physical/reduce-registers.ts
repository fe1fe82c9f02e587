/**
 * Removes constant, duplicate and unread registers: the reductions for Kauffman networks (Dubrova, Teslenko and
 * Martinelli, ICCAD 2005). Those ignore start-up. Here a register is constant only at its initial value, and two are
 * duplicates only if they start alike.
 */
import { type AtomId, LUT, NONE, sinkOf } from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import { constant, faninsOf, lutOf, valueAt } from "../../shared/netlist/atoms/small-lut.js";
import { lutsInOrder, removeDeadLogic } from "../../shared/netlist/atoms/traverse.js";
import type { Circuit } from "./circuit.js";

const VARIES = -1;

/** A LUT's value, if its constant fanins decide it. */
function decidedValue(netlist: AtomNetlist, atom: AtomId, values: Int8Array): number {
  const count = netlist.faninCounts[atom];
  let [fixed, bits] = [0, 0];
  for (let pin = 0; pin < count; pin++) {
    const value = values[netlist.fanin(atom, pin)];
    if (value === VARIES) continue;
    fixed |= 1 << pin;
    bits |= value << pin;
  }
  if (fixed === 0 && count > 0) return VARIES;
  const lut = lutOf(netlist, atom);
  const value = valueAt(lut, bits);
  for (let row = bits + 1; row < 1 << count; row++) {
    if ((row & fixed) === bits && valueAt(lut, row) !== value) return VARIES;
  }
  return value;
}

/** Supposes that every register keeps its initial value, and frees those that cannot, until no more are freed. */
function stuckValues(circuit: Circuit, luts: Int32Array): Int8Array {
  const { netlist } = circuit;
  const values = new Int8Array(netlist.size).fill(VARIES);
  for (const [atom, { initial, controls }] of netlist.registerTypes) {
    const value = Number(initial === 1);
    const { reset, clear, preset, load } = controls;
    const isForced = load || (value === 1 ? clear : preset) || (reset && reset.value !== value);
    if (!isForced && !circuit.isFrozen(atom)) values[atom] = value;
  }
  for (const lut of luts) values[lut] = decidedValue(netlist, lut, values);
  const pending = [...netlist.registerTypes.keys()];
  for (const atom of pending) {
    if (values[atom] === VARIES) continue;
    const next = netlist.kinds[atom] === LUT ? decidedValue(netlist, atom, values) : values[netlist.fanin(atom, 0)];
    if (next === values[atom]) continue;
    values[atom] = VARIES;
    for (const connection of circuit.fanoutsOf(atom)) pending.push(sinkOf(connection));
  }
  return values;
}

function removeStuck(circuit: Circuit): void {
  const { netlist } = circuit;
  const luts = lutsInOrder(netlist);
  const values = stuckValues(circuit, luts);
  const stuck = [...netlist.registerTypes.keys()].filter((atom) => values[atom] !== VARIES);
  if (stuck.length === 0) return;
  const constants = stuck.map((atom) => circuit.addLut(constant(values[atom]), atom));
  circuit.claimStuck(stuck, constants, [...luts.filter((lut) => values[lut] !== VARIES)]);
  for (const [index, atom] of stuck.entries()) circuit.replace(atom, constants[index]);
  circuit.tidy();
}

/** Merges atoms that have one function of the same fanins, and returns how many went. */
function mergeTwins(circuit: Circuit, atoms: Iterable<AtomId>, functionOf: (atom: AtomId) => string): number {
  const keepers = new Map<string, AtomId>();
  let merged = 0;
  for (const atom of atoms) {
    if (!circuit.netlist.isLogic(atom) || circuit.isFrozen(atom)) continue;
    const key = `${faninsOf(circuit.netlist, atom)} ${functionOf(atom)}`;
    const keeper = keepers.get(key) ?? NONE;
    if (keeper === NONE || !circuit.netlist.isLogic(keeper)) keepers.set(key, atom);
    else {
      circuit.claimTwins(atom, keeper);
      circuit.replace(atom, keeper);
      merged++;
    }
  }
  circuit.tidy();
  return merged;
}

/** Each round merges one more stage of two equal pipelines. The bound keeps the time linear. */
const MAX_ROUNDS = 16;

/** Edits a circuit that nothing else has edited yet, and returns how many registers went. */
export function reduceRegisters(circuit: Circuit): number {
  const { netlist } = circuit;
  const before = netlist.registerTypes.size;
  const storage = (atom: AtomId): string => {
    const { trigger, initial, controls } = netlist.registerType(atom);
    return `${netlist.clocks[atom]} ${trigger} ${initial === 1} ${JSON.stringify(controls)}`;
  };
  const table = (atom: AtomId): string => `${netlist.truths[2 * atom]} ${netlist.truths[2 * atom + 1]}`;
  removeStuck(circuit);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    if (mergeTwins(circuit, [...netlist.registerTypes.keys()], storage) === 0) break;
    mergeTwins(circuit, lutsInOrder(netlist), table);
  }
  removeDeadLogic(netlist);
  return before - netlist.registerTypes.size;
}
