/** Gives a design's boxes their pins: in hard blocks and carry chains where the device has sites, and else as pads. */
import type { Arch } from "../../device/arch.js";
import {
  ADDER_PINS,
  type CarryChain,
  type CellMode,
  type CellPort,
  modesFor,
  portOf,
  splitPin,
} from "../../device/cells.js";
import { InputError } from "../../errors.js";
import { quote } from "../../formats/messages.js";
import type { BlackBox, Sink } from "../design.js";
import {
  ADDER_CARRY,
  ADDER_SUM,
  type AtomId,
  CELL_CAPTURE,
  CELL_CLOCK,
  CELL_INPUT,
  CELL_LAUNCH,
  CELL_OUTPUT,
  type Cell,
  LEAD_OPERAND,
  OPERAND,
  OUTPUT_PAD,
  PINS,
} from "./atom.js";
import type { AtomNetlist } from "./atom-netlist.js";

/** What is left for the caller to connect, by atom. */
export interface LooseEnds {
  inputs: Map<AtomId, Sink>;
  clocks: Map<AtomId, Sink>;
}

type Arc = [from: AtomId, delay: number];

export function takes(mode: CellMode, { inputs, outputs }: BlackBox): boolean {
  return (
    inputs.every(({ pin }) => (portOf(mode, pin)?.direction ?? "output") !== "output") &&
    outputs.every(({ pin }) => portOf(mode, pin)?.direction === "output")
  );
}

class CellBuilder {
  readonly loose: LooseEnds = { inputs: new Map(), clocks: new Map() };

  /** `driverOf` gives the atom behind a sink, or any number that is the same for sinks of one net. */
  constructor(
    private readonly netlist: AtomNetlist,
    private readonly driverOf: (sink: Sink) => number,
  ) {}

  addPads(cell: Cell): void {
    for (const { pin, sink } of cell.box.inputs) {
      cell.inputs.push(this.netlist.add(OUTPUT_PAD, 1, `${cell.box.name}.${pin}`));
      this.loose.inputs.set(cell.inputs[cell.inputs.length - 1], sink);
    }
  }

  /** Slices that agree on every shared pin fill as few blocks as they can, evenly and in order. */
  addHardBlocks(cells: Cell[], arch: Arch): void {
    const choices = new Map<string, ReturnType<typeof modesFor>>();
    const groups = new Map<string | Cell, { tile: number; mode: number; shape: CellMode; members: Cell[] }>();
    for (const cell of cells) {
      const { box } = cell;
      if (!choices.has(box.type)) choices.set(box.type, modesFor(arch.hardTiles ?? [], box.type));
      const choice = choices.get(box.type)?.find(({ shape }) => takes(shape, box));
      if (!choice)
        throw new InputError(`${quote(box.name)} fits no ${box.type} of ${arch.name}: parlut compile splits it`);
      const shared = box.inputs.filter(({ pin }) => !portOf(choice.shape, pin)?.isSliced);
      const nets = shared.map(({ pin, sink }) => `${splitPin(pin)}=${this.driverOf(sink)}`);
      const key = choice.shape.slices > 1 ? `${choice.tile} ${choice.mode} ${nets.sort()}` : cell;
      if (!groups.get(key)?.members.push(cell)) groups.set(key, { ...choice, members: [cell] });
    }
    for (const { tile, mode, shape, members } of groups.values()) {
      const blocks = Math.ceil(members.length / shape.slices);
      for (let block = 0; block < blocks; block++) {
        const [first, end] = [block, block + 1].map((at) => Math.round((at * members.length) / blocks));
        const slices = members.slice(first, end);
        this.netlist.boundary.hardBlocks.push({ tile, mode, cells: slices, atoms: this.addPins(slices, shape) });
      }
    }
  }

  addChains(adders: Cell[], { name, clusterElements }: Arch, carry: CarryChain): void {
    const { netlist } = this;
    const fail = ({ box }: Cell, cause: string): never => {
      throw new InputError(`${quote(box.name)} ${cause}, so it fits no chain of ${name}: parlut compile rebuilds it`);
    };
    const pinOf = (pins: { pin: string }[], port: string): number =>
      pins.findIndex(({ pin }) => splitPin(pin)[0] === port);
    const byCarry = new Map(adders.map((cell) => [cell.outputs[pinOf(cell.box.outputs, ADDER_PINS.carryOut)], cell]));
    const next = new Map<Cell, Cell>();
    const heads: Cell[] = [];
    for (const cell of adders) {
      if (!takes(carry.adder, cell.box)) fail(cell, "is more than one bit wide");
      const carryIn = cell.box.inputs[pinOf(cell.box.inputs, ADDER_PINS.carryIn)];
      const below = carryIn && (byCarry.get(this.driverOf(carryIn.sink)) ?? fail(cell, "takes its carry from logic"));
      if (!below) heads.push(cell);
      else if (next.has(below)) fail(below, "gives its carry to two adders");
      else next.set(below, cell);
    }
    for (const head of heads) {
      const chain = [head];
      for (let cell = next.get(head); cell; cell = next.get(cell)) chain.push(cell);
      netlist.boundary.adderChains.push(chain);
      for (const [index, cell] of chain.entries()) {
        this.addPins([cell], carry.adder);
        for (const [at, { pin }] of cell.box.outputs.entries()) {
          netlist.setRole(cell.outputs[at], splitPin(pin)[0] === ADDER_PINS.sum ? ADDER_SUM : ADDER_CARRY);
        }
        const carryIn = cell.inputs[pinOf(cell.box.inputs, ADDER_PINS.carryIn)];
        for (const pin of cell.inputs) netlist.setRole(pin, pin === carryIn ? ADDER_CARRY : OPERAND);
        if (index > 0 && index % (clusterElements * carry.addersPerElement) === 0) {
          netlist.cellDelays[PINS * carryIn] = carry.linkDelay;
        }
        if (index % carry.addersPerElement > 0) continue;
        netlist.setRole(cell.inputs.find((pin) => pin !== carryIn) ?? fail(cell, "has no operand"), LEAD_OPERAND);
      }
    }
    const stray = adders.find((cell) => !cell.mode);
    if (stray) fail(stray, "is in a ring of carries");
  }

  /** Returns the atoms of cells that make up one block. */
  private addPins(cells: Cell[], mode: CellMode): AtomId[] {
    const { netlist, loose } = this;
    const first = netlist.size;
    const shared = new Map<string, AtomId>();
    for (const cell of cells) {
      const { box } = cell;
      const clock = (atom: AtomId, name: string): void => {
        const sink = box.inputs.find(({ pin }) => splitPin(pin)[0] === name)?.sink;
        if (sink !== undefined) loose.clocks.set(atom, sink);
        if (portOf(mode, name)?.isFalling) netlist.boundary.fallingPins.add(atom);
      };
      cell.mode = mode;
      cell.inputs = box.inputs.map(({ pin, sink }) => {
        const port = portOf(mode, pin) as CellPort;
        const known = port.isSliced ? undefined : shared.get(`${splitPin(pin)}`);
        if (known !== undefined) return known;
        const isClock = port.direction === "clock";
        const kind = isClock ? CELL_CLOCK : port.clock ? CELL_CAPTURE : CELL_INPUT;
        const atom = netlist.add(kind, isClock ? 0 : 1, `${box.name}.${pin}`);
        shared.set(`${splitPin(pin)}`, atom);
        netlist.cellDelays[PINS * atom] = port.delay;
        if (isClock || port.clock) clock(atom, port.clock ?? port.name);
        if (!isClock) loose.inputs.set(atom, sink);
        return atom;
      });
      const arcsByPort = new Map<CellPort, Arc[]>();
      for (const [index, atom] of cell.outputs.entries()) {
        const port = portOf(mode, box.outputs[index].pin) as CellPort;
        netlist.kinds[atom] = port.clock ? CELL_LAUNCH : CELL_OUTPUT;
        netlist.cellDelays[PINS * atom] = port.delay;
        if (port.clock) clock(atom, port.clock);
        if (!arcsByPort.has(port)) arcsByPort.set(port, port.clock ? [] : this.arcsInto(cell, port));
        this.connectArcs(atom, arcsByPort.get(port) as Arc[]);
      }
    }
    const added = Array.from({ length: netlist.size - first }, (_, offset) => first + offset);
    return [...added, ...cells.flatMap(({ outputs }) => outputs)];
  }

  /** A wide port's arcs meet in a tree first, so that they grow with the pins and not with their pairs. */
  private arcsInto({ box, inputs }: Cell, port: CellPort): Arc[] {
    const delays = new Map(port.arcs);
    const arcs = inputs.flatMap((atom, index): Arc[] => {
      const delay = delays.get(splitPin(box.inputs[index].pin)[0]);
      return delay === undefined || this.netlist.kinds[atom] !== CELL_INPUT ? [] : [[atom, delay + port.delay]];
    });
    while (arcs.length > (port.width > 1 ? 1 : PINS)) {
      const join = this.netlist.add(CELL_OUTPUT, 0);
      this.connectArcs(join, arcs.splice(0, PINS));
      arcs.push([join, 0]);
    }
    return arcs;
  }

  private connectArcs(atom: AtomId, arcs: Arc[]): void {
    const { netlist } = this;
    netlist.faninCounts[atom] = arcs.length;
    for (const [pin, [from, delay]] of arcs.entries()) {
      netlist.connect(PINS * atom + pin, from);
      netlist.cellDelays[PINS * atom + pin] = delay;
    }
  }
}

/** A chain's last carry has no way into the routing, and no other may leave it. */
export function requireClosedChains({ boundary, roles, fanoutCounts }: AtomNetlist, arch?: Arch): void {
  for (const chain of boundary.adderChains) {
    for (const [index, { box, outputs }] of chain.entries()) {
      if (outputs.every((pin) => roles[pin] !== ADDER_CARRY || fanoutCounts[pin] === Number(index + 1 < chain.length)))
        continue;
      throw new InputError(
        `${quote(box.name)} gives its carry to logic, so it fits no chain of ${arch?.name}: parlut compile rebuilds it`,
      );
    }
  }
}

/** The types of cell that an architecture has sites for. */
export function modelsOf({ hardTiles = [], carry }: Arch): Set<string> {
  return new Set(
    [...hardTiles.flatMap(({ modes }) => modes), ...(carry ? [carry.adder] : [])].map(({ model }) => model),
  );
}

/** `outputs` has, by box, the input pads that so far stand for its outputs. */
export function addCells(
  netlist: AtomNetlist,
  boxes: BlackBox[],
  outputs: AtomId[][],
  driverOf: (sink: Sink) => AtomId,
  arch?: Arch,
): LooseEnds {
  const cells = boxes.map((box, index): Cell => ({ box, inputs: [], outputs: outputs[index] }));
  netlist.boundary.cells = cells;
  const builder = new CellBuilder(netlist, driverOf);
  const models = arch ? modelsOf(arch) : new Set();
  const isAdder = ({ box }: Cell): boolean => box.type === arch?.carry?.adder.model;
  for (const cell of cells) if (!models.has(cell.box.type)) builder.addPads(cell);
  if (arch?.carry) builder.addChains(cells.filter(isAdder), arch, arch.carry);
  const hard = cells.filter((cell) => models.has(cell.box.type) && !isAdder(cell));
  if (arch) builder.addHardBlocks(hard, arch);
  return builder.loose;
}
