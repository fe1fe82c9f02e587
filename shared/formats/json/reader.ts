import { LIMITS, overLimit } from "../limits.js";
import { quote } from "../messages.js";
import type { ReadOptions } from "../options.js";
import { isYosysCell, TRISTATE } from "../source/cells.js";
import type { Connection, Library, Module, Position, Wire } from "../source/module.js";
import { PRIMITIVES, WORD_CELLS } from "../source/primitives.js";
import { JsonParser } from "./parser.js";
import {
  type Bit,
  bitName,
  type CellRecord,
  holdOf,
  isSet,
  type ModuleRecord,
  parameterOf,
  plainName,
  readCell,
  readModules,
  readSignal,
  type Signal,
} from "./records.js";

/** Where a module, port or cell is to be reported, from its line in the JSON and Yosys's note of its source. */
export type Locate = (line: number, source?: string | number) => Position;

/** Cells that describe a design and are no part of it. */
const REMARKS: Set<string> = new Set(["$scopeinfo", "$specify2", "$specify3", "$specrule"]);

/** What the front end puts on a marked net, so that Yosys optimises nothing across it. */
const KEEP_BUFFER = "parlut_keep";

/** Adds the modules of a Yosys JSON netlist to the library. Returns false at the first word-level cell, such as `$add`. */
export function readYosysJson(
  bytes: Buffer,
  file: string,
  library: Library,
  options: ReadOptions,
  locate?: Locate,
): boolean {
  const parser = new JsonParser(bytes, file);
  const records = readModules(parser);
  const base = library.beginFile(file);
  library.endFile(parser.line);
  if (records.length === 0 && !locate) library.fail('holds no "modules": it is not a netlist from Yosys', base);
  const context: Context = {
    parser,
    library,
    options,
    locate: locate ?? ((line: number): Position => base + line),
    ports: new Map(records.map(({ name, ports }) => [name, new Map(ports.map((port) => [port.name, port]))])),
    impliedPins: new Map(),
    widened: [],
  };
  const readers = records.map((record) => new ModuleReader(context, record));
  if (!readers.every((reader) => reader.read())) return false;
  for (const port of context.widened) widen(library, port);
  return true;
}

/** A port of a black box, as wide as one cell's parameters make it. */
interface WidenedPort {
  type: string;
  signal: Signal;
  position: Position;
}

function widen(library: Library, { type, signal, position }: WidenedPort): void {
  const box = library.modules.get(type) as Module;
  const ports = signal.direction === "output" ? box.outputs : box.inputs;
  const scalar = ports.findIndex(({ name }) => name === plainName(signal.name));
  if (scalar >= 0) ports.splice(scalar, 1);
  const known = new Set(ports.map(({ name }) => name));
  for (const index of signal.bits.keys()) {
    const name = bitName(signal, index);
    if (!known.has(name)) ports.push({ name, wire: box.wires.fresh(), position });
  }
}

interface Context {
  parser: JsonParser;
  library: Library;
  options: ReadOptions;
  locate: Locate;
  /** By module, then by name. */
  ports: Map<string, Map<string, Signal>>;
  /** The pins so far of each black box that is known only from its cells. */
  impliedPins: Map<string, Set<string>>;
  widened: WidenedPort[];
}

class ModuleReader {
  private readonly module: Module;
  private readonly wires: Map<Bit, Wire> = new Map();
  private readonly names: Map<Bit, { name: string; cost: number }> = new Map();
  private readonly initials: Map<Bit, 0 | 1> = new Map();
  /** The bits of inout ports, and the type of the cell that drives each, if any does. */
  private readonly twoWay: Map<Bit, string | undefined> = new Map();

  constructor(
    private readonly context: Context,
    private readonly record: ModuleRecord,
  ) {
    const { name, line, attributes } = record;
    this.module = context.library.addModule(name, context.locate(line, attributes.get("src")));
    this.module.isBlackBox = isSet(attributes, "blackbox") || isSet(attributes, "whitebox");
    this.module.hold = holdOf(attributes);
    if (isSet(attributes, "top")) context.library.markedTop ??= name;
  }

  read(): boolean {
    const { parser } = this.context;
    const { ports, cells, netNames } = this.record;
    let isGateLevel = true;
    for (const port of ports)
      if (port.direction === "inout") for (const bit of port.bits) this.twoWay.set(bit, undefined);
    const noted: Signal[] = [];
    const { named } = this.context.options;
    const wantsAliases = named && Object.values(named).some((patterns) => patterns.length > 0);
    if (netNames && !this.module.isBlackBox) {
      parser.seek(netNames);
      parser.object((name) => {
        const signal = readSignal(parser, name);
        this.noteName(signal);
        if ((wantsAliases && !signal.isHidden) || (named && holdOf(signal.attributes))) noted.push(signal);
      });
    }
    for (const port of ports) this.noteName(port);
    if (cells && !this.module.isBlackBox) {
      parser.seek(cells);
      parser.object((name) => {
        if (isGateLevel) isGateLevel = this.addCell(readCell(parser, name));
        else parser.skip();
      });
    }
    if (isGateLevel) for (const port of ports) this.addPort(port);
    for (const signal of noted) {
      const hold = holdOf(signal.attributes);
      const isInput = signal.attributes?.has("parlut_input");
      for (const [index, bit] of signal.bits.entries()) {
        const wire = typeof bit === "string" ? undefined : this.wires.get(bit);
        if (wire !== undefined) this.module.notes.push({ wire, name: bitName(signal, index), hold, isInput });
      }
    }
    return isGateLevel;
  }

  /** Of a net's names, the best is visible, carries its initial value, is high in the hierarchy, and is not a port. */
  private noteName(signal: Signal): void {
    const isPort = this.context.ports.get(this.record.name)?.has(signal.name);
    const depth = signal.attributes?.has("parlut_input") ? 101 : Math.min(signal.name.split(".").length, 100);
    const rank = 2 * depth + Number(isPort) + (signal.isHidden ? 2000 : 0);
    const initial = parameterOf(signal.attributes?.get("init") ?? "x");
    for (const [index, bit] of signal.bits.entries()) {
      if (typeof bit === "string") continue;
      const value = initial[initial.length - 1 - index];
      const isKnown = value === "0" || value === "1";
      if (isKnown) this.initials.set(bit, value === "1" ? 1 : 0);
      const cost = rank + (isKnown ? 0 : 1000);
      if (cost < (this.names.get(bit)?.cost ?? Infinity)) this.names.set(bit, { name: bitName(signal, index), cost });
      this.checkSize(this.names);
    }
  }

  private addPort(port: Signal): void {
    const { module } = this;
    const position = this.context.locate(port.line, this.record.attributes.get("src"));
    const isTwoWay = port.direction === "inout" && !module.isBlackBox && this.isDrivenInout(port, position);
    const ports = port.direction === "output" ? module.outputs : module.inputs;
    for (const [index, bit] of port.bits.entries()) {
      const pin = { name: bitName(port, index), wire: this.wire(bit), position };
      ports.push(pin);
      if (!isTwoWay) continue;
      module.outputs.push(pin);
      if (this.twoWay.get(bit) === TRISTATE) continue;
      // A buffer that is never enabled keeps a bit that is only read in its vector.
      const pins = [..."AEY"].map((name) => ({ name, wire: name === "Y" ? pin.wire : this.wire("0") }));
      module.instances.push({ type: TRISTATE, pins, position });
    }
  }

  private isDrivenInout(port: Signal, position: Position): boolean {
    const { library, options } = this.context;
    const drivers = port.bits.map((bit) => (typeof bit === "string" ? bit : this.twoWay.get(bit)));
    // Plain logic may be what is left of a `z` that Yosys has folded away, so it cannot be taken for an output.
    if (drivers.some((type) => type !== undefined && type !== TRISTATE)) {
      const advice = "drive it with `enable ? value : 'bz`, or make it an output";
      library.fail(`port ${quote(port.name)} is two-way, but no tri-state buffer drives it: ${advice}`, position);
    }
    if (drivers.includes(TRISTATE)) return true;
    options.warn(`${library.where(position)}: no logic drives the inout ${quote(port.name)}, so it is an input`);
    return false;
  }

  private addCell(cell: CellRecord): boolean {
    const { library, locate, ports } = this.context;
    const { name, parameters } = cell;
    const type = cell.type === KEEP_BUFFER ? "$_BUF_" : cell.type;
    if (REMARKS.has(type)) return true;
    const isBuiltIn = isYosysCell(type);
    const declared = isBuiltIn ? undefined : ports.get(type);
    const isKept = WORD_CELLS.has(type) && this.context.options.recipe?.keepsArithmetic && cell.directions;
    if (type[0] === "$" && !isBuiltIn && !declared && !isKept) return false;
    const position = locate(cell.line, cell.attributes?.get("src"));
    if (declared && parameters.size > 0 && !library.modules.get(type)?.isBlackBox) {
      library.fail(`cell ${quote(name)} sets a module's parameters: run Yosys's hierarchy pass first`, position);
    }
    const pins: Connection[] = [];
    for (const [pin, bits] of cell.connections) {
      let signal = declared?.get(pin) ?? { name: pin, line: 0, bits, offset: 0, isAscending: false, isHidden: false };
      if (declared?.has(pin) && parameters.size > 0 && bits.length > signal.bits.length) {
        signal = { ...signal, bits };
        this.context.widened.push({ type, signal, position });
      }
      const direction = isBuiltIn ? (pin === "Y" || pin === "Q" ? "output" : "input") : signal.direction;
      const isOutput = (direction ?? cell.directions?.get(pin)) === "output";
      for (const [index, bit] of bits.entries()) {
        if (isOutput && this.twoWay.has(bit)) this.twoWay.set(bit, type);
        const isOpen = isBuiltIn ? isOutput && typeof bit === "string" : bit === "x" || bit === "z";
        if (isOpen) continue;
        pins.push({ name: bitName(signal, index), wire: this.wire(bit) });
        if (!isBuiltIn && !declared && cell.directions && !PRIMITIVES.has(type))
          this.implyPin(type, bitName(signal, index), isOutput, position);
      }
    }
    const initial = this.initials.get(cell.connections.get("Q")?.[0] ?? "x");
    const hold = holdOf(cell.attributes);
    this.module.instances.push({ name: plainName(name), type, pins, parameters, initial, hold, position });
    return true;
  }

  /** A cell of a type that no module defines is a black box if it says which way its pins point. */
  private implyPin(type: string, name: string, isOutput: boolean, position: Position): void {
    const { library, impliedPins } = this.context;
    if (!library.modules.has(type)) {
      library.addModule(type, position).isBlackBox = true;
      impliedPins.set(type, new Set());
    }
    const box = library.modules.get(type) as Module;
    const pins = impliedPins.get(type);
    if (!pins || pins.has(name)) return;
    pins.add(name);
    (isOutput ? box.outputs : box.inputs).push({ name, wire: box.wires.fresh(), position });
  }

  private wire(bit: Bit): Wire {
    const { module, wires } = this;
    let wire = wires.get(bit);
    if (wire !== undefined) return wire;
    wire = module.wires.fresh(typeof bit === "string" ? "" : (this.names.get(bit)?.name ?? `$${bit}`));
    const { covers } = this.context.library;
    if (typeof bit === "string") module.addGate([], wire, bit === "1" ? covers.one : covers.zero, module.position);
    this.checkSize(wires.set(bit, wire));
    return wire;
  }

  private checkSize(nets: Map<Bit, unknown>): void {
    if (nets.size > LIMITS.objects) this.context.parser.fail(`the module holds ${overLimit("nets", LIMITS.objects)}`);
  }
}
