import { coverOf } from "../../logic/truth/kernel.js";
import type { LutDesign, Register, Sink } from "../../netlist/design.js";
import type { LutNetwork, NetId } from "../../netlist/lut-network.js";
import { isKept } from "../../netlist/marks.js";
import { blifSpelling, designNames, topName } from "../../netlist/names.js";
import { boxTypes, twoWayOutputs } from "../box-types.js";
import { cellOfRegister, isPlainRegister } from "../register-cell.js";
import { inChunks } from "../text/chunks.js";
import { LATCH_TYPES } from "./latch.js";

const LINE_WIDTH = 100;

/** Half a row, by its width and by the bits that three variables have in a cube. */
const PATTERNS: string[][] = [0, 1, 2, 3].map((width) =>
  Array.from({ length: 64 }, (_, bits) =>
    [0, 2, 4]
      .map((shift) => "-10-"[(bits >> shift) & 3])
      .join("")
      .slice(0, width),
  ),
);

/** Flat BLIF. A register that `.latch` cannot express is written as one of Yosys's cells. */
export function writeBlif(design: LutDesign): Iterable<string> {
  return inChunks(statements(design));
}

function* statements(design: LutDesign): Iterable<string> {
  const { logic } = design;
  const names = designNames(design);
  const { nets } = names;
  const read = (sink: Sink): string => nets[logic.outputs[sink]];
  yield `.model ${topName(design, blifSpelling)}\n`;
  const isTwoWay = twoWayOutputs(design);
  yield* portList(".inputs", [...names.inputs, ...names.outputs.filter((_, index) => isTwoWay[index])]);
  yield* portList(".outputs", names.outputs);
  for (const register of design.registers) {
    yield registerStatement(register, nets[register.source], read);
    const mark = design.marks?.get(register.name);
    if (isKept(mark)) yield `.attr ${mark?.hold} 1\n`;
  }
  for (const [index, box] of design.boxes.entries()) {
    yield `.subckt ${blifSpelling(box.type)}`;
    for (const { pin, sink } of box.inputs) yield ` ${pinSpelling(pin)}=${read(sink)}`;
    for (const { pin, source } of box.outputs) yield ` ${pinSpelling(pin)}=${nets[source]}`;
    yield `\n.cname ${names.boxes[index]}\n`;
    for (const [name, value] of box.parameters) yield `.param ${blifSpelling(name)} ${value}\n`;
  }
  for (let net = logic.inputCount; net < logic.size; net++) {
    let header = ".names";
    for (let pin = 0; pin < logic.faninCounts[net]; pin++) header += ` ${nets[logic.fanin(net, pin)]}`;
    yield `${header} ${nets[net]}\n${coverRows(logic, net)}`;
  }
  for (const [index, name] of names.outputs.entries()) {
    const driver = read(design.outputs[index].sink);
    if (driver !== name) yield `.names ${driver} ${name}\n1 1\n`;
  }
  yield ".end\n";
  for (const [name, type] of boxTypes(design.boxes)) {
    if (type.isBuiltIn) continue;
    yield `\n.model ${blifSpelling(name)}\n`;
    yield* portList(".inputs", type.inputs.map(pinSpelling));
    yield* portList(".outputs", type.outputs.map(pinSpelling));
    yield ".blackbox\n.end\n";
  }
}

function pinSpelling(pin: string): string {
  return blifSpelling(pin).replaceAll("=", "_");
}

function* portList(directive: string, names: string[]): Iterable<string> {
  if (names.length === 0) return;
  let line = directive;
  for (const name of names) {
    if (line.length + name.length > LINE_WIDTH && line !== directive) {
      yield `${line} \\\n`;
      line = "";
    }
    line += ` ${name}`;
  }
  yield `${line}\n`;
}

function registerStatement(register: Register, output: string, read: (sink: Sink) => string): string {
  const { clock, initial } = register;
  if (isPlainRegister(register)) {
    const value = initial !== "unknown" ? initial : register.initialIsFree ? 2 : 3;
    const type = register.isAsynchronous ? "as" : LATCH_TYPES[register.trigger];
    const control = `${type} ${clock === undefined ? "NIL" : read(clock)}`;
    return `.latch ${read(register.data)} ${output} ${control} ${value}\n`;
  }
  const { type, inputs } = cellOfRegister(register);
  const pins = inputs.map(({ pin, sink }) => `${pin}=${read(sink)}`);
  return `.subckt ${type} ${pins.join(" ")} Q=${output}\n${initial === "unknown" ? "" : `.attr init ${initial}\n`}`;
}

/** The rows of an irredundant cover of the LUT's on-set. */
function coverRows(logic: LutNetwork, net: NetId): string {
  const width = logic.faninCounts[net];
  if (width === 0) return logic.valueAt(net, 0) ? "1\n" : "";
  const cubes = coverOf(logic.truths[2 * net], logic.truths[2 * net + 1]);
  let rows = "";
  for (const cube of cubes)
    rows += `${PATTERNS[Math.min(width, 3)][cube & 63]}${PATTERNS[Math.max(width - 3, 0)][cube >> 6]} 1\n`;
  return cubes.length === 0 ? `${"-".repeat(width)} 0\n` : rows;
}
