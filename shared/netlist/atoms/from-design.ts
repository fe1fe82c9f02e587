import type { Arch } from "../../device/arch.js";
import type { InputPort, LutDesign, Sink } from "../design.js";
import type { LutNetwork, NetId } from "../lut-network.js";
import { markedNets } from "../marked-nets.js";
import { addMark } from "../marks.js";
import { type AtomId, emptyBoundary, INPUT_PAD, OUTPUT_PAD, PINS, REGISTER } from "./atom.js";
import { AtomNetlist } from "./atom-netlist.js";
import { addCells, requireClosedChains } from "./cells.js";
import { renumberControls } from "./controls.js";
import { removeDeadLogic } from "./traverse.js";

/** For each of five variables, the rows of one word in which it is 0. */
const ROWS_WITHOUT = [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff];

const BUFFER_TABLE = ~ROWS_WITHOUT[0];

interface Lut {
  fanins: AtomId[];
  low: number;
  high: number;
}

function dependsOn({ low, high }: Lut, pin: number): boolean {
  if (pin === 5) return low !== high;
  return (((low ^ (low >>> (1 << pin))) | (high ^ (high >>> (1 << pin)))) & ROWS_WITHOUT[pin]) !== 0;
}

/** The same function over `fanins`; a fanin that is left out reads as 0. */
function over(lut: Lut, fanins: AtomId[]): Lut {
  const positions = lut.fanins.map((fanin) => fanins.indexOf(fanin));
  const words = [0, 0];
  for (let row = 0; row < 64; row++) {
    let old = 0;
    for (const [pin, position] of positions.entries()) if (position >= 0) old |= ((row >> position) & 1) << pin;
    words[row >> 5] |= (((old < 32 ? lut.low : lut.high) >>> (old & 31)) & 1) << (row & 31);
  }
  return { fanins, low: words[0], high: words[1] };
}

/** A LUT without repeated or idle fanins, which would take up cluster inputs and routing. */
function tidyLut(logic: LutNetwork, net: NetId, atomOf: Int32Array): Lut {
  const fanins = Array.from({ length: logic.faninCounts[net] }, (_, pin) => atomOf[logic.fanin(net, pin)]);
  const given: Lut = { fanins, low: logic.truths[2 * net], high: logic.truths[2 * net + 1] };
  const distinct = fanins.filter((fanin, pin) => fanins.indexOf(fanin) === pin);
  const lut = distinct.length < fanins.length ? over(given, distinct) : given;
  const needed = lut.fanins.filter((_, pin) => dependsOn(lut, pin));
  return needed.length < lut.fanins.length ? over(lut, needed) : lut;
}

/** VPR drops what nothing reads, and then refuses a packing that has it. */
export function keepsUnread(arch?: Arch): boolean {
  return arch?.vprXml === undefined;
}

/**
 * The atoms of a design. Buffers become wires, and logic that no output or black box depends on is removed.
 * Boxes become the cells that `arch` has sites for. `atomOf` is filled with each net's atom.
 */
export function atomsOf(
  design: LutDesign,
  arch?: Arch,
  atomOf: Int32Array = new Int32Array(design.logic.size),
): AtomNetlist {
  const { logic } = design;
  const netlist = new AtomNetlist(emptyBoundary(design.name), logic.size + design.outputs.length + 1);
  const driverOf = (sink: Sink): AtomId => atomOf[logic.outputs[sink]];
  const inputPad = ({ name, source }: InputPort): AtomId => {
    atomOf[source] = netlist.add(INPUT_PAD, 0, name);
    return atomOf[source];
  };
  const outputPad = (name: string, sink: Sink): AtomId => {
    const pad = netlist.add(OUTPUT_PAD, 1, name);
    netlist.connect(PINS * pad, driverOf(sink));
    return pad;
  };

  netlist.boundary.inputs = design.inputs.map(inputPad);
  const boxOutputs = design.boxes.map((box) => box.outputs.map(inputPad));
  for (const { name, source } of design.registers) atomOf[source] = netlist.add(REGISTER, 0, name);
  const marks = markedNets(design);
  for (let net = logic.inputCount; net < logic.size; net++) {
    const { fanins, low, high } = tidyLut(logic, net, atomOf);
    const isBuffer = fanins.length === 1 && low === BUFFER_TABLE && !marks.get(net)?.staysLut;
    atomOf[net] = isBuffer ? fanins[0] : netlist.addLut(fanins, low, high, design.innerNames.get(net));
  }
  for (const register of design.registers) {
    const atom = atomOf[register.source];
    const addPin = (sink: Sink): number => {
      const pin = netlist.faninCounts[atom]++;
      netlist.connect(PINS * atom + pin, driverOf(sink));
      return pin;
    };
    addPin(register.data);
    const controls = renumberControls(register, addPin);
    netlist.registerTypes.set(atom, { trigger: register.trigger, initial: register.initial, controls });
    if (register.clock !== undefined) netlist.setClock(atom, driverOf(register.clock));
  }
  netlist.boundary.outputs = design.outputs.map(({ name, sink }) => outputPad(name, sink));
  const { inputs, clocks } = addCells(netlist, design.boxes, boxOutputs, driverOf, arch);
  for (const [pin, sink] of inputs) netlist.connect(PINS * pin, driverOf(sink));
  for (const [pin, sink] of clocks) netlist.setClock(pin, driverOf(sink));
  for (const [net, mark] of marks) addMark(netlist.boundary.marks, atomOf[net], mark);
  netlist.boundary.keepsUnread = keepsUnread(arch);
  removeDeadLogic(netlist);
  requireClosedChains(netlist, arch);
  return netlist;
}
