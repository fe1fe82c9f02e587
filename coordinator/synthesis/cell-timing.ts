/** The delays of adders and hard blocks, in LUT levels, so that synthesis sees the paths that run through them. */

import { type Arch, routeDelay } from "../../shared/device/arch.js";
import { ADDER_PINS, type CarryChain, type CellMode, modesFor, portOf, splitPin } from "../../shared/device/cells.js";
import { modelsOf, takes } from "../../shared/netlist/atoms/cells.js";
import type { BlackBox, Design, Sink, Source } from "../../shared/netlist/design.js";
import { isCut } from "../../shared/netlist/marks.js";

/** The tiles that a connection on a long path typically spans. Hard blocks lie in columns, and so further off. */
const TYPICAL_SPAN = 4;

/** A point inside a cell: one of the logic's outputs, or the latest of some earlier points, and then a delay. */
export interface CellNode {
  sink?: Sink;
  fanins: number[];
  levels: number;
}

export interface CellTiming {
  nodes: CellNode[];
  /** The node that drives each of the logic's inputs that comes from a cell. */
  drivers: Map<Source, number>;
  /** The nodes where paths end, at registered pins. */
  ends: number[];
}

/** A node has no more fanins than a LUT. */
const MOST_FANINS = 6;

class CellGraph implements CellTiming {
  readonly nodes: CellNode[] = [];
  readonly drivers: Map<Source, number> = new Map();
  readonly ends: number[] = [];
  private readonly bySink = new Map<Sink, number>();
  private readonly route: number;
  private readonly level: number;

  constructor(arch: Arch) {
    const { lut, lutOutput, crossbar, feedback } = arch.delays;
    this.route = routeDelay(arch, TYPICAL_SPAN, 0);
    // About every other connection stays in its cluster.
    this.level = lut + lutOutput + (this.route + crossbar + feedback) / 2;
  }

  private read(sink: Sink): number {
    if (!this.bySink.has(sink)) this.bySink.set(sink, this.nodes.push({ sink, fanins: [], levels: 0 }) - 1);
    return this.bySink.get(sink) as number;
  }

  private after(nodes: number[], levels: number): number {
    const fanins = [...new Set(nodes)];
    while (fanins.length > MOST_FANINS) fanins.push(this.after(fanins.splice(0, MOST_FANINS), 0));
    return this.nodes.push({ fanins, levels }) - 1;
  }

  private levelsOf(delay: number): number {
    return Math.round(delay / this.level);
  }

  addHardBlock({ inputs, outputs }: BlackBox, mode: CellMode): void {
    for (const { pin, sink } of inputs) {
      const port = portOf(mode, pin);
      if (port?.clock) this.ends.push(this.after([this.read(sink)], this.levelsOf(port.delay + this.route)));
    }
    for (const port of mode.ports) {
      const pins = outputs.filter(({ pin }) => splitPin(pin)[0] === port.name);
      if (pins.length === 0) continue;
      const arcs = new Map(port.arcs);
      const reads = inputs.filter(({ pin }) => arcs.has(splitPin(pin)[0])).map(({ sink }) => this.read(sink));
      const delay = port.delay + Math.max(0, ...arcs.values()) + this.route;
      const node = this.after(reads, Math.max(this.levelsOf(delay), 1));
      for (const { source } of pins) this.drivers.set(source, node);
    }
  }

  addWire({ inputs, outputs }: BlackBox): void {
    this.drivers.set(outputs[0].source, this.after([this.read(inputs[0].sink)], 0));
  }

  /** A carry takes far less than a level, so a whole level is charged each time that the carries have added up to one. */
  addAdder({ inputs, outputs }: BlackBox, { adder, linkDelay }: CarryChain, perCluster: number, index: number): void {
    const arcOf = (output: string, input: string): number => new Map(portOf(adder, output)?.arcs).get(input) ?? 0;
    const step = arcOf(ADDER_PINS.carryOut, ADDER_PINS.carryIn) + linkDelay / perCluster;
    const reads = inputs.map(({ sink }) => this.read(sink));
    for (const { pin, source } of outputs) {
      const isSum = splitPin(pin)[0] === ADDER_PINS.sum;
      const ripple = Math.floor(((index + 1) * step) / this.level) - Math.floor((index * step) / this.level);
      const sum = Math.max(this.levelsOf(arcOf(ADDER_PINS.sum, "a") + this.route), 1);
      this.drivers.set(source, this.after(reads, isSum ? sum : ripple));
    }
  }
}

/** Undefined if the design has no cell that the device has a site for. */
export function cellTimingOf({ boxes }: Design<unknown>, arch: Arch): CellTiming | undefined {
  const graph = new CellGraph(arch);
  const { carry, hardTiles = [] } = arch;
  const models = modelsOf(arch);
  let bit = 0;
  for (const box of boxes) {
    if (isCut(box)) graph.addWire(box);
    else if (box.type === carry?.adder.model) {
      bit = box.inputs.some(({ pin }) => splitPin(pin)[0] === ADDER_PINS.carryIn) ? bit + 1 : 0;
      graph.addAdder(box, carry, arch.clusterElements * carry.addersPerElement, bit);
    } else if (models.has(box.type)) {
      const fitting = modesFor(hardTiles, box.type).find(({ shape }) => takes(shape, box));
      if (fitting) graph.addHardBlock(box, fitting.shape);
    }
  }
  const { nodes, drivers, ends } = graph;
  return nodes.length > 0 ? { nodes, drivers, ends } : undefined;
}
