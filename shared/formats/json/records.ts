/** The parts of Yosys's JSON that matter here, as its `write_json` documents them. */
import { type Hold, holdOfAttribute, strongerHold } from "../../netlist/marks.js";
import { quote } from "../messages.js";
import { isBits, stringParameter } from "../parameters.js";
import type { JsonParser, Mark } from "./parser.js";

/** A net's number, or a constant: "0", "1", "x" or "z". */
export type Bit = number | string;

type Values = Map<string, string | number>;

/** A port, or a name for some nets. */
export interface Signal {
  name: string;
  line: number;
  bits: Bit[];
  offset: number;
  isAscending: boolean;
  isHidden: boolean;
  direction?: string;
  attributes?: Values;
}

export interface CellRecord {
  name: string;
  line: number;
  type: string;
  parameters: Map<string, string>;
  attributes?: Values;
  directions?: Values;
  connections: Map<string, Bit[]>;
}

/** A module's cells and names are only marked, since each needs all modules' ports to be known. */
export interface ModuleRecord {
  name: string;
  line: number;
  attributes: Values;
  ports: Signal[];
  cells?: Mark;
  netNames?: Mark;
}

export function readModules(parser: JsonParser): ModuleRecord[] {
  const modules: ModuleRecord[] = [];
  parser.object((key) => {
    if (key === "modules") parser.object((name) => modules.push(readModule(parser, name)));
    else parser.skip();
  });
  parser.expectEnd();
  return modules;
}

function readModule(parser: JsonParser, name: string): ModuleRecord {
  const module: ModuleRecord = { name, line: parser.line, attributes: new Map(), ports: [] };
  parser.object((key) => {
    if (key === "attributes") module.attributes = parser.scalars();
    else if (key === "ports") parser.object((port) => module.ports.push(readPort(parser, port)));
    else if (key === "cells") module.cells = parser.skip();
    else if (key === "netnames") module.netNames = parser.skip();
    else parser.skip();
  });
  return module;
}

function readPort(parser: JsonParser, name: string): Signal {
  const port = readSignal(parser, name);
  if (!["input", "output", "inout"].includes(port.direction ?? "")) {
    parser.fail(`port ${quote(name)} needs a direction: input, output or inout`);
  }
  return port;
}

export function readSignal(parser: JsonParser, name: string): Signal {
  const signal: Signal = { name, line: parser.line, bits: [], offset: 0, isAscending: false, isHidden: false };
  let hasBits = false;
  parser.object((key) => {
    hasBits ||= key === "bits";
    if (key === "bits") signal.bits = readBits(parser);
    else if (key === "offset") signal.offset = parser.integer();
    else if (key === "upto") signal.isAscending = parser.integer() !== 0;
    else if (key === "hide_name") signal.isHidden = parser.integer() !== 0;
    else if (key === "direction") signal.direction = parser.string();
    else if (key === "attributes") signal.attributes = parser.scalars();
    else parser.skip();
  });
  if (!hasBits) parser.fail(`${quote(name)} has no "bits"`);
  return signal;
}

export function readCell(parser: JsonParser, name: string): CellRecord {
  const cell: CellRecord = { name, line: parser.line, type: "", parameters: new Map(), connections: new Map() };
  parser.object((key) => {
    if (key === "type") cell.type = parser.string();
    else if (key === "parameters") parser.object((field) => cell.parameters.set(field, parameterOf(parser.scalar())));
    else if (key === "attributes") cell.attributes = parser.scalars();
    else if (key === "port_directions") cell.directions = parser.scalars();
    else if (key === "connections") parser.object((pin) => cell.connections.set(pin, readBits(parser)));
    else parser.skip();
  });
  if (cell.type === "") parser.fail(`cell ${quote(name)} has no "type"`);
  return cell;
}

function readBits(parser: JsonParser): Bit[] {
  return parser.array(() => {
    const bit = parser.scalar();
    const isValid = typeof bit === "number" ? Number.isSafeInteger(bit) && bit >= 0 : /^[01xz]$/.test(bit);
    return isValid ? bit : parser.fail(`${quote(String(bit))} is not a net's number, nor "0", "1", "x" or "z"`);
  });
}

/** Older versions of Yosys write 32-bit values as numbers. A string that would pass for bits ends in a blank. */
export function parameterOf(value: string | number): string {
  if (typeof value === "string") return isBits(value) ? value : stringParameter(value.replace(/^([01xz]* *) $/, "$1"));
  return Number.isInteger(value) ? (value >>> 0).toString(2).padStart(32, "0") : String(value);
}

export function isSet(attributes: Values, name: string): boolean {
  return parameterOf(attributes.get(name) ?? 0).includes("1");
}

/** Where the front end set `keep` only for Yosys's sake, it set `parlut_named` too. */
export function holdOf(attributes?: Values): Hold | undefined {
  let hold: Hold | undefined;
  for (const [name, value] of attributes ?? []) {
    if (name === "src" || (name === "keep" && attributes?.has("parlut_named"))) continue;
    hold = strongerHold(hold, holdOfAttribute(name, String(value)));
  }
  return hold;
}

/** Yosys puts a backslash before a user's name that could pass for one of its own. */
export function plainName(name: string): string {
  return /^\\[$\\\d]/.test(name) ? name.slice(1) : name;
}

/** The name of one bit, counting from the least significant. */
export function bitName({ name, bits, offset, isAscending }: Signal, bit: number): string {
  if (bits.length === 1 && bit === 0) return plainName(name);
  return `${plainName(name)}[${offset + (isAscending ? bits.length - 1 - bit : bit)}]`;
}
