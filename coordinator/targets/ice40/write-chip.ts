/** The chip as Yosys JSON of the iCE40's primitives, each with the `BEL` that fixes it. */

import { boxConnections, boxTypes } from "../../../shared/formats/box-types.js";
import { groupPorts } from "../../../shared/formats/buses.js";
import { yosysSpelling } from "../../../shared/formats/json/writer.js";
import { isBits, parameterText } from "../../../shared/formats/parameters.js";
import type { WrittenAtoms } from "../../../shared/netlist/atoms/to-design.js";
import { type DesignNames, designNames, topName } from "../../../shared/netlist/names.js";
import { VERSION } from "../../../shared/version.js";
import type { ChipNames } from "../../check/check-ice40.js";
import { type Chip, type LogicCell, ONE, OPEN, type Pad, type Ram, type Wire } from "./chip.js";
import { isRamClock } from "./ram.js";

type Bit = number | string;
type Connections = Record<string, Bit[]>;

/** Yosys keeps the bit numbers below this for its constants. */
const FIRST_BIT = 2;
/** SB_IO's modes for a plain input and a plain output. */
const PIN_TYPES = { input: "000001", output: "011001" };

class ChipWriter {
  readonly pcf: string[] = [];
  readonly chipNames: ChipNames;
  /** By the net of its register. */
  private readonly flipFlops: Map<number, string> = new Map();
  private readonly names: DesignNames;
  private readonly ports: Map<string, object> = new Map();
  private readonly cells: Map<string, object> = new Map();
  private readonly nets: Map<string, { bits: Bit[] }> = new Map();
  private readonly wires: Map<Wire, { name: string; bit: number }> = new Map();
  private readonly globals: Map<Wire, Bit[]> = new Map();
  private readonly portNames: Set<string>;
  private nextBit: number = FIRST_BIT;

  constructor(
    chip: Chip,
    private readonly written: WrittenAtoms,
  ) {
    const names = designNames(written.design, yosysSpelling);
    const outputs = names.outputs.map((name) => (names.inputs.includes(name) ? names.claim(name) : name));
    this.names = names;
    this.portNames = new Set([...names.inputs, ...outputs]);
    this.addPorts(names.inputs, chip.inputs, "input");
    this.addPorts(outputs, chip.outputs, "output");
    for (const { wire, x, y } of chip.clocks) {
      const name = names.claim(`${this.named(wire).name}$global`);
      this.globals.set(wire, [this.addNet(name)]);
      const pins: Connections[] = [
        { USER_SIGNAL_TO_GLOBAL_BUFFER: this.bits(wire) },
        { GLOBAL_BUFFER_OUTPUT: this.global(wire) },
      ];
      this.addCell(`${name}$buffer`, "SB_GB", `X${x}/Y${y}/gb`, {}, pins);
    }
    for (const cell of chip.cells) this.addLogic(cell);
    const boxes = chip.rams.map((ram, index) => this.addRam(ram, names.boxes[index]));
    const registers = written.design.registers.map(({ source }) => this.flipFlops.get(source) as string);
    this.chipNames = { inputs: names.inputs, outputs, registers, boxes };
  }

  json(): string {
    const section = (name: string, entries: Map<string, object>): string =>
      `"${name}": {\n${[...entries].map(([key, value]) => `  ${JSON.stringify(key)}: ${JSON.stringify(value)}`).join(",\n")}\n}`;
    const sections = [section("ports", this.ports), section("cells", this.cells), section("netnames", this.nets)];
    const top = JSON.stringify(topName(this.written.design, yosysSpelling));
    return `{"creator": "parlut ${VERSION}", "modules": {${top}: {\n"attributes": {"top": "1"},\n${sections.join(",\n")}\n}}}\n`;
  }

  private addNet(name: string): number {
    this.nets.set(name, { bits: [this.nextBit] });
    return this.nextBit++;
  }

  /** A port's name belongs to the net outside its pad. */
  private named(wire: Wire): { name: string; bit: number } {
    const { netOf } = this.written;
    let named = this.wires.get(wire);
    if (named) return named;
    const own = this.names.nets[netOf[wire % netOf.length]];
    const suffix = wire >= netOf.length ? "$aux" : this.portNames.has(own) ? "$inner" : "";
    const name = suffix ? this.names.claim(own + suffix) : own;
    named = { name, bit: this.addNet(name) };
    this.wires.set(wire, named);
    return named;
  }

  private bits(wire: Wire): Bit[] {
    return [wire === OPEN ? "0" : wire === ONE ? "1" : this.named(wire).bit];
  }

  private global(clock: Wire): Bit[] {
    return this.globals.get(clock) ?? this.bits(clock);
  }

  /** Returns the name that the cell got. */
  private addCell(
    wanted: string,
    type: string,
    bel: string,
    parameters: object,
    [inputs, outputs]: Connections[],
  ): string {
    const name = this.names.claim(wanted);
    const used = { ...inputs, ...outputs };
    const directionOf = (pin: string): string =>
      pin === "PACKAGE_PIN" ? "inout" : pin in outputs ? "output" : "input";
    this.cells.set(name, {
      type,
      parameters,
      attributes: { BEL: bel },
      port_directions: Object.fromEntries(Object.keys(used).map((pin) => [pin, directionOf(pin)])),
      connections: used,
    });
    return name;
  }

  private addPorts(names: string[], pads: Pad[], direction: keyof typeof PIN_TYPES): void {
    for (const { name, offset, members } of groupPorts(names, this.names)) {
      const bits = members.map(() => this.nextBit++);
      this.ports.set(name, { direction, bits, ...(offset ? { offset } : {}) });
      this.nets.set(name, { bits, ...(offset ? { offset } : {}) });
      for (const [index, member] of members.entries()) {
        const { pin, pullsUp, wire } = pads[member];
        const outside = { PACKAGE_PIN: [bits[index]] };
        const pins: Connections[] =
          direction === "input"
            ? [outside, { D_IN_0: this.bits(wire) }]
            : [{ ...outside, D_OUT_0: this.bits(wire) }, {}];
        const parameters = { PIN_TYPE: PIN_TYPES[direction], PULLUP: pullsUp ? "1" : "0" };
        this.addCell(`${names[member]}$pad`, "SB_IO", `X${pin.x}/Y${pin.y}/io${pin.slot}`, parameters, pins);
        this.pcf.push(`set_io ${pullsUp ? "-pullup yes " : ""}${names[member]} ${pin.name}\n`);
      }
    }
  }

  /** Every cell has a LUT, even an idle one, since nextpnr finds a carry's site through the LUT that shares its pins. */
  private addLogic({ x, y, z, inputs, table, output, flipFlop, carry }: LogicCell): void {
    const bel = `X${x}/Y${y}/lc${z}`;
    const { name } = this.named(output === OPEN ? (carry?.to as Wire) : output);
    const [I0, I1, I2, I3] = inputs.map((wire) => this.bits(wire));
    const O = flipFlop || output === OPEN ? [this.addNet(this.names.claim(`${name}$next`))] : this.bits(output);
    const parameters = { LUT_INIT: table.toString(2).padStart(16, "0") };
    this.addCell(`${name}$lut`, "SB_LUT4", bel, parameters, [{ I0, I1, I2, I3 }, { O }]);
    if (carry) {
      const pins: Connections[] = [{ I0: I1, I1: I2, CI: this.bits(carry.from) }, { CO: this.bits(carry.to) }];
      this.addCell(`${name}$carry`, "SB_CARRY", bel, {}, pins);
    }
    if (!flipFlop) return;
    const { clock, isFalling, enable, force, forcesOne, isAsynchronous } = flipFlop;
    const read: Connections = { C: this.global(clock), D: O };
    let type = isFalling ? "SB_DFFN" : "SB_DFF";
    if (enable !== OPEN) {
      read.E = this.bits(enable);
      type += "E";
    }
    if (force !== OPEN) {
      const pin = forcesOne ? "S" : "R";
      read[pin] = this.bits(force);
      type += isAsynchronous ? pin : `S${pin}`;
    }
    const { netOf } = this.written;
    const cell = this.addCell(`${name}$ff`, type, bel, {}, [read, { Q: this.bits(output) }]);
    this.flipFlops.set(netOf[output % netOf.length], cell);
  }

  private addRam({ x, y, box, inputs, outputs }: Ram, name: string): string {
    const wired = {
      ...box,
      inputs: box.inputs.map((pin, sink) => ({ ...pin, sink })),
      outputs: box.outputs.map((pin, index) => ({ ...pin, source: outputs[index] })),
    };
    const [type] = boxTypes([wired]).values();
    const pins: Connections[] = [{}, {}];
    for (const { bus, isOutput, nets } of boxConnections(wired, type, inputs)) {
      pins[Number(isOutput)][bus.name] = nets.flatMap((wire) =>
        wire < 0 ? [isOutput ? this.nextBit++ : "x"] : isRamClock(bus.name) ? this.global(wire) : this.bits(wire),
      );
    }
    const parameters = [...box.parameters].map(([key, value]) => [key, isBits(value) ? value : parameterText(value)]);
    return this.addCell(`${name}$ram`, box.type, `X${x}/Y${y}/ram`, Object.fromEntries(parameters), pins);
  }
}

/** The text of final.json, the lines of final.pcf, which lists the pins, and what the former calls each thing. */
export function writeChip(chip: Chip, written: WrittenAtoms): { json: string; pcf: string[]; names: ChipNames } {
  const writer = new ChipWriter(chip, written);
  return { json: writer.json(), pcf: writer.pcf, names: writer.chipNames };
}
