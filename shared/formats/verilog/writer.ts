import { coverOf } from "../../logic/truth/kernel.js";
import type { BlackBox, Control, LutDesign, Register, Sink } from "../../netlist/design.js";
import { type DesignNames, designNames, topName } from "../../netlist/names.js";
import { type BoxType, boxConnections, boxTypes, twoWayOutputs } from "../box-types.js";
import { type Bus, groupPorts } from "../buses.js";
import { isBits, isReal, parameterText, stringParameter } from "../parameters.js";
import { inChunks } from "../text/chunks.js";
import { identifier, verilogSpelling } from "./identifiers.js";

/** One flat Verilog-2001 module that needs no cell library: an `assign` a LUT and an `always` a register. */
export function writeVerilog(design: LutDesign): Iterable<string> {
  return inChunks(new VerilogWriter(design).statements());
}

class VerilogWriter {
  private readonly names: DesignNames;
  /** How each net is referred to. */
  private readonly nets: string[];
  /** 1 for a net that the list of ports declares. */
  private readonly isPort: Uint8Array;
  private readonly ports: string[] = [];
  /** The outputs that are wires from a net of another name. */
  private readonly wires: [port: string, sink: Sink][] = [];

  constructor(private readonly design: LutDesign) {
    this.names = designNames(design, verilogSpelling);
    this.nets = this.names.nets.map(identifier);
    this.isPort = new Uint8Array(design.logic.size);
    this.declareInputs();
    this.declareOutputs();
  }

  *statements(): Iterable<string> {
    const { design, nets } = this;
    const { logic } = design;
    const types = boxTypes(design.boxes);
    yield `module ${identifier(topName(design, verilogSpelling))} (`;
    for (const [index, port] of this.ports.entries()) yield `${index > 0 ? "," : ""}\n  ${port}`;
    yield "\n);\n";
    const isDeclared = this.isPort.slice();
    for (const register of design.registers) {
      if (!isDeclared[register.source]) yield `  reg ${nets[register.source]}${initialiser(register)};\n`;
      isDeclared[register.source] = 1;
    }
    for (let net = 0; net < logic.size; net++) if (!isDeclared[net]) yield `  wire ${nets[net]};\n`;
    for (let net = logic.inputCount; net < logic.size; net++) yield `  assign ${nets[net]} = ${this.formula(net)};\n`;
    for (const [port, sink] of this.wires) yield `  assign ${port} = ${this.read(sink)};\n`;
    for (const register of design.registers) yield this.process(register);
    for (const [index, box] of design.boxes.entries()) {
      yield this.instance(box, types.get(box.type) as BoxType, this.names.boxes[index]);
    }
    yield "endmodule\n";
    for (const [name, type] of types) if (!type.isBuiltIn) yield declareBox(name, type);
  }

  private read(sink: Sink): string {
    return this.nets[this.design.logic.outputs[sink]];
  }

  /** The shorter sum of products. A shifted table would say the same, but Yosys takes minutes to read thousands. */
  private formula(net: number): string {
    const { logic } = this.design;
    const width = logic.faninCounts[net];
    const [on, off] = [0, -1].map((flip) => coverOf(logic.truths[2 * net] ^ flip, logic.truths[2 * net + 1] ^ flip));
    if (on.length === 0 || off.length === 0) return on.length === 0 ? "1'b0" : "1'b1";
    const products = (off.length < on.length ? off : on).map((cube) => {
      const literals: string[] = [];
      for (let bit = 0; bit < 2 * width; bit++) {
        if ((cube >> bit) & 1) literals.push((bit & 1 ? "~" : "") + this.nets[logic.fanin(net, bit >> 1)]);
      }
      return literals.join(" & ");
    });
    return off.length < on.length ? `~(${products.join(" | ")})` : products.join(" | ");
  }

  private declareInputs(): void {
    for (const bus of groupPorts(this.names.inputs, this.names)) {
      this.ports.push(`input ${declarator(bus)}`);
      for (const [bit, member] of bus.members.entries()) {
        const { source } = this.design.inputs[member];
        this.nets[source] = bitOf(bus, bit);
        this.isPort[source] = 1;
      }
    }
  }

  private declareOutputs(): void {
    const { design, names } = this;
    const registers = new Map<number, Register>(design.registers.map((register) => [register.source, register]));
    const inputs = new Set(names.inputs);
    // BLIF lets one name be an input and an output; Verilog does not.
    const outputs = names.outputs.map((name) => (inputs.has(name) ? names.claim(name) : name));
    const isTwoWay = twoWayOutputs(design);
    for (const bus of groupPorts(outputs, names)) {
      let declaration = `${bus.members.some((member) => isTwoWay[member]) ? "inout" : "output"} ${declarator(bus)}`;
      for (const [bit, member] of bus.members.entries()) {
        const { sink } = design.outputs[member];
        const net = design.logic.outputs[sink];
        const register = registers.get(net);
        if (names.nets[net] !== outputs[member]) this.wires.push([bitOf(bus, bit), sink]);
        else if (register && bus.offset !== undefined) {
          // The bits of one vector cannot be part `reg` and part `wire`.
          this.nets[net] = identifier(names.claim(`${bus.name}_reg[${bus.offset + bit}]`));
          this.wires.push([bitOf(bus, bit), sink]);
        } else {
          if (register) declaration = `output reg ${declarator(bus)}${initialiser(register)}`;
          this.nets[net] = bitOf(bus, bit);
          this.isPort[net] = 1;
        }
      }
      this.ports.push(declaration);
    }
  }

  private process(register: Register): string {
    const { clock, trigger, enable, reset, clear, preset, load } = register;
    const target = this.nets[register.source];
    const when = ({ sink, activeHigh }: Control): string => `if (${activeHigh ? "" : "!"}${this.read(sink)}) `;
    const edge = ({ sink, activeHigh }: Control): string => `${activeHigh ? "posedge" : "negedge"} ${this.read(sink)}`;
    if (clock === undefined) throw new Error(`register ${register.name} has no clock: the design was not prepared`);
    const timing: Control = { sink: clock, activeHigh: trigger === "rising" || trigger === "high" };
    const isLatch = trigger === "high" || trigger === "low";

    let body = `${target} <= ${this.read(register.data)};`;
    const override = (control: Control, value: string): string => `${when(control)}${target} <= ${value}; else ${body}`;
    if (reset?.needsEnable) body = `begin ${override(reset, `1'b${reset.value}`)} end`;
    if (enable) body = when(enable) + body;
    if (reset && !reset.needsEnable) body = override(reset, `1'b${reset.value}`);
    if (isLatch) body = when(timing) + body;
    if (load) body = override(load, this.read(load.data));
    if (preset) body = override(preset, "1'b1");
    if (clear) body = override(clear, "1'b0");
    const events = [timing, clear, preset, load].filter((control) => control !== undefined).map(edge);
    return `  always @(${isLatch ? "*" : events.join(", ")}) ${body}\n`;
  }

  private instance(box: BlackBox, type: BoxType, name: string): string {
    if (type.isBuiltIn) {
      const { logic } = this.design;
      const gate = logic.outputs[box.inputs[1].sink];
      // Yosys would take a bit that is only ever given `z` for that constant, even where it is read.
      const isNeverOn = logic.isLut(gate) && logic.faninCounts[gate] === 0 && logic.valueAt(gate, 0) === 0;
      if (box.isTwoWay && isNeverOn) return "";
      const [data, enable] = box.inputs.map(({ sink }) => this.read(sink));
      return `  assign ${this.nets[box.outputs[0].source]} = ${enable} ? ${data} : 1'bz;\n`;
    }
    let spares = "";
    const spare = (): string => {
      const wire = identifier(this.names.claim("unused"));
      spares += `  wire ${wire};\n`;
      return wire;
    };
    const pins = boxConnections(box, type, this.design.logic.outputs).map(({ bus, isOutput, nets }) => {
      const bits = nets.map((net) => (net >= 0 ? this.nets[net] : isOutput ? spare() : "1'bx")).reverse();
      return `.${identifier(bus.name)}(${bits.length > 1 ? `{${bits.join(", ")}}` : bits[0]})`;
    });
    const values = [...box.parameters].map(([key, value]) => `.${identifier(key)}(${parameterLiteral(value)})`);
    const parameters = values.length > 0 ? ` #(${values.join(", ")})` : "";
    return `${spares}  ${identifier(box.type)}${parameters} ${identifier(name)} (${pins.join(", ")});\n`;
  }
}

function declarator({ name, offset, members }: Bus): string {
  return (offset === undefined ? "" : `[${offset + members.length - 1}:${offset}] `) + identifier(name);
}

function bitOf({ name, offset }: Bus, bit: number): string {
  return identifier(name) + (offset === undefined ? "" : `[${offset + bit}]`);
}

function initialiser({ initial }: Register): string {
  return initial === "unknown" ? "" : ` = 1'b${initial}`;
}

function parameterLiteral(value: string): string {
  if (isBits(value)) return `${value.length}'b${value}`;
  return isReal(value) ? value : stringParameter(parameterText(value));
}

function declareBox(name: string, type: BoxType): string {
  const ports = [
    ...type.inputBuses.map((bus) => `input ${declarator(bus)}`),
    ...type.outputBuses.map((bus) => `output ${declarator(bus)}`),
  ];
  const parameters = type.parameters.map((parameter) => `  parameter ${identifier(parameter)} = 0;\n`).join("");
  return `\n(* blackbox *)\nmodule ${identifier(name)} (${ports.join(", ")});\n${parameters}endmodule\n`;
}
