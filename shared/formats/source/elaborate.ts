import type { Design, Sink, Source } from "../../netlist/design.js";
import { rewireRegister } from "../../netlist/rewire.js";
import { IntVector } from "../../util/int-vector.js";
import { listSome, quote } from "../messages.js";
import type { ReadOptions } from "../options.js";
import { TRISTATE } from "./cells.js";
import type { Library, Module, Port, Position, Wire } from "./module.js";

/** The logic of a flat module, checked and sorted. */
export interface OrderedGates {
  library: Library;
  module: Module;
  /** The wire of each input of the logic, and of each output. */
  sources: Wire[];
  sinks: Wire[];
  /** The gates that the sinks depend on, each after its fanins. A wire that none of them or `sources` drives is 0. */
  order: Int32Array;
  nameOf(wire: Wire): string;
}

/** In the table of drivers, beside the gates' numbers. */
const UNDRIVEN = -1;
const SHELL = -2;

/** Yosys leaves these nets undriven for the addresses past a memory's last word. */
const BEYOND_MEMORY = /\$memory.*\$rdmux\[/;

const [UNSEEN, OPEN, DONE] = [0, 1, 2];

/** Splits a flat module into its shell and its gates. Refuses a net with two drivers, and a combinational loop. */
export function elaborate(library: Library, module: Module, options: ReadOptions): Design<OrderedGates> {
  const nameOf = module.wires.bulkReader();
  if (!module.wires.isUtf8()) {
    options.warn(`${library.where(module.position)}: some names are not UTF-8, and are read as Latin-1`);
  }
  const sources: Wire[] = [];
  const sourcePositions: Position[] = [];
  const source = (wire: Wire, position: Position): Source => {
    sourcePositions.push(position);
    return sources.push(wire) - 1;
  };
  const sinks: Wire[] = [];
  const sink = (wire: Wire): Sink => sinks.push(wire) - 1;
  const controls = new Map<Wire, Sink>();
  const control = (wire: Wire): Sink => {
    if (!controls.has(wire)) controls.set(wire, sink(wire));
    return controls.get(wire) as Sink;
  };

  const twoWay = twoWayPorts(module);
  const inputs = module.inputs
    .filter((port) => twoWay.get(port.wire) !== port)
    .map(({ name, wire, position }) => ({ name, source: source(wire, position) }));
  const outputs = module.outputs.map(({ name, wire }) => ({ name, sink: sink(wire) }));
  const registers = module.registers.map(({ register, position }) => {
    const wired = rewireRegister(register, source(register.source, position), control, sink);
    wired.name ||= nameOf(register.source);
    return wired;
  });
  const boxes = module.boxes.map((box) => {
    const port = box.type === TRISTATE ? twoWay.get(box.outputs[0].wire) : undefined;
    return {
      // Verilog has no name for such a buffer, and boxes are compared by name.
      name: port ? `${port.name}$buffer` : box.name,
      type: box.type,
      inputs: box.inputs.map(({ name, wire }) => ({ pin: name, sink: sink(wire) })),
      outputs: box.outputs.map(({ name, wire }) => ({
        pin: name,
        name: port?.name ?? nameOf(wire),
        source: source(wire, box.position),
      })),
      parameters: box.parameters,
      ...(port && { isTwoWay: true }),
      ...(box.isPrimitive && { isPrimitive: true }),
    };
  });

  const drivers = findDrivers(library, module, sources, sourcePositions);
  const order = sortGates(library, module, drivers, sinks, options);
  const logic = { library, module, sources, sinks, order, nameOf };
  return { name: module.name, inputs, outputs, registers, boxes, logic, innerNames: new Map() };
}

/** By wire: the inputs that are outputs too, and that a tri-state buffer drives. Only the outputs stay. */
function twoWayPorts({ inputs, outputs, boxes }: Module): Map<Wire, Port> {
  const floating = new Set(boxes.filter((box) => box.type === TRISTATE).map((box) => box.outputs[0].wire));
  const names = new Set(outputs.filter(({ wire }) => floating.has(wire)).map(({ name }) => name));
  return new Map(
    inputs.filter(({ name, wire }) => floating.has(wire) && names.has(name)).map((port) => [port.wire, port]),
  );
}

function findDrivers(library: Library, module: Module, sources: Wire[], sourcePositions: Position[]): Int32Array {
  const drivers = new Int32Array(module.wires.size).fill(UNDRIVEN);
  const drive = (wire: Wire, driver: number, position: Position): void => {
    const earlier = drivers[wire];
    if (earlier !== UNDRIVEN) {
      const other = earlier === SHELL ? sourcePositions[sources.indexOf(wire)] : module.gatePositions.data[earlier];
      const elsewhere = other === position ? "" : `; the other is at ${library.where(Math.min(other, position))}`;
      library.fail(`net ${quote(module.wires.text(wire))} has two drivers${elsewhere}`, Math.max(other, position));
    }
    drivers[wire] = driver;
  };
  for (let index = 0; index < sources.length; index++) drive(sources[index], SHELL, sourcePositions[index]);
  for (let gate = 0; gate < module.gateCount; gate++) {
    drive(module.gateOutputs.data[gate], gate, module.gatePositions.data[gate]);
  }
  return drivers;
}

function sortGates(
  library: Library,
  module: Module,
  drivers: Int32Array,
  sinks: Wire[],
  options: ReadOptions,
): Int32Array {
  const fanins = module.fanins.data;
  const bounds = module.faninBounds.data;
  const states = new Uint8Array(module.wires.size);
  const order = new IntVector(module.gateCount + 1);
  const undriven: Wire[] = [];
  /** The gates being visited, and for each the next of its fanins. */
  const path = new IntVector();
  const nextFanins = new IntVector();

  const enter = (wire: Wire): void => {
    const gate = drivers[wire];
    if (states[wire] === OPEN) {
      const loop = [...path.view().subarray(path.view().lastIndexOf(gate)), gate].reverse();
      const names = listSome(loop, (member) => module.wires.text(module.gateOutputs.data[member]), " -> ");
      library.fail(`combinational loop: ${names}`, module.gatePositions.data[gate]);
    }
    states[wire] = gate < 0 ? DONE : OPEN;
    if (gate === UNDRIVEN && !BEYOND_MEMORY.test(module.wires.text(wire))) undriven.push(wire);
    if (gate < 0) return;
    path.push(gate);
    nextFanins.push(bounds[gate]);
  };
  const visit = (root: Wire): void => {
    if (states[root] === UNSEEN) enter(root);
    while (path.length > 0) {
      const gate = path.top();
      const end = bounds[gate + 1];
      let at = nextFanins.pop();
      while (at < end && states[fanins[at]] === DONE) at++;
      if (at < end) {
        nextFanins.push(at + 1);
        enter(fanins[at]);
      } else {
        states[module.gateOutputs.data[gate]] = DONE;
        order.push(path.pop());
      }
    }
  };

  for (const wire of sinks) visit(wire);
  const liveCount = order.length;
  for (let gate = 0; gate < module.gateCount; gate++) visit(module.gateOutputs.data[gate]);
  if (undriven.length > 0) {
    const names = listSome(undriven, (wire) => module.wires.text(wire));
    const cause =
      undriven.length === 1 ? "1 net has no driver and reads" : `${undriven.length} nets have no driver and read`;
    options.warn(`${library.where(module.position)}: ${cause} 0: ${names}`);
  }
  return order.data.subarray(0, liveCount);
}
