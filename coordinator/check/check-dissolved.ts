/**
 * Proves that turning boxes into LUTs changed nothing else. Invariants:
 *
 * 1. The ports, the registers and the other boxes are the same, in the same order.
 * 2. With each such box read as its LUT, every output, register pin and box pin has the function that it had.
 * 3. A net that is claimed to live on has the function that it had.
 */
import { isDeepStrictEqual } from "node:util";
import type { BlackBox, LutDesign, Sink } from "../../shared/netlist/design.js";
import { Canonical, type Literal, ZERO } from "./canonical.js";
import { demand, storageOf } from "./facts.js";
import { pairPorts } from "./pair-ports.js";
import { tableWords, Wiring } from "./wiring.js";

/**
 * `netOf` has each net of `before` in `after`, or −1 if it is dead.
 * `lutOf` gives a box's table in bits, last row first, if it is a LUT. An open pin reads 0.
 */
export function checkDissolved(
  before: LutDesign,
  after: LutDesign,
  netOf: Int32Array,
  lutOf: (box: BlackBox) => { pins: string[]; table: string } | undefined,
): void {
  const { sources, sinks } = pairPorts({ ...before, boxes: before.boxes.filter((box) => !lutOf(box)) }, after);
  demand(before.registers.length === after.registers.length, "the number of registers has changed");
  const canonical = new Canonical(before.logic.size + after.logic.size);
  const inputs = new Int32Array(after.logic.inputCount).map(() => canonical.variable());
  const literals = canonical.network(after.logic, inputs);

  const open = before.logic.size;
  const wiring = new Wiring(canonical, open + 1, "the mapped netlist");
  wiring.drive(open, ZERO);
  wiring.addNetwork(before.logic, 0);
  const kept = [
    ...sources,
    ...before.registers.map(({ source }, at) => ({ before: source, after: after.registers[at].source })),
  ];
  const distinct = new Set(kept.map((pair) => pair.after).filter((source) => source >= 0 && source < inputs.length));
  demand(distinct.size === kept.length && kept.length === inputs.length, "a net has lost its driver, or gained one");
  for (const pair of kept) wiring.drive(pair.before, inputs[pair.after]);
  for (const box of before.boxes) {
    const lut = lutOf(box);
    if (!lut) continue;
    const nets = new Map(box.inputs.map(({ pin, sink }) => [pin, before.logic.outputs[sink]]));
    const fanins = lut.pins.map((pin) => nets.get(pin) ?? open);
    for (const { source } of box.outputs) wiring.addLut(source, fanins, fanins.length, ...tableWords(lut.table));
  }

  const wanted = (sink: Sink): Literal => wiring.literalOf(before.logic.outputs[sink]);
  const found = (sink: Sink): Literal => literals[after.logic.outputs[sink]];
  for (const pair of sinks) demand(wanted(pair.before) === found(pair.after), `output ${pair.name} has changed`);
  for (const [at, register] of before.registers.entries()) {
    const other = after.registers[at];
    const isSame =
      register.name === other.name && isDeepStrictEqual(storageOf(register, wanted), storageOf(other, found));
    demand(isSame, `register ${register.name} has changed`);
  }
  for (const [net, moved] of netOf.entries()) {
    demand(moved < 0 || wiring.literalOf(net) === literals[moved], "a net is taken for one with another function");
  }
}
