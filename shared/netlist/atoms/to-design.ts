import type { BlackBox, LutDesign, Register, Sink } from "../design.js";
import { LutNetwork, MAX_LUT_SIZE } from "../lut-network.js";
import type { Mark } from "../marks.js";
import { type AtomId, NONE, REGISTER } from "./atom.js";
import type { AtomNetlist } from "./atom-netlist.js";
import { renumberControls } from "./controls.js";
import { lutsInOrder } from "./traverse.js";

export interface WrittenAtoms {
  design: LutDesign;
  /** Each atom's net in `design.logic`; NONE for removed atoms, and those that drive no net. */
  netOf: Int32Array;
}

/** The design that the atoms make up, with the ports and black boxes in their first order. */
export function designOf(netlist: AtomNetlist): WrittenAtoms {
  const { boundary, names } = netlist;
  const registerAtoms: AtomId[] = [];
  for (let atom = 0; atom < netlist.size; atom++) if (netlist.kinds[atom] === REGISTER) registerAtoms.push(atom);
  const sources = [...boundary.inputs, ...registerAtoms, ...boundary.cells.flatMap((box) => box.outputs)];
  const netOf = new Int32Array(netlist.size).fill(NONE);
  for (const [source, atom] of sources.entries()) netOf[atom] = source;

  const luts = lutsInOrder(netlist);
  const logic = new LutNetwork(sources.length, luts.length + 1);
  const innerNames = new Map<number, string>();
  const fanins = new Int32Array(MAX_LUT_SIZE);
  for (const lut of luts) {
    const count = netlist.faninCounts[lut];
    for (let pin = 0; pin < count; pin++) fanins[pin] = netOf[netlist.fanin(lut, pin)];
    netOf[lut] = logic.addLut(fanins, count, netlist.truths[2 * lut], netlist.truths[2 * lut + 1]);
    const name = names[lut];
    if (name !== undefined) innerNames.set(netOf[lut], name);
  }

  const sinkOf = (driver: AtomId): Sink => logic.outputs.push(netOf[driver]) - 1;
  const outputs = boundary.outputs.map((pad) => ({ name: names[pad] as string, sink: sinkOf(netlist.fanin(pad, 0)) }));
  const clockSinks = new Map<AtomId, Sink>();
  const registers = registerAtoms.map((atom): Register => {
    const name = names[atom] ?? `reg_${atom}`;
    const { trigger, initial, controls } = netlist.registerType(atom);
    const pinSink = (pin: number): Sink => sinkOf(netlist.fanin(atom, pin));
    const register: Register = { name, source: netOf[atom], data: pinSink(0), trigger, initial };
    const clock = netlist.clocks[atom];
    if (clock !== NONE) {
      register.clock = clockSinks.get(clock) ?? sinkOf(clock);
      clockSinks.set(clock, register.clock);
    }
    return Object.assign(register, renumberControls(controls, pinSink));
  });
  const boxes = boundary.cells.map(
    ({ box, inputs, outputs }): BlackBox => ({
      ...box,
      inputs: box.inputs.map((pin, index) => ({ ...pin, sink: sinkOf(netlist.driverOf(inputs[index])) })),
      outputs: box.outputs.map((pin, index) => ({ ...pin, source: netOf[outputs[index]] })),
    }),
  );
  const inputs = boundary.inputs.map((pad) => ({ name: names[pad] as string, source: netOf[pad] }));
  const marks = new Map<string, Mark>();
  for (const [atom, mark] of boundary.marks) {
    const name = names[atom] ?? mark.aliases[0];
    if (netOf[atom] === NONE) continue;
    marks.set(name, mark);
    if (logic.isLut(netOf[atom])) innerNames.set(netOf[atom], name);
  }
  return { design: { name: boundary.name, inputs, outputs, registers, boxes, logic, innerNames, marks }, netOf };
}
