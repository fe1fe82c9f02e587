/**
 * Checks the cells that go to the router, from the device's numbers alone. Invariants:
 *
 * 1. Each logic cell, RAM, pad and clock buffer has a site of its kind, and to itself.
 * 2. The flip-flops of a tile share a clock, an edge, an enable and a set/reset, and the tile has a track for every pin.
 * 3. A constant carry enters only a tile's first cell. Any other is read only by the cell above, as its carry or on I3.
 *    Its two operands are different wires.
 * 4. Every wire that is read has one driver, and every clock a global network.
 * 5. Read back as the device works, with every flip-flop at 0, the cells simulate as the final netlist does.
 */

import type { Arch, Grid, Package } from "../../../shared/device/arch.js";
import { TileMap } from "../../../shared/device/tile-map.js";
import {
  type AtomId,
  type AtomKind,
  emptyBoundary,
  INPUT_PAD,
  LUT,
  OUTPUT_PAD,
  PINS,
  REGISTER,
  type RegisterControls,
} from "../../../shared/netlist/atoms/atom.js";
import { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import { designOf } from "../../../shared/netlist/atoms/to-design.js";
import type { Control, LutDesign } from "../../../shared/netlist/design.js";
import { checkBehaviour } from "../../check/check-behaviour.js";
import { demand } from "../../check/facts.js";
import { type Chip, type FlipFlop, type LogicCell, ONE, OPEN, type Wire } from "./chip.js";

const MAJORITY = 0xe8e8e8e8 | 0;

export function checkChip(chip: Chip, final: LutDesign, arch: Arch, seed: number): void {
  checkSites(chip, arch);
  checkTiles(chip, arch);
  checkCarries(chip, arch);
  checkBehaviour(final, readBack(chip), seed);
}

function checkSites({ cells, rams, inputs, outputs, clocks }: Chip, arch: Arch): void {
  const { pins, clockBuffers } = arch.package as Package;
  const map = new TileMap(arch, arch.grid as Grid);
  const taken = new Set<string>();
  const take = (site: string, exists: boolean): void => {
    demand(exists, `the device has no ${site}`);
    demand(!taken.has(site), `the ${site} is used twice`);
    taken.add(site);
  };

  for (const { x, y, z } of cells)
    take(`logic cell ${z} at ${x} ${y}`, map.isCluster(x, y) && z >= 0 && z < arch.clusterElements);
  for (const { x, y } of rams)
    take(
      `RAM at ${x} ${y}`,
      map.hardSites[0].some((site) => site.x === x && site.y === y),
    );
  for (const { pin } of [...inputs, ...outputs])
    take(
      `pin ${pin?.name}`,
      pins.some(({ name }) => name === pin?.name),
    );
  for (const { x, y } of clocks)
    take(
      `clock buffer at ${x} ${y}`,
      clockBuffers.some((it) => it[0] === x && it[1] === y),
    );
}

function checkTiles({ cells, clocks }: Chip, arch: Arch): void {
  const tiles = new Map<string, LogicCell[]>();
  for (const cell of cells) tiles.set(`${cell.x} ${cell.y}`, [...(tiles.get(`${cell.x} ${cell.y}`) ?? []), cell]);
  for (const [tile, members] of tiles) {
    const flipFlops = members.flatMap(({ flipFlop }) => flipFlop ?? []);
    const sets = new Set(
      flipFlops.map(({ clock, isFalling, enable, force }) => `${[clock, isFalling, enable, force]}`),
    );
    demand(sets.size <= 1, `the flip-flops of the tile at ${tile} differ in their controls`);
    const [first] = flipFlops;
    demand(!first || clocks.some(({ wire }) => wire === first.clock), `the clock at ${tile} is on no global network`);
    const pins = [...members.flatMap(({ inputs }) => inputs), ...(first ? [first.enable, first.force] : [])];
    const tracks = pins.filter((wire) => wire !== OPEN).length;
    demand(tracks <= arch.clusterInputs, `the tile at ${tile} needs ${tracks} inputs and has ${arch.clusterInputs}`);
  }
}

function checkCarries({ cells, outputs, rams, clocks }: Chip, { clusterElements }: Arch): void {
  const makers = new Map(cells.flatMap((cell) => (cell.carry ? [[cell.carry.to, cell] as const] : [])));
  const elsewhere = [...outputs, ...clocks].map(({ wire }) => wire).concat(rams.flatMap(({ inputs }) => inputs));
  const height = ({ y, z }: LogicCell): number => y * clusterElements + z;
  for (const cell of cells) {
    const { x, y, z, inputs, carry, flipFlop } = cell;
    const isFromBelow = (maker?: LogicCell): boolean => maker?.x === x && height(maker) + 1 === height(cell);
    const isFed = !carry || (carry.from < 0 ? z === 0 : isFromBelow(makers.get(carry.from)));
    const reads = !makers.has(inputs[3]) || isFromBelow(makers.get(inputs[3]));
    demand(isFed && reads, `the carry chain is broken at cell ${z} of the tile at ${x} ${y}`);
    demand(!carry || inputs[1] !== inputs[2], `the carry of cell ${z} at ${x} ${y} reads one wire twice`);
    elsewhere.push(...inputs.slice(0, 3), flipFlop?.enable ?? OPEN, flipFlop?.force ?? OPEN);
  }
  demand(!elsewhere.some((wire) => makers.has(wire)), "a carry is read from outside its chain");
}

function controlsOf(
  { enable, force, forcesOne, isAsynchronous }: FlipFlop,
  pinFor: (wire: Wire) => number,
): RegisterControls {
  const control = (wire: Wire): Control => ({ sink: pinFor(wire), activeHigh: true });
  const controls: RegisterControls = enable === OPEN ? {} : { enable: control(enable) };
  if (force === OPEN) return controls;
  if (isAsynchronous) return { ...controls, [forcesOne ? "preset" : "clear"]: control(force) };
  return { ...controls, reset: { ...control(force), value: forcesOne ? 1 : 0, needsEnable: true } };
}

function readBack({ cells, inputs, outputs, rams }: Chip): LutDesign {
  const netlist = new AtomNetlist(emptyBoundary("chip"));
  const drivers = new Map([
    [OPEN, netlist.addLut([], 0, 0)],
    [ONE, netlist.addLut([], -1, -1)],
  ]);
  const drive = (wire: Wire, kind: AtomKind): AtomId => {
    demand(!drivers.has(wire), "a wire of the chip has two drivers");
    return drivers.set(wire, netlist.add(kind, 0)).get(wire) as AtomId;
  };
  const driverOf = (wire: Wire): AtomId => {
    demand(drivers.has(wire), "a wire of the chip has no driver");
    return drivers.get(wire) as AtomId;
  };
  const addPin = (atom: AtomId, driver: AtomId): number => {
    netlist.connect(PINS * atom + netlist.faninCounts[atom], driver);
    return netlist.faninCounts[atom]++;
  };
  const observe = (wire: Wire): AtomId => {
    const pad = netlist.add(OUTPUT_PAD, 0);
    addPin(pad, driverOf(wire));
    return pad;
  };

  netlist.boundary.inputs = inputs.map(({ wire }) => drive(wire, INPUT_PAD));
  const ramOutputs = rams.map((ram) => ram.outputs.map((wire) => drive(wire, INPUT_PAD)));
  for (const { output, flipFlop, carry } of cells) {
    if (output !== OPEN) drive(output, flipFlop ? REGISTER : LUT);
    if (carry) drive(carry.to, LUT);
  }
  for (const { inputs: pins, table, output, flipFlop, carry } of cells) {
    if (carry) netlist.setLut(driverOf(carry.to), [pins[1], pins[2], carry.from].map(driverOf), MAJORITY, MAJORITY);
    if (output === OPEN) continue;
    const atom = driverOf(output);
    const lut = flipFlop ? netlist.add(LUT, 0) : atom;
    netlist.setLut(lut, pins.map(driverOf), table | (table << 16), table | (table << 16));
    if (!flipFlop) continue;
    addPin(atom, lut);
    netlist.setClock(atom, driverOf(flipFlop.clock));
    const controls = controlsOf(flipFlop, (wire) => addPin(atom, driverOf(wire)));
    netlist.registerTypes.set(atom, { trigger: flipFlop.isFalling ? "falling" : "rising", initial: 0, controls });
  }
  netlist.boundary.outputs = outputs.map(({ wire }) => observe(wire));
  netlist.boundary.cells = rams.map((ram, index) => ({
    box: ram.box,
    inputs: ram.inputs.map(observe),
    outputs: ramOutputs[index],
  }));
  return designOf(netlist).design;
}
