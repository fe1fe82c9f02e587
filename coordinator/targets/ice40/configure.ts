/**
 * Turns a placed netlist into the chip's cells. Each LUT's latest signal gets its fastest pin. A register that must power
 * up as 1 is stored inverted: the LUTs on both sides take that in, and any other fanout gets an inverter nearby.
 */

import type { Arch, Package, Pin } from "../../../shared/device/arch.js";
import type { Placement } from "../../../shared/device/placement.js";
import { TileMap } from "../../../shared/device/tile-map.js";
import { FitError } from "../../../shared/errors.js";
import { type AtomId, NONE, PINS, REGISTER, sinkOf } from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import {
  CELL_INPUTS,
  type Chain,
  type ChainCell,
  carryInto,
  lutChainsOf,
  lutsOf,
} from "../../../shared/netlist/atoms/lut-chains.js";
import { faninsOf, lutOf, type SmallLut, tabulate, valueAt } from "../../../shared/netlist/atoms/small-lut.js";
import type { Control } from "../../../shared/netlist/design.js";
import { longestPathAnalyser } from "../../../shared/timing/analyser.js";
import { placedDelays } from "../../../shared/timing/delays.js";
import { type Chip, type FlipFlop, type LogicCell, ONE, OPEN, type Pad, type Wire } from "./chip.js";
import { CELLS_PER_TILE } from "./device.js";
import { OR } from "./find-chains.js";
import { clocksOf } from "./fit.js";

const NOT_I3 = 0x00ff;
const COPY_I3 = 0xff00;

type Contents = Omit<LogicCell, "x" | "y" | "z">;
type Point = { x: number; y: number };

function nearest<Site extends Point>(sites: Site[], { x, y }: Point): Site | undefined {
  const distance = (site: Site): number => Math.abs(site.x - x) + Math.abs(site.y - y);
  return sites.reduce((best, site) => (distance(site) < distance(best) ? site : best), sites[0]);
}

class Configurer {
  private readonly tiles: Map<number, LogicCell[]> = new Map();
  private readonly invertersWanted: Set<AtomId> = new Set();
  /** By connection: when its signal gets there. */
  private readonly arrivals: Float32Array;

  constructor(
    private readonly netlist: AtomNetlist,
    private readonly placement: Placement,
    private readonly arch: Arch,
  ) {
    const delays = placedDelays(netlist, arch, placement);
    const { arrivals } = longestPathAnalyser(netlist, arch).analyse(delays);
    this.arrivals = delays.map((delay, at) => delay + arrivals[netlist.fanins[at]]);
  }

  run(): Chip {
    const { netlist } = this;
    const { inputs, outputs, cells: boxes } = netlist.boundary;
    for (const chain of lutChainsOf(netlist)) this.addChain(chain);
    for (let atom = 0; atom < netlist.size; atom++) {
      if (!netlist.isLogic(atom) || netlist.isChained(atom)) continue;
      if (netlist.kinds[atom] !== REGISTER) this.add(this.at(atom), this.plainCell(atom));
      else if (this.registerIn(netlist.pairedDriver(atom)) !== atom) this.add(this.at(atom), this.loneRegister(atom));
    }
    const read = (pad: AtomId): Wire => this.truthOf(netlist.driverOf(pad));
    const pads = this.padsOf([...inputs, ...outputs], (pad) => (netlist.faninCounts[pad] > 0 ? read(pad) : pad));
    const rams = boxes.map((it) => ({ ...this.at(it.inputs[0]), ...it, inputs: it.inputs.map(read) }));
    const clocks = this.clockEntries();
    for (const register of this.invertersWanted)
      this.addNear(this.at(register), NOT_I3, this.storedOf(register), register);
    this.singleOutHeads();
    const cells = [...this.tiles.values()].flat();
    return { cells, inputs: pads.slice(0, inputs.length), outputs: pads.slice(inputs.length), rams, clocks };
  }

  private at(atom: AtomId): Point {
    return { x: this.placement.xs[atom], y: this.placement.ys[atom] };
  }

  private cellsOn({ x, y }: Point): LogicCell[] {
    const tile = y * this.placement.grid.width + x;
    if (!this.tiles.has(tile)) this.tiles.set(tile, []);
    return this.tiles.get(tile) as LogicCell[];
  }

  private add({ x, y }: Point, contents: Contents): void {
    const cells = this.cellsOn({ x, y });
    cells.push({ x, y, z: cells.length, ...contents });
  }

  private isInverted(atom: AtomId): boolean {
    return this.netlist.kinds[atom] === REGISTER && this.netlist.registerType(atom).initial === 1;
  }

  /** The wire that an atom's cell drives, which may be its complement. */
  private storedOf(atom: AtomId): Wire {
    return this.isInverted(atom) ? this.netlist.size + atom : atom;
  }

  private truthOf(atom: AtomId): Wire {
    if (this.isInverted(atom)) this.invertersWanted.add(atom);
    return atom;
  }

  /** The register that shares a LUT's cell, or NONE. */
  private registerIn(lut: AtomId): AtomId {
    const { netlist, placement } = this;
    if (lut === NONE || netlist.fanoutCounts[lut] !== 1) return NONE;
    const fanout = sinkOf(netlist.firstFanouts[lut]);
    return netlist.pairedDriver(fanout) === lut && placement.tileOf(fanout) === placement.tileOf(lut) ? fanout : NONE;
  }

  private plainCell(atom: AtomId): Contents {
    return this.cellOf(atom, new Array(CELL_INPUTS).fill(undefined));
  }

  private loneRegister(register: AtomId): Contents {
    const data = this.netlist.fanin(register, 0);
    return this.contentsOf(tabulate([data], Number), [OPEN, OPEN, OPEN, this.storedOf(data)], register);
  }

  /** `taken` has the pins that are wired already. The rest get the other fanins, the latest on the highest. */
  private cellOf(atom: AtomId, taken: (Wire | undefined)[]): Contents {
    const lut = lutOf(this.netlist, atom);
    const time = (fanin: AtomId): number => this.arrivals[PINS * atom + lut.fanins.indexOf(fanin)];
    const waiting = [...new Set(lut.fanins)].filter((it) => !taken.includes(it)).sort((a, b) => time(a) - time(b) || 0);
    const wires = waiting.map((fanin) => this.storedOf(fanin));
    const inputs = taken
      .toReversed()
      .map((wire) => wire ?? wires.pop() ?? OPEN)
      .reverse();
    const register = this.registerIn(atom);
    return this.contentsOf(lut, inputs, register === NONE ? atom : register);
  }

  private contentsOf(lut: SmallLut, inputs: Wire[], driver: AtomId): Contents {
    const bitOf = (fanin: AtomId, row: number): number =>
      inputs.includes(fanin) ? row >> inputs.indexOf(fanin) : ~row >> inputs.indexOf(this.storedOf(fanin));
    let table = 0;
    for (let row = 0; row < 1 << CELL_INPUTS; row++) {
      const own = lut.fanins.reduce((bits: number, fanin, pin) => bits | ((bitOf(fanin, row) & 1) << pin), 0);
      table |= (valueAt(lut, own) ^ Number(this.isInverted(driver))) << row;
    }
    const flipFlop = this.netlist.kinds[driver] === REGISTER ? this.flipFlopOf(driver) : undefined;
    return { inputs, table, output: this.storedOf(driver), flipFlop };
  }

  private flipFlopOf(register: AtomId): FlipFlop {
    const { netlist } = this;
    const { trigger, controls } = netlist.registerType(register);
    const { enable, reset, clear, preset } = controls;
    const wireOf = (control?: Control): Wire => (control ? this.truthOf(netlist.fanin(register, control.sink)) : OPEN);
    const force = wireOf(reset ?? clear ?? preset);
    return {
      clock: this.truthOf(netlist.clocks[register]),
      isFalling: trigger === "falling",
      enable: wireOf(enable),
      force,
      forcesOne: force !== OPEN && (reset?.value === 1 || preset !== undefined) !== this.isInverted(register),
      isAsynchronous: force !== OPEN && reset === undefined,
    };
  }

  private addChain(chain: Chain): void {
    const [head] = lutsOf(chain);
    const { x, y } = this.at(head);
    // No wire has this number, as the head is no register.
    const fed = this.netlist.size + head;
    for (const [index, cell] of chain.entries()) {
      const site = { x, y: y + Math.floor(index / CELLS_PER_TILE) };
      if (lutsOf([cell]).length > 0) {
        this.add(site, this.chainCell(cell, index === 1 && cell.carry === head ? fed : NONE));
        continue;
      }
      const wire = this.truthOf(this.netlist.fanin(head, 2));
      this.add(site, { inputs: [OPEN, wire, OPEN, OPEN], table: 0, output: OPEN, carry: { from: ONE, to: fed } });
    }
  }

  /** `fed` is the carry that stands for the third fanin of a chain's head, or NONE. */
  private chainCell({ carry, sum }: ChainCell, fed: Wire): Contents {
    const { netlist } = this;
    const below = carryInto(netlist, sum === NONE ? carry : sum);
    if (carry === NONE) return this.cellOf(sum, [undefined, undefined, undefined, below]);
    const constant = netlist.truths[2 * carry] === OR ? ONE : OPEN;
    const operands = faninsOf(netlist, carry).filter((fanin) => fanin !== below);
    const [first, second = constant] = operands.map((fanin) => this.truthOf(fanin));
    const from = below !== NONE ? below : fed !== NONE ? fed : constant;
    const contents =
      sum === NONE
        ? { inputs: [OPEN, first, second, from < 0 ? OPEN : from], table: 0, output: OPEN }
        : this.cellOf(sum, [undefined, first, second, below]);
    return { ...contents, carry: { from, to: carry } };
  }

  /** An input that nothing reads has no site yet, and takes any pin that is left. */
  private padsOf(pads: AtomId[], wireOf: (pad: AtomId) => Wire): Pad[] {
    const { xs, ys, slots } = this.placement;
    const { pins } = this.arch.package as Package;
    const { pinned } = this.netlist.boundary;
    const chosen = pads.map(
      (pad) => pinned?.get(pad) ?? pins.find(({ x, y, slot }) => x === xs[pad] && y === ys[pad] && slot === slots[pad]),
    );
    const spare = pins.filter(({ name }) => !chosen.some((pin) => pin?.name === name));
    return pads.map((pad, index) => ({
      pin: (chosen[index] ?? (this.placement.isPlaced(pad) ? undefined : spare.pop())) as Pin,
      pullsUp: pinned?.get(pad)?.pullsUp ?? false,
      wire: wireOf(pad),
    }));
  }

  private clockEntries(): Chip["clocks"] {
    const free = (this.arch.package as Package).clockBuffers.map(([x, y]) => ({ x, y }));
    return clocksOf(this.netlist).map((clock) => {
      const [entry] = free.splice(free.indexOf(nearest(free, this.at(clock)) as Point), 1);
      return { wire: this.truthOf(clock), ...entry };
    });
  }

  /**
   * nextpnr puts a chain's first carry in the cell whose LUT has the same I1 and I2, but only if there is just one. Where
   * there are more, the operands change places, or else one comes through a buffer that nothing else reads.
   */
  private singleOutHeads(): void {
    const cells = [...this.tiles.values()].flat();
    for (const head of cells) {
      if (!head.carry || head.carry.from >= 0) continue;
      const [, first, second] = head.inputs;
      const isTaken = (i1: Wire, i2: Wire): boolean =>
        cells.some((cell) => cell !== head && cell.inputs[1] === i1 && cell.inputs[2] === i2);
      if (!isTaken(first, second)) continue;
      head.inputs = [OPEN, second, first, OPEN];
      if (!isTaken(second, first)) continue;
      head.inputs[2] = 2 * this.netlist.size + head.carry.to;
      this.addNear(head, COPY_I3, first, head.inputs[2]);
    }
  }

  /** Adds a LUT of one input in the nearest free cell. */
  private addNear(point: Point, table: number, input: Wire, output: Wire): void {
    const { arch } = this;
    const { grid } = this.placement;
    const map = new TileMap(arch, grid);
    const hasRoom = (site: Point): boolean =>
      map.isCluster(site.x, site.y) && this.cellsOn(site).length < CELLS_PER_TILE;
    const sites = Array.from({ length: grid.width * grid.height }, (_, tile) => ({
      x: tile % grid.width,
      y: Math.floor(tile / grid.width),
    }));
    // Seven cells and two controls leave two tracks, so a free cell can always have its one.
    const site = nearest(sites.filter(hasRoom), point);
    if (!site) throw new FitError(`the design does not fit ${arch.name}: no cell is left for an inverter or a buffer`);
    this.add(site, { inputs: [OPEN, OPEN, OPEN, input], table, output });
  }
}

export function configure(netlist: AtomNetlist, placement: Placement, arch: Arch): Chip {
  return new Configurer(netlist, placement, arch).run();
}
