/**
 * Proves that a tidied netlist, the one that is packed, behaves as the mapped one. Walking back from the outputs:
 *
 * 1. Each net of the tidied netlist stands for one net of the mapped netlist, and each input for the same input.
 * 2. Its LUTs have the same functions, once buffers, repeated fanins and idle fanins are gone.
 * 3. Its registers have the same triggers, values and controls.
 */

import type { LutDesign, Register } from "../../shared/netlist/design.js";
import type { LutNetwork, NetId } from "../../shared/netlist/lut-network.js";
import { markedNets } from "../../shared/netlist/marked-nets.js";
import { demand, type Gate, gateOf, outputOf, sameTable, storageOf } from "./facts.js";
import { pairPorts } from "./pair-ports.js";

export function checkTidied(mapped: LutDesign, tidied: LutDesign): void {
  const { sources, sinks } = pairPorts(mapped, tidied);
  const drivers = realDrivers(mapped);
  const standsFor = new Int32Array(tidied.logic.size).fill(-1);
  const pending: NetId[] = [];
  const pair = (net: NetId, original: NetId): void => {
    if (standsFor[net] < 0) pending.push(net);
    else demand(standsFor[net] === drivers[original], "packing changed a connection");
    standsFor[net] = drivers[original];
  };
  for (const { before, after } of sources) standsFor[after] = before;
  for (const { before, after } of sinks) pair(tidied.logic.outputs[after], mapped.logic.outputs[before]);

  const [originals, registers] = [mapped, tidied].map(
    (design) => new Map(design.registers.map((register): [number, Register] => [register.source, register])),
  );
  for (const net of pending) {
    const original = standsFor[net];
    if (tidied.logic.isLut(net)) {
      demand(mapped.logic.isLut(original), "packing made a LUT of something else");
      const found = gateOf(tidied.logic, net);
      const wanted = essence(mapped.logic, original, drivers);
      demand(sameTable(found, wanted), "packing changed a LUT");
      for (const [pin, fanin] of found.fanins.entries()) pair(fanin, wanted.fanins[pin]);
      continue;
    }
    const found = shapeOf(tidied.logic, registers.get(net));
    const wanted = shapeOf(mapped.logic, originals.get(original));
    demand(found.shape === wanted.shape, `packing changed register ${originals.get(original)?.name}`);
    for (const [pin, fanin] of found.pins.entries()) pair(fanin, wanted.pins[pin]);
  }
}

/** All that a register is but for its name, with the nets on its pins set apart. */
function shapeOf(logic: LutNetwork, register?: Register): { shape: string; pins: NetId[] } {
  demand(register !== undefined, "packing made a register of something else");
  const pins: NetId[] = [];
  return { shape: JSON.stringify(storageOf(register, (sink) => pins.push(logic.outputs[sink]))), pins };
}

/** By net: what drives it, looking through the buffers that need not stay. */
function realDrivers(design: LutDesign): Int32Array {
  const { logic } = design;
  const marks = markedNets(design);
  const drivers = new Int32Array(logic.size);
  for (let net = 0; net < logic.size; net++) {
    const gate = logic.isLut(net) && !marks.get(net)?.staysLut ? essence(logic, net, drivers) : undefined;
    drivers[net] = gate?.fanins.length === 1 && (gate.low & 3) === 2 ? gate.fanins[0] : net;
  }
  return drivers;
}

/** A LUT as a function of the distinct drivers that it depends on. */
function essence(logic: LutNetwork, net: NetId, drivers: Int32Array): Gate {
  let gate = gateOf(logic, net);
  gate.fanins = gate.fanins.map((fanin) => drivers[fanin]);
  gate = restricted(gate, (fanin, pin) => gate.fanins.indexOf(fanin) === pin);
  return restricted(gate, (_, pin) => {
    for (let row = 0; row < 1 << gate.fanins.length; row++) {
      if (outputOf(gate, row) !== outputOf(gate, row ^ (1 << pin))) return true;
    }
    return false;
  });
}

function restricted(gate: Gate, keep: (fanin: NetId, pin: number) => boolean): Gate {
  const fanins = gate.fanins.filter(keep);
  if (fanins.length === gate.fanins.length) return gate;
  const words = [0, 0];
  for (let row = 0; row < 1 << fanins.length; row++) {
    const isHigh = (fanin: NetId): boolean => fanins.includes(fanin) && ((row >> fanins.indexOf(fanin)) & 1) === 1;
    const oldRow = gate.fanins.reduce((bits, fanin, pin) => bits | (Number(isHigh(fanin)) << pin), 0);
    words[row >> 5] |= outputOf(gate, oldRow) << (row & 31);
  }
  return { fanins, low: words[0], high: words[1] };
}
