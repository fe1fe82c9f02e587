/** Yosys's own cell types, which any netlist may use without defining them. */
import type { Control, Register } from "../../netlist/design.js";
import { quote } from "../messages.js";
import { isBits } from "../parameters.js";
import { rowsOfTable } from "./cover.js";
import type { Instance, Library, Module, Wire } from "./module.js";

export const TRISTATE = "$_TBUF_";

/** A gate's input pins, the rows of its cover, and whether those are its off-set. */
type Gate = [pins: string, rows: string[], isOffSet?: boolean];

function multiplexer(data: string, selects: string): Gate {
  const rows = [...data].map((_, chosen) => {
    const address = [...selects].map((_, bit) => (chosen >> bit) & 1);
    return `${"1".padStart(chosen + 1, "-").padEnd(data.length, "-")}${address.join("")}`;
  });
  return [data + selects, rows];
}

const GATES: Map<string, Gate> = new Map([
  ["$_BUF_", ["A", ["1"]]],
  ["$_NOT_", ["A", ["0"]]],
  ["$_AND_", ["AB", ["11"]]],
  ["$_NAND_", ["AB", ["11"], true]],
  ["$_OR_", ["AB", ["00"], true]],
  ["$_NOR_", ["AB", ["00"]]],
  ["$_XOR_", ["AB", ["10", "01"]]],
  ["$_XNOR_", ["AB", ["10", "01"], true]],
  ["$_ANDNOT_", ["AB", ["10"]]],
  ["$_ORNOT_", ["AB", ["01"], true]],
  ["$_AOI3_", ["ABC", ["11-", "--1"], true]],
  ["$_OAI3_", ["ABC", ["00-", "--0"]]],
  ["$_AOI4_", ["ABCD", ["11--", "--11"], true]],
  ["$_OAI4_", ["ABCD", ["00--", "--00"]]],
  ["$_MUX_", multiplexer("AB", "S")],
  ["$_NMUX_", ["ABS", ["1-0", "-11"], true]],
  ["$_MUX4_", multiplexer("ABCD", "ST")],
  ["$_MUX8_", multiplexer("ABCDEFGH", "STU")],
  ["$_MUX16_", multiplexer("ABCDEFGHIJKLMNOP", "STUV")],
]);

/**
 * What the letters after a register family's name stand for, in order: the polarity of a pin, or `v` for the
 * value that R sets. A family may have several forms, told apart by their length.
 */
const REGISTER_FORMS: Map<string, string[]> = new Map([
  ["FF", [""]],
  ["DFF", ["C", "CRv"]],
  ["DFFE", ["CE", "CRvE"]],
  ["DFFSR", ["CSR"]],
  ["DFFSRE", ["CSRE"]],
  ["ALDFF", ["CL"]],
  ["ALDFFE", ["CLE"]],
  ["SDFF", ["CRv"]],
  ["SDFFE", ["CRvE"]],
  ["SDFFCE", ["CRvE"]],
  ["DLATCH", ["E", "ERv"]],
  ["DLATCHSR", ["ESR"]],
  ["SR", ["SR"]],
]);

/** A register type's family, and the letter that it gives each part of its form. */
function registerType(type: string): { family: string; letters: Map<string, string> } | undefined {
  const [, family, letters = ""] = /^\$_([A-Z]+)_(?:([NP01]+)_)?$/.exec(type) ?? [];
  const form = REGISTER_FORMS.get(family)?.find((parts) => parts.replace(/[A-Z]/g, "P") === shapeOf(letters));
  if (form === undefined) return undefined;
  return { family, letters: new Map([...form].map((part, index) => [part, letters[index]])) };
}

function shapeOf(letters: string): string {
  return letters.replaceAll("N", "P").replace(/[01]/g, "v");
}

export function isYosysCell(type: string): boolean {
  return GATES.has(type) || ["$lut", "$sop", TRISTATE].includes(type) || registerType(type) !== undefined;
}

/** Adds to `module` the gate, register or box that an instance of one of Yosys's cells stands for. */
export function lowerCell(library: Library, module: Module, instance: Instance): void {
  const cell = new Cell(library, module, instance);
  const gate = GATES.get(instance.type);
  if (gate) cell.addGate([...gate[0]], gate[1], gate[2]);
  else if (instance.type === "$lut") cell.addLut();
  else if (instance.type === "$sop") cell.addSumOfProducts();
  else if (instance.type === TRISTATE) cell.addTristate();
  else cell.addRegister();
  cell.checkAllUsed();
}

class Cell {
  private readonly unused: Map<string, Wire> = new Map();

  constructor(
    private readonly library: Library,
    private readonly module: Module,
    private readonly instance: Instance,
  ) {
    for (const { name, wire } of instance.pins) this.unused.set(name, wire);
    if (this.unused.size < instance.pins.length) this.fail("has a pin connected twice");
  }

  addGate(pins: string[], rows: string[], isOffSet?: boolean): void {
    const fanins = pins.map((pin) => this.input(pin));
    this.module.addGate(fanins, this.output("Y"), this.library.covers.of(rows, isOffSet), this.instance.position);
  }

  addLut(): void {
    const pins = this.busPins();
    this.addGate(pins, rowsOfTable(this.bits("LUT"), pins.length) ?? this.fail("has a table that does not fit it"));
  }

  /** The table has two bits for each pin of each product: the pin must be 0, and the pin must be 1. */
  addSumOfProducts(): void {
    const pins = this.busPins();
    const table = this.bits("TABLE");
    const depth = Number.parseInt(this.bits("DEPTH").reverse().join(""), 2);
    if (2 * pins.length * depth > table.length || depth > table.length)
      this.fail("has a table too short for its depth");
    const rows = Array.from({ length: depth }, (_, row) =>
      pins.map((_, pin) => {
        const at = 2 * (row * pins.length + pin);
        return "-01!"[Number(table[at] === "1") + 2 * Number(table[at + 1] === "1")];
      }),
    );
    this.addGate(
      pins,
      rows.filter((row) => !row.includes("!")).map((row) => row.join("")),
    );
  }

  /** No logic floats a net, so a tri-state buffer stays a box. */
  addTristate(): void {
    const { name = "tristate", type, position } = this.instance;
    const inputs = ["A", "E"].map((pin) => ({ name: pin, wire: this.input(pin) }));
    const outputs = [{ name: "Y", wire: this.output("Y") }];
    this.module.boxes.push({ name, type, inputs, outputs, parameters: new Map(), position });
  }

  addRegister(): void {
    const { family, letters } = registerType(this.instance.type) ?? this.fail("is not known");
    const { initial = "unknown", position } = this.instance;
    const control = (pin: string): Control => ({ sink: this.input(pin), activeHigh: letters.get(pin) === "P" });
    // A set-reset latch is a transparent latch that never opens.
    const isSetReset = family === "SR";
    const data = isSetReset
      ? this.module.addGate([], this.module.wires.fresh(), this.library.covers.zero, position)
      : this.input("D");
    const register: Register = { name: "", source: this.output("Q"), data, trigger: "rising", initial };
    if (letters.has("C")) {
      register.clock = this.input("C");
      if (letters.get("C") === "N") register.trigger = "falling";
      if (letters.has("E")) register.enable = control("E");
    } else if (family !== "FF") {
      register.clock = isSetReset ? data : this.input("E");
      register.trigger = letters.get("E") === "N" ? "low" : "high";
    }
    const value = letters.get("v") === "1" ? 1 : 0;
    if (family.startsWith("SDFF")) register.reset = { ...control("R"), value, needsEnable: family === "SDFFCE" };
    else if (letters.has("R")) register[value ? "preset" : "clear"] = control("R");
    if (letters.has("S")) register.preset = control("S");
    if (letters.has("L")) register.load = { ...control("L"), data: this.input("AD") };
    this.module.registers.push({ register, position });
  }

  checkAllUsed(): void {
    for (const pin of this.unused.keys()) this.fail(`has no pin ${quote(pin)}`);
  }

  private busPins(): string[] {
    if (this.unused.has("A")) return ["A"];
    const width = this.instance.pins.filter(({ name }) => name.startsWith("A[")).length;
    return Array.from({ length: width }, (_, bit) => `A[${bit}]`);
  }

  /** A parameter's bits, lowest first. */
  private bits(parameter: string): string[] {
    const value = this.instance.parameters?.get(parameter) ?? "";
    if (!isBits(value)) this.fail(`needs the parameter ${parameter}, in binary`);
    return [...value].reverse();
  }

  private input(pin: string): Wire {
    return this.take(pin) ?? this.fail(`has nothing on its pin ${pin}`);
  }

  private output(pin: string): Wire {
    return this.take(pin) ?? this.module.wires.fresh();
  }

  private take(pin: string): Wire | undefined {
    const wire = this.unused.get(pin);
    this.unused.delete(pin);
    return wire;
  }

  private fail(cause: string): never {
    return this.library.fail(`cell ${this.instance.type} ${cause}`, this.instance.position);
  }
}
