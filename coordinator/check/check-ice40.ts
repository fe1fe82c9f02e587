/**
 * Proves that the text of the iCE40's final.json behaves as the final netlist from power-up. Invariants:
 *
 * 1. It has only cells that the device has, every wire that is read has one driver, and its logic has no loop.
 * 2. Its ports, flip-flops and RAMs are the netlist's, one for one, and the ports keep their names.
 * 3. A flip-flop powers up as 0, so it stands for the complement of a register that powers up as 1.
 * 4. Given those, each output and each pin of a flip-flop or a RAM has the function that it has in the netlist.
 *    A flip-flop has its register's edge and kind of reset, and a RAM its type and parameters.
 */
import { isDeepStrictEqual } from "node:util";
import { yosysSpelling } from "../../shared/formats/json/writer.js";
import { parameterText } from "../../shared/formats/parameters.js";
import type { BlackBox, Control, LutDesign, Register, Sink } from "../../shared/netlist/design.js";
import { type Literal, ONE, ZERO } from "./canonical.js";
import { demand } from "./facts.js";
import { type Bit, ChipText, type FlipFlopPins, type JsonCell } from "./read-ice40.js";

/** What final.json calls each thing, in the order of the netlist's own lists. The checker trusts none of it. */
export type ChipNames = Record<"inputs" | "outputs" | "registers" | "boxes", string[]>;

type Read = (sink: Sink) => Literal;

export function checkIce40(text: string, final: LutDesign, names: ChipNames): void {
  const { logic } = final;
  const chip = new ChipText(text, logic.size);
  const inputs = paired("input", final.inputs, names.inputs, chip.inputs);
  const outputs = paired("output", final.outputs, names.outputs, chip.outputs);
  const registers = paired("register", final.registers, names.registers, chip.flipFlops);
  const rams = paired("RAM", final.boxes, names.boxes, chip.rams);
  checkPortNames([...final.inputs, ...final.outputs], [...names.inputs, ...names.outputs]);

  const sources = new Int32Array(logic.inputCount).fill(-1);
  for (const [{ source }, literal] of inputs) sources[source] = literal;
  for (const [{ source, initial }, cell] of registers) sources[source] = chip.read(cell, "Q") ^ Number(initial === 1);
  for (const [box, cell] of rams) {
    for (const { pin, source } of box.outputs) sources[source] = chip.literalOf(bitAt(cell, pin));
  }
  const literals = chip.canonical.network(logic, sources);
  const wanted: Read = (sink) => literals[logic.outputs[sink]];

  for (const [{ name, sink }, literal] of outputs) demand(literal === wanted(sink), `final.json differs at ${name}`);
  for (const [register, cell] of registers) {
    const found = chip.pinsOf(cell);
    for (const [pin, literal] of Object.entries(flipFlopFor(register, wanted))) {
      demand(found[pin as keyof FlipFlopPins] === literal, `final.json differs at the ${pin} of ${register.name}`);
    }
  }
  for (const [box, cell] of rams) checkRam(box, cell, chip, wanted);
}

function paired<Own extends { name: string }, Found>(
  kind: string,
  own: Own[],
  names: string[],
  found: Map<string, Found>,
): [Own, Found][] {
  const left = new Map(found);
  const pairs = own.map((item, at): [Own, Found] => {
    const partner = left.get(names[at]);
    demand(partner !== undefined, `final.json lacks ${kind} ${item.name}`);
    left.delete(names[at]);
    return [item, partner];
  });
  demand(left.size === 0, `final.json has an extra ${kind}, ${[...left.keys()][0]}`);
  return pairs;
}

/** A name may gain a suffix only if Yosys cannot hold it, or an earlier port has it. */
function checkPortNames(ports: { name: string }[], written: string[]): void {
  const seen = new Set<string>();
  for (const [at, { name }] of ports.entries()) {
    const spelled = yosysSpelling(name);
    const mayChange = spelled !== name || name === "" || seen.has(name);
    demand(mayChange ? written[at].startsWith(spelled) : written[at] === name, `final.json renames port ${name}`);
    seen.add(name);
  }
}

function flipFlopFor(register: Register, wanted: Read): FlipFlopPins {
  const { name, clock, trigger, data, initial, enable, reset, clear, preset, load } = register;
  const isEdge = trigger === "rising" || trigger === "falling";
  const exists = isEdge && !load && !(clear && preset) && !(enable && reset && !reset.needsEnable);
  demand(clock !== undefined && exists, `no flip-flop of the device can be ${name}`);
  const active = (control?: Control): Literal => (control ? wanted(control.sink) ^ Number(!control.activeHigh) : ZERO);
  const inverted = Number(initial === 1);
  return {
    clock: wanted(clock) ^ Number(trigger === "falling"),
    data: wanted(data) ^ inverted,
    enable: enable ? active(enable) : ONE,
    reset: reset?.value === inverted ? active(reset) : ZERO,
    set: reset?.value === 1 - inverted ? active(reset) : ZERO,
    clear: active(inverted ? preset : clear),
    preset: active(inverted ? clear : preset),
  };
}

function bitAt({ connections }: JsonCell, pin: string): Bit | undefined {
  const [, bus = pin, index = 0] = /^(.+)\[(\d+)\]$/.exec(pin) ?? [];
  return connections[bus]?.[Number(index)];
}

function checkRam(box: BlackBox, cell: JsonCell, chip: ChipText, wanted: Read): void {
  const parameters = new Map([...box.parameters].map(([key, value]) => [key, parameterText(value)]));
  const isSame = cell.type === box.type && isDeepStrictEqual(new Map(Object.entries(cell.parameters)), parameters);
  demand(isSame, `final.json differs in the type or the parameters of ${box.name}`);
  for (const { pin, sink } of box.inputs) {
    demand(chip.literalOf(bitAt(cell, pin)) === wanted(sink), `final.json differs at ${box.name}.${pin}`);
  }
  const read = Object.entries(cell.connections).flatMap(([pin, bits]) => (pin === "RDATA" ? [] : bits));
  const connected = read.filter((bit) => bit !== "x");
  demand(connected.length === box.inputs.length, `final.json connects a pin of ${box.name} that should be open`);
}
