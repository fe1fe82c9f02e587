import type { BlackBox, InitialValue, LutDesign } from "../../netlist/design.js";
import { type DesignNames, designNames, topName } from "../../netlist/names.js";
import { VERSION } from "../../version.js";
import { type BoxType, boxConnections, boxTypes, twoWayOutputs } from "../box-types.js";
import { type Bus, groupPorts } from "../buses.js";
import { isBits, parameterText } from "../parameters.js";
import { cellOfRegister } from "../register-cell.js";
import { inChunks } from "../text/chunks.js";

/** A member of an object: its key, and its value as JSON. */
type Entry = [key: string, json: string];

interface Pin {
  name: string;
  isOutput: boolean;
  bits: string;
}

const TRUE_ATTRIBUTE = `"${"1".padStart(32, "0")}"`;
/** Yosys keeps the bit numbers below this for its constants. */
const FIRST_BIT = 2;

/** The netlist as Yosys's `write_json` would have it, in `$lut` cells and Yosys's register cells. */
export function writeYosysJson(design: LutDesign): Iterable<string> {
  return inChunks(new JsonWriter(design).pieces());
}

/** JSON holds any name, but Yosys refuses blanks, and drops a first backslash. */
export function yosysSpelling(name: string): string {
  return name.replace(/[\s\p{Cc}\p{Cs}]|^\\/gu, "_");
}

class JsonWriter {
  private readonly names: DesignNames;
  private readonly types: Map<string, BoxType>;
  private readonly ports: { bus: Bus; direction: string; nets: number[] }[];
  private readonly initials: Map<number, InitialValue>;
  private nextSpareBit: number;

  constructor(private readonly design: LutDesign) {
    const names = designNames(design, yosysSpelling);
    const inputs = new Set(names.inputs);
    const outputs = names.outputs.map((name) => (inputs.has(name) ? names.claim(name) : name));
    const portsOf = (list: string[], direction: string, netOf: (member: number) => number): JsonWriter["ports"] =>
      groupPorts(list, names).map((bus) => ({ bus, direction, nets: bus.members.map(netOf) }));
    this.ports = [
      ...portsOf(names.inputs, "input", (member) => design.inputs[member].source),
      ...portsOf(outputs, "output", (member) => design.logic.outputs[design.outputs[member].sink]),
    ];
    const isTwoWay = twoWayOutputs(design);
    for (const it of this.ports) {
      if (it.direction === "output" && it.bus.members.some((member) => isTwoWay[member])) it.direction = "inout";
    }
    this.names = names;
    this.types = boxTypes(design.boxes);
    this.initials = new Map(design.registers.map(({ source, initial }) => [source, initial]));
    this.nextSpareBit = design.logic.size + FIRST_BIT;
  }

  *pieces(): Iterable<string> {
    yield `{\n  "creator": "parlut ${VERSION}",\n  "modules": {\n`;
    yield `    ${JSON.stringify(topName(this.design, yosysSpelling))}: {\n`;
    yield `      "attributes": { "top": ${TRUE_ATTRIBUTE} }`;
    const ports = this.ports.map(({ bus, direction, nets }) => port(bus, direction, this.bits(nets)));
    yield* section("ports", ports);
    yield* section("cells", this.cells());
    yield* section("netnames", this.netNames());
    yield "\n    }";
    for (const [name, type] of this.types) {
      if (type.isBuiltIn) continue;
      yield `,\n    ${JSON.stringify(yosysSpelling(name))}: {\n      "attributes": { "blackbox": ${TRUE_ATTRIBUTE} }`;
      let next = FIRST_BIT;
      const declare = (buses: Bus[], direction: string): Entry[] =>
        buses.map((bus) => port(bus, direction, `[${bus.members.map(() => next++).join(", ")}]`));
      yield* section("ports", [...declare(type.inputBuses, "input"), ...declare(type.outputBuses, "output")]);
      yield "\n    }";
    }
    yield "\n  }\n}\n";
  }

  private bit(net: number): string {
    const { logic } = this.design;
    return logic.isLut(net) && logic.faninCounts[net] === 0 ? `"${logic.valueAt(net, 0)}"` : String(net + FIRST_BIT);
  }

  private bits(nets: number[]): string {
    return `[${nets.map((net) => this.bit(net)).join(", ")}]`;
  }

  private *cells(): Iterable<Entry> {
    const { design, names } = this;
    const { logic } = design;
    const pin = (name: string, isOutput: boolean, nets: number[]): Pin => ({ name, isOutput, bits: this.bits(nets) });
    for (let net = logic.inputCount; net < logic.size; net++) {
      const width = logic.faninCounts[net];
      if (width === 0) continue;
      const fanins = Array.from({ length: width }, (_, index) => logic.fanin(net, index));
      const words = [1, 0].map((word) => (logic.truths[2 * net + word] >>> 0).toString(2).padStart(32, "0"));
      const parameters = `"WIDTH": ${width}, "LUT": "${words.join("").slice(-(1 << width))}"`;
      yield cell(names.claim(`$lut$${net}`), "$lut", parameters, [pin("A", false, fanins), pin("Y", true, [net])]);
    }
    for (const register of design.registers) {
      const { type, inputs } = cellOfRegister(register);
      const pins = inputs.map((input) => pin(input.pin, false, [logic.outputs[input.sink]]));
      yield cell(names.claim(`$register$${register.source}`), type, "", [...pins, pin("Q", true, [register.source])]);
    }
    for (const [index, box] of design.boxes.entries()) yield this.box(box, names.boxes[index]);
  }

  private box(box: BlackBox, name: string): Entry {
    const connections = boxConnections(box, this.types.get(box.type) as BoxType, this.design.logic.outputs);
    const pins = connections.map(({ bus, isOutput, nets }): Pin => {
      const bits = nets.map((net) => (net >= 0 ? this.bit(net) : isOutput ? this.nextSpareBit++ : '"x"'));
      return { name: yosysSpelling(bus.name), isOutput, bits: `[${bits.join(", ")}]` };
    });
    const parameters = [...box.parameters].map(([key, value]) => {
      // A last blank marks a string that would pass for bits.
      const text = isBits(value) ? value : parameterText(value).replace(/^[01xz]* *$/, "$& ");
      return `${JSON.stringify(key)}: ${JSON.stringify(text)}`;
    });
    return cell(name, yosysSpelling(box.type), parameters.join(", "), pins);
  }

  private *netNames(): Iterable<Entry> {
    const { nets } = this.names;
    const isNamed = new Uint8Array(nets.length);
    for (const { bus, nets: members } of this.ports) {
      const isOwn = members.map(
        (net, bit) => nets[net] === (bus.offset === undefined ? bus.name : `${bus.name}[${bus.offset + bit}]`),
      );
      for (const [bit, net] of members.entries()) if (isOwn[bit]) isNamed[net] = 1;
      yield this.netName(bus, members, isOwn);
    }
    for (let net = 0; net < nets.length; net++) {
      if (!isNamed[net]) yield this.netName({ name: nets[net], members: [] }, [net], [true]);
    }
  }

  /** A register's initial value is an attribute of the name that is its own. */
  private netName({ name, offset }: Bus, nets: number[], isOwn: boolean[]): Entry {
    const values = nets.map((net, bit) => (isOwn[bit] ? this.initials.get(net) : undefined));
    const initial = values.map((value) => (typeof value === "number" ? value : "x")).reverse();
    const attributes = initial.some((value) => value !== "x") ? `{ "init": "${initial.join("")}" }` : "{}";
    return [name, `{ "hide_name": 0, "bits": ${this.bits(nets)}${offsetOf(offset)}, "attributes": ${attributes} }`];
  }
}

function offsetOf(offset: number | undefined): string {
  return offset ? `, "offset": ${offset}` : "";
}

function port({ name, offset }: Bus, direction: string, bits: string): Entry {
  return [yosysSpelling(name), `{ "direction": "${direction}", "bits": ${bits}${offsetOf(offset)} }`];
}

function cell(name: string, type: string, parameters: string, pins: Pin[]): Entry {
  let directions = "";
  let connections = "";
  for (const pin of pins) {
    const key = `${directions === "" ? "" : ", "}${JSON.stringify(pin.name)}: `;
    directions += key + (pin.isOutput ? '"output"' : '"input"');
    connections += key + pin.bits;
  }
  const head = `"hide_name": ${Number(name[0] === "$")}, "type": ${JSON.stringify(type)}, "parameters": {${parameters}}`;
  return [name, `{ ${head}, "attributes": {}, "port_directions": {${directions}}, "connections": {${connections}} }`];
}

function* section(name: string, entries: Iterable<Entry>): Iterable<string> {
  yield `,\n      "${name}": {`;
  let separator = "";
  for (const [key, json] of entries) {
    yield `${separator}\n        ${JSON.stringify(key)}: ${json}`;
    separator = ",";
  }
  yield "\n      }";
}
