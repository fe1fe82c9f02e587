import { strongerHold } from "../../netlist/marks.js";
import { rewireRegister } from "../../netlist/rewire.js";
import { LIMITS, overLimit } from "../limits.js";
import { listSome, quote } from "../messages.js";
import type { ReadOptions } from "../options.js";
import { isYosysCell, lowerCell } from "./cells.js";
import type { Connection, Instance, Library, Module, Wire } from "./module.js";
import { isOutputOf, PRIMITIVES } from "./primitives.js";

/** What a module holds once flattened. Counting first refuses a hierarchy that explodes before any of it is built. */
interface Extent {
  gates: number;
  pins: number;
  objects: number;
  wires: number;
  nameBytes: number;
  nesting: number;
}

type Directions = Map<string, { input?: Wire; output?: Wire }>;

/** Inlines every instance into the top module, and returns it. Inner names become `instance/name`. */
export function flatten(library: Library, options: ReadOptions): Module {
  const top = chooseTop(library, options);
  const hierarchy = new Hierarchy(library);
  hierarchy.resolve(top);
  // The list grows as inlined modules bring their own instances.
  for (const instance of top.instances) hierarchy.inline(top, instance);
  top.instances = [];
  return top;
}

function chooseTop(library: Library, options: ReadOptions): Module {
  const modules = [...library.modules.values()].filter((module) => !module.isBlackBox);
  if (modules.length === 0) library.fail("holds no design", 0);
  const names = (list: Module[]): string => listSome(list, (module) => module.name);
  const wanted = options.top ?? library.markedTop;
  if (wanted !== undefined) {
    const top = modules.find((module) => module.name === wanted);
    return top ?? library.fail(`has no model ${quote(wanted)}; it has ${names(modules)}`, 0);
  }
  const used = new Set<string>();
  for (const module of modules) for (const instance of module.instances) used.add(instance.type);
  const roots = modules.filter((module) => !used.has(module.name));
  const top = roots[0] ?? modules[0];
  if (roots.length > 1 || top !== modules[0]) {
    options.warn(`${library.where(top.position)}: taking ${quote(top.name)} as the top; --top chooses another`);
  }
  return top;
}

class Hierarchy {
  private readonly extents: Map<Module, Extent> = new Map();
  private readonly directions: Map<Module, Directions> = new Map();

  constructor(private readonly library: Library) {}

  /** Leaves each module under `top` with only instances of real modules, and checks their nesting and size. */
  resolve(top: Module): void {
    const path = [{ module: top, next: 0 }];
    const open = new Set([top]);
    this.lowerLeaves(top);
    while (path.length > 0) {
      const frame = path[path.length - 1];
      const instance = frame.module.instances[frame.next++];
      if (!instance) {
        this.measure(frame.module);
        open.delete(frame.module);
        path.pop();
        continue;
      }
      const module = this.moduleOf(instance);
      if (open.has(module)) this.library.fail(`model ${quote(module.name)} contains itself`, instance.position);
      if (this.extents.has(module)) continue;
      this.lowerLeaves(module);
      open.add(module);
      path.push({ module, next: 0 });
    }
  }

  inline(top: Module, instance: Instance): void {
    const module = this.moduleOf(instance);
    const prefixed = (name: string): string => name && `${instance.name}/${name}`;
    const wires = this.bindPorts(top, instance, prefixed);
    const rewire = <T extends Connection>(pin: T): T => ({ ...pin, wire: wires[pin.wire] });
    for (let gate = 0, at = 0; gate < module.gateCount; gate++) {
      for (; at < module.faninBounds.data[gate + 1]; at++) top.fanins.push(wires[module.fanins.data[at]]);
      top.closeGate(
        wires[module.gateOutputs.data[gate]],
        module.gateCovers.data[gate],
        module.gatePositions.data[gate],
      );
    }
    for (const { register, position } of module.registers) {
      const copy = rewireRegister(register, wires[register.source], (wire) => wires[wire]);
      top.registers.push({ register: { ...copy, name: prefixed(register.name) }, position });
    }
    for (const box of module.boxes) {
      const [inputs, outputs] = [box.inputs.map(rewire), box.outputs.map(rewire)];
      top.boxes.push({ ...box, name: prefixed(box.name), inputs, outputs });
    }
    const hold = strongerHold(instance.hold, module.hold);
    for (const inner of module.instances) {
      const name = prefixed(inner.name ?? "");
      top.instances.push({ ...inner, name, pins: inner.pins.map(rewire), hold: strongerHold(inner.hold, hold) });
    }
    for (const note of module.notes)
      top.notes.push({ ...note, wire: wires[note.wire], name: prefixed(note.name ?? "") });
    for (const { name, wire } of module.outputs) top.notes.push({ wire: wires[wire], name: prefixed(name), hold });
    for (const { register } of hold ? module.registers : []) top.notes.push({ wire: wires[register.source], hold });
  }

  /** Each wire of the instance's module, as a wire of `top`. An output is the outer wire itself, so its name survives. */
  private bindPorts(top: Module, instance: Instance, prefixed: (name: string) => string): Int32Array {
    const module = this.moduleOf(instance);
    const wires = new Int32Array(module.wires.size).fill(-1);
    const buffers: [Wire, Wire, boolean][] = [];
    const [inputs, outputs] = this.sortPins(instance);
    for (const port of module.inputs) wires[port.wire] = top.wires.fresh(prefixed(port.name));
    for (const [pin, inner] of inputs) buffers.push([pin.wire, inner, true]);
    for (const [pin, inner] of outputs) {
      if (wires[inner] < 0) wires[inner] = pin.wire;
      else buffers.push([pin.wire, inner, false]);
    }
    for (let wire = 0; wire < wires.length; wire++) {
      if (wires[wire] < 0) wires[wire] = top.wires.fresh(prefixed(module.wires.text(wire)));
    }
    for (const [outer, inner, isInput] of buffers) {
      const [from, to] = isInput ? [outer, wires[inner]] : [wires[inner], outer];
      top.addGate([from], to, this.library.covers.buffer, instance.position);
    }
    return wires;
  }

  /** An instance's input pins and output pins, each with the wire behind it in its module. */
  private sortPins(instance: Instance): [Connection, Wire][][] {
    const directions = this.directionsOf(this.moduleOf(instance));
    const inputs: [Connection, Wire][] = [];
    const outputs: [Connection, Wire][] = [];
    const seen = new Set<object>();
    for (const pin of instance.pins) {
      // Yosys writes a one-bit connection to a wider port without its index, and VPR a one-bit port with one.
      const name = [pin.name, `${pin.name}[0]`, pin.name.replace(/\[0\]$/, "")].find((it) => directions.has(it));
      const port = directions.get(name ?? pin.name);
      if (!port || !name)
        this.library.fail(`model ${quote(instance.type)} has no pin ${quote(pin.name)}`, instance.position);
      if (seen.has(port)) this.library.fail(`pin ${quote(pin.name)} is connected twice`, instance.position);
      seen.add(port);
      if (port.input !== undefined) inputs.push([{ ...pin, name }, port.input]);
      else if (port.output !== undefined) outputs.push([{ ...pin, name }, port.output]);
    }
    return [inputs, outputs];
  }

  private primitivePins({ type, pins, position }: Instance): Connection[][] {
    const sorted: Connection[][] = [[], []];
    for (const pin of pins) {
      const isOutput =
        isOutputOf(type, pin.name) ?? this.library.fail(`${type} has no pin ${quote(pin.name)}`, position);
      sorted[Number(isOutput)].push(pin);
    }
    return sorted;
  }

  private directionsOf(module: Module): Directions {
    let directions = this.directions.get(module);
    if (!directions) {
      directions = new Map();
      for (const { name, wire } of module.outputs) directions.set(name, { output: wire });
      for (const { name, wire } of module.inputs) directions.set(name, { input: wire });
      this.directions.set(module, directions);
    }
    return directions;
  }

  private lowerLeaves(module: Module): void {
    const counts = new Map<string, number>();
    // VPR's netlists put a box's spare pins on this net.
    const isConnected = (pin: Connection): boolean => module.wires.text(pin.wire) !== "unconn";
    const note = ({ name, hold }: Instance, outputs: Connection[], isLut: boolean): void => {
      if (hold || (name && name[0] !== "$"))
        for (const { wire } of outputs) module.notes.push({ wire, name, hold, isLut });
    };
    module.instances = module.instances.filter((instance) => {
      const { type, position } = instance;
      const isLeaf = this.library.modules.get(type)?.isBlackBox ?? true;
      if (isLeaf && isYosysCell(type)) {
        lowerCell(this.library, module, instance);
        note(
          instance,
          instance.pins.filter(({ name }) => name === "Y" || name === "Q"),
          type === "$lut",
        );
        return false;
      }
      const count = counts.get(type) ?? 0;
      counts.set(type, count + 1);
      instance.name ||= `${type}_${count}`;
      if (!isLeaf) return true;
      const isPrimitive = PRIMITIVES.has(type) && !this.library.modules.has(type);
      const pins = isPrimitive
        ? this.primitivePins(instance)
        : this.sortPins(instance).map((all) => all.map(([pin]) => pin));
      const [inputs, outputs] = pins.map((all) => all.filter(isConnected));
      const parameters = instance.parameters ?? new Map();
      note(instance, outputs, true);
      module.boxes.push({ name: instance.name, type, inputs, outputs, parameters, isPrimitive, position });
      return false;
    });
    // Registers that were cells take their place in the file among the others.
    module.registers.sort((a, b) => a.position - b.position);
  }

  private moduleOf({ type, position }: Instance): Module {
    const module = this.library.modules.get(type);
    if (module) return module;
    const advice = type.startsWith("$")
      ? "run Yosys's techmap before writing the netlist"
      : "define it, or declare it as a .blackbox model (in Yosys, write_blif -blackbox)";
    return this.library.fail(`model ${quote(type)} is not defined: ${advice}`, position);
  }

  private measure(module: Module): void {
    const boxPins = module.boxes.reduce((sum: number, box) => sum + 1 + box.inputs.length + box.outputs.length, 0);
    const extent: Extent = {
      gates: module.gateCount,
      pins: module.fanins.length,
      objects: module.registers.length + boxPins + module.instances.length,
      wires: module.wires.size,
      nameBytes: module.wires.byteCount,
      nesting: 0,
    };
    for (const instance of module.instances) {
      const inner = this.extents.get(this.moduleOf(instance)) as Extent;
      extent.gates += inner.gates + instance.pins.length;
      extent.pins += inner.pins + instance.pins.length;
      extent.objects += inner.objects;
      extent.wires += inner.wires;
      extent.nameBytes += inner.nameBytes + inner.wires * (1 + Buffer.byteLength(instance.name ?? ""));
      extent.nesting = Math.max(extent.nesting, inner.nesting + 1);
    }
    const checks: [number, string, number][] = [
      [extent.nesting, "levels of hierarchy", LIMITS.nesting],
      [Math.max(extent.gates, extent.wires), "gates", LIMITS.gates],
      [extent.pins, "gate inputs", LIMITS.pins],
      [extent.objects, "registers, instances and box pins", LIMITS.objects],
      [extent.nameBytes, "bytes of names", LIMITS.nameBytes],
    ];
    for (const [count, what, limit] of checks) {
      if (count <= limit) continue;
      this.library.fail(`model ${quote(module.name)} expands to ${overLimit(what, limit)}`, module.position);
    }
    this.extents.set(module, extent);
  }
}
