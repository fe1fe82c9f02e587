/** Reads the text of final.json as the iCE40's primitives work, by Lattice's Technology Library. It shares no code with the writer. */
import { Canonical, type Literal, ONE, ZERO } from "./canonical.js";
import { demand } from "./facts.js";
import { tableWords, Wiring } from "./wiring.js";

export type Bit = number | string;

export interface JsonCell {
  type: string;
  parameters: Record<string, string>;
  port_directions: Record<string, string>;
  connections: Record<string, Bit[]>;
}

interface JsonModule {
  ports: Record<string, { direction: string; bits: number[]; offset?: number }>;
  cells: Record<string, JsonCell>;
}

/** A flip-flop, each pin true when it acts. It powers up as 0, and `reset` and `set` wait for the clock and the enable. */
export type FlipFlopPins = Record<"clock" | "data" | "enable" | "reset" | "set" | "clear" | "preset", Literal>;

const FLIP_FLOP = /^SB_DFF(N?)(E?)(|SR|SS|R|S)$/;
const RAM = /^SB_RAM40_4K(NR)?(NW)?$/;
const OUTPUT_PINS: Set<string> = new Set(["O", "CO", "Q", "D_IN_0", "GLOBAL_BUFFER_OUTPUT", "RDATA"]);
const MAJORITY = 0xe8;
/** SB_IO's modes with no register, latch or tri-state. */
const [PLAIN_INPUT, PLAIN_OUTPUT]: string[] = ["000001", "011001"];

export class ChipText {
  readonly canonical: Canonical;
  /** By the name of a port's bit. */
  readonly inputs: Map<string, Literal> = new Map();
  readonly outputs: Map<string, Literal> = new Map();
  /** By the cell's name. */
  readonly flipFlops: Map<string, JsonCell> = new Map();
  readonly rams: Map<string, JsonCell> = new Map();
  /** The constants are wires 0 and 1, as Yosys numbers no bit so low. */
  private readonly wiring: Wiring;

  /** `spare` is the room that the caller needs in `canonical`. */
  constructor(text: string, spare: number) {
    const modules: JsonModule[] = Object.values(JSON.parse(text).modules);
    demand(modules.length === 1, "final.json is not one module");
    const [{ ports, cells }] = modules;
    let wires = 2;
    for (const { connections } of Object.values(cells)) {
      for (const bit of Object.values(connections).flat())
        if (typeof bit === "number") wires = Math.max(wires, bit + 1);
    }
    this.canonical = new Canonical(wires + spare);
    this.wiring = new Wiring(this.canonical, wires, "final.json");
    this.wiring.drive(0, ZERO);
    this.wiring.drive(1, ONE);
    const pads = new Map<number, JsonCell>();
    for (const [name, cell] of Object.entries(cells)) this.addCell(name, cell, pads);
    this.addPorts(ports, pads);
    // Logic that nothing reads must be sound too.
    for (const { type, connections } of Object.values(cells)) {
      if (type === "SB_LUT4") this.literalOf(connections.O[0]);
    }
  }

  literalOf(bit: Bit | undefined): Literal {
    return this.wiring.literalOf(wireOf(bit));
  }

  read(cell: JsonCell, pin: string): Literal {
    return this.wiring.literalOf(wireAt(cell, pin));
  }

  pinsOf(flipFlop: JsonCell): FlipFlopPins {
    const [, falling, enable, force] = FLIP_FLOP.exec(flipFlop.type) as string[];
    const forcing = (kind: string): Literal => (force === kind ? this.read(flipFlop, kind.slice(-1)) : ZERO);
    return {
      clock: this.read(flipFlop, "C") ^ Number(falling === "N"),
      data: this.read(flipFlop, "D"),
      enable: enable ? this.read(flipFlop, "E") : ONE,
      reset: forcing("SR"),
      set: forcing("SS"),
      clear: forcing("R"),
      preset: forcing("S"),
    };
  }

  private addCell(name: string, cell: JsonCell, pads: Map<number, JsonCell>): void {
    const { wiring, canonical } = this;
    const { type, parameters, connections } = cell;
    const at = (pin: string): number => wireAt(cell, pin);
    for (const pin of Object.keys(connections)) {
      const direction = pin === "PACKAGE_PIN" ? "inout" : OUTPUT_PINS.has(pin) ? "output" : "input";
      demand(cell.port_directions[pin] === direction, `in final.json, pin ${pin} of ${name} is no ${direction}`);
    }
    if (type === "SB_LUT4") {
      demand(/^[01]{16}$/.test(parameters.LUT_INIT), `in final.json, ${name} has no table`);
      wiring.addLut(at("O"), ["I0", "I1", "I2", "I3"].map(at), 4, ...tableWords(parameters.LUT_INIT));
    } else if (type === "SB_CARRY") {
      wiring.addLut(at("CO"), ["I0", "I1", "CI"].map(at), 3, MAJORITY, 0);
    } else if (type === "SB_GB") {
      wiring.addBuffer(at("GLOBAL_BUFFER_OUTPUT"), at("USER_SIGNAL_TO_GLOBAL_BUFFER"));
    } else if (type === "SB_IO") {
      demand(!pads.has(at("PACKAGE_PIN")), `in final.json, ${name} shares its port with another pad`);
      pads.set(at("PACKAGE_PIN"), cell);
      if (parameters.PIN_TYPE === PLAIN_INPUT) wiring.drive(at("D_IN_0"), canonical.variable());
      else
        demand(parameters.PIN_TYPE === PLAIN_OUTPUT && !connections.D_IN_0, `in final.json, ${name} is no plain pad`);
    } else if (FLIP_FLOP.test(type)) {
      this.flipFlops.set(name, cell);
      wiring.drive(at("Q"), canonical.variable());
    } else {
      demand(RAM.test(type), `in final.json, ${name} is a ${type}, which the device lacks`);
      this.rams.set(name, cell);
      for (const bit of connections.RDATA ?? []) wiring.drive(wireOf(bit), canonical.variable());
    }
  }

  private addPorts(ports: JsonModule["ports"], pads: Map<number, JsonCell>): void {
    for (const [port, { direction, bits, offset = 0 }] of Object.entries(ports)) {
      for (const [index, bit] of bits.entries()) {
        const name = bits.length > 1 ? `${port}[${offset + index}]` : port;
        const pad = pads.get(bit);
        const isInput = pad?.parameters.PIN_TYPE === PLAIN_INPUT;
        demand(
          pad !== undefined && direction === (isInput ? "input" : "output"),
          `port ${name} has no pad of its kind`,
        );
        demand(!this.inputs.has(name) && !this.outputs.has(name), `final.json has port ${name} twice`);
        pads.delete(bit);
        (isInput ? this.inputs : this.outputs).set(name, this.read(pad, isInput ? "D_IN_0" : "D_OUT_0"));
      }
    }
    demand(pads.size === 0, "a pad of final.json is on no port");
  }
}

function wireOf(bit: Bit | undefined): number {
  const isWire = bit === "0" || bit === "1" || (typeof bit === "number" && bit > 1);
  demand(isWire, "a pin of final.json is not connected");
  return Number(bit);
}

function wireAt({ connections }: JsonCell, pin: string): number {
  return wireOf(connections[pin]?.length === 1 ? connections[pin][0] : undefined);
}
