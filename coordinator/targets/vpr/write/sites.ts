/** Puts each atom of a placement on a primitive of its site, and lists the nets that must be routed inside that. */

import type { Arch } from "../../../../shared/device/arch.js";
import { ADDER_PINS, type CarryChain, splitPin } from "../../../../shared/device/cells.js";
import type { Placement } from "../../../../shared/device/placement.js";
import { middleRow } from "../../../../shared/device/tile-map.js";
import { CheckError } from "../../../../shared/errors.js";
import { type AtomId, type Cell, LUT, NONE, PINS, REGISTER, sinkOf } from "../../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../../shared/netlist/atoms/atom-netlist.js";
import { feederOf, inGroupsOf } from "../../../../shared/netlist/atoms/chains.js";
import { faninsOf } from "../../../../shared/netlist/atoms/small-lut.js";
import type { WrittenAtoms } from "../../../../shared/netlist/atoms/to-design.js";
import type { NetId } from "../../../../shared/netlist/lut-network.js";
import { pinnedDelays } from "../../../../shared/timing/lut-pins.js";
import { siteShare } from "../../../placement/macros/hard-seats.js";
import { CrossbarRules } from "../../../placement/pack/cluster-rules.js";
import { type BlockGraph, type Instance, modesWith, pinsOf, primitivesIn } from "../read/block-graph.js";
import { isSliced, type Port } from "../read/block-type.js";
import { type ElementPlan, planCluster, type Seat } from "../read/cluster-plan.js";
import { hardPrimitives } from "../read/hard-tile.js";
import type { Tiles } from "../read/tiles.js";
import type { SiteNet } from "./site-router.js";
import type { VprView } from "./view.js";

/** An atom as VPR knows it. */
export interface Occupant {
  name: string;
  /** For a LUT: its inputs, in the order of its table. */
  fanins?: NetId[];
  parameters?: Map<string, string>;
}

export interface Site {
  graph: BlockGraph;
  x: number;
  y: number;
  slot: number;
  /** A memory has one for each slice in use. */
  occupants: Map<Instance, Occupant[]>;
  nets: Map<NetId, SiteNet>;
}

function pushTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

class SiteFiller {
  readonly sites: Site[] = [];
  private readonly netOf: Int32Array;
  private readonly boxOf: Map<Cell, number>;
  private readonly lutPins?: Uint8Array;

  constructor(
    private readonly netlist: AtomNetlist,
    private readonly placement: Placement,
    written: WrittenAtoms,
    private readonly view: VprView,
    private readonly arch: Arch,
  ) {
    this.netOf = written.netOf;
    this.boxOf = new Map(netlist.boundary.cells.map((cell, index) => [cell, index]));
    this.lutPins = arch.lutPinDelays && pinnedDelays(netlist, arch, placement).pins;
  }

  addPads(graph: BlockGraph): void {
    const { netlist, view } = this;
    const { inputs, outputs } = netlist.boundary;
    const [inPad, outPad] = [".input", ".output"].map(
      (model) => primitivesIn(graph.root).find(({ type }) => type.model === model) as Instance,
    );
    for (const pad of inputs.filter((it) => this.isKept(it))) this.put(this.open(graph, pad), inPad, pad);
    for (const [index, pad] of outputs.entries()) {
      const site = this.open(graph, pad);
      site.occupants.set(outPad, [{ name: `out:${view.names.outputs[index]}` }]);
      this.read(site, netlist.fanin(pad, 0), pinsOf(outPad, "input"));
    }
  }

  addClusters(graph: BlockGraph): void {
    const { netlist, placement, arch } = this;
    const plans = planCluster(graph, arch.carry !== undefined);
    const rules = new CrossbarRules(netlist, arch);
    const atomsByTile = new Map<number, AtomId[]>();
    for (let atom = 0; atom < netlist.size; atom++)
      if (netlist.isInCluster(atom)) pushTo(atomsByTile, placement.tileOf(atom), atom);
    const addersByTile = this.addersByTile();
    for (const [tile, atoms] of atomsByTile) {
      const site = this.open(graph, atoms[0]);
      const free = plans.values();
      const nextPlan = (): ElementPlan => free.next().value as ElementPlan;
      for (const adders of addersByTile.get(tile) ?? []) this.putAdders(site, nextPlan(), adders);
      const pairs = rules.pairsIn(atoms);
      const paired = new Set(pairs.flat());
      for (const pair of pairs)
        for (const [half, seat] of nextPlan().halves.entries()) this.putElement(site, seat, pair[half]);
      for (const atom of atoms) {
        const driver = netlist.pairedDriver(atom);
        if (netlist.isChained(atom) || paired.has(atom) || (driver !== NONE && placement.tileOf(driver) === tile))
          continue;
        const { whole, halves } = nextPlan();
        this.putElement(site, netlist.faninCounts[atom] <= (arch.fracture?.lutSize ?? NONE) ? halves[0] : whole, atom);
      }
    }
  }

  addHardBlocks(graphs: BlockGraph[]): void {
    const { netlist, placement, arch } = this;
    const kinds = graphs.map((graph) => ({ graph, all: primitivesIn(graph.root), byMode: hardPrimitives(graph) }));
    const byTile = new Map<number, Site>();
    for (const block of netlist.boundary.hardBlocks.toSorted((a, b) => siteShare(arch, b) - siteShare(arch, a))) {
      const { graph, all, byMode } = kinds[block.tile];
      const [atom] = block.atoms;
      const site =
        byTile.get(placement.tileOf(atom)) ?? this.open(graph, atom, middleRow((arch.hardTiles ?? [])[block.tile]));
      byTile.set(placement.tileOf(atom), site);
      const isFree = (it: Instance): boolean =>
        !site.occupants.has(it) && modesWith(...site.occupants.keys(), it) !== undefined;
      const primitive = all.find((it) => it.type === byMode[block.mode].type && isFree(it));
      if (!primitive) throw new CheckError(`the tile of ${block.cells[0].box.name} has no place for it`);
      for (const cell of block.cells) this.putCell(site, primitive, cell);
    }
  }

  /** A net leaves its site if another reads it. */
  markLeaving(): void {
    const sources = new Map<NetId, SiteNet>();
    for (const { nets } of this.sites)
      for (const [net, inSite] of nets) if (inSite.source !== undefined) sources.set(net, inSite);
    for (const { nets } of this.sites) {
      for (const [net, { source }] of nets) if (source === undefined) (sources.get(net) as SiteNet).leaves = true;
    }
  }

  /** By tile, the adders of each element. A chain that comes from the tile before must have the first elements. */
  private addersByTile(): Map<number, Cell[][]> {
    const byTile = new Map<number, Cell[][]>();
    for (const chain of this.netlist.boundary.adderChains) {
      const elements = inGroupsOf((this.arch.carry as CarryChain).addersPerElement, chain);
      for (const [index, part] of inGroupsOf(this.arch.clusterElements, elements).entries()) {
        const tile = this.placement.tileOf(part[0][0].inputs[0]);
        const others = byTile.get(tile) ?? [];
        byTile.set(tile, index > 0 ? [...part, ...others] : [...others, ...part]);
      }
    }
    return byTile;
  }

  private open(graph: BlockGraph, atom: AtomId, rowsUp: number = 0): Site {
    const { xs, ys, slots } = this.placement;
    this.sites.push({
      graph,
      x: xs[atom],
      y: ys[atom] - rowsUp,
      slot: slots[atom],
      occupants: new Map(),
      nets: new Map(),
    });
    return this.sites[this.sites.length - 1];
  }

  private isKept(driver: AtomId): boolean {
    return this.view.isRead[this.netOf[driver]] === 1;
  }

  private netIn({ nets }: Site, driver: AtomId): SiteNet {
    const net = this.netOf[driver];
    if (!nets.has(net)) nets.set(net, { sinks: [], leaves: false });
    return nets.get(net) as SiteNet;
  }

  private read(site: Site, driver: AtomId, pins: number[]): void {
    this.netIn(site, driver).sinks.push(pins);
  }

  /** A LUT, a register or an input pad. */
  private put(site: Site, primitive: Instance, atom: AtomId): void {
    const { netlist, netOf, lutPins } = this;
    if (!this.isKept(atom)) return;
    const fanins = faninsOf(netlist, atom);
    const isLut = netlist.kinds[atom] === LUT;
    site.occupants.set(primitive, [
      { name: this.view.names.nets[netOf[atom]], fanins: isLut ? fanins.map((it) => netOf[it]) : undefined },
    ]);
    this.netIn(site, atom).source = pinsOf(primitive, "output")[0];
    const inputs = pinsOf(primitive, "input");
    for (const [pin, fanin] of fanins.entries())
      this.read(site, fanin, isLut && lutPins ? [inputs[lutPins[PINS * atom + pin]]] : inputs);
    if (netlist.kinds[atom] === REGISTER) this.read(site, netlist.clocks[atom], pinsOf(primitive, "clock"));
  }

  private putRegisterOf(site: Site, { flipFlop }: Seat, driver: AtomId): void {
    const { netlist, placement } = this;
    const sink = sinkOf(netlist.firstFanouts[driver]);
    if (netlist.pairedDriver(sink) === driver && placement.tileOf(sink) === placement.tileOf(driver))
      this.put(site, flipFlop, sink);
  }

  private putElement(site: Site, seat: Seat, atom: AtomId): void {
    const isLut = this.netlist.kinds[atom] === LUT;
    this.put(site, isLut ? seat.block : seat.flipFlop, atom);
    if (isLut) this.putRegisterOf(site, seat, atom);
  }

  private putAdders(site: Site, plan: ElementPlan, adders: Cell[]): void {
    for (const [index, cell] of adders.entries()) {
      const seat = plan.adders[index];
      this.putCell(site, seat.block, cell);
      for (const [at, { pin }] of cell.box.inputs.entries()) {
        const feeder = feederOf(this.netlist, cell.inputs[at]);
        if (feeder !== NONE) this.put(site, seat.feeders.get(splitPin(pin)[0]) as Instance, feeder);
      }
      const sum = cell.box.outputs.findIndex(({ pin }) => splitPin(pin)[0] === ADDER_PINS.sum);
      if (sum >= 0) this.putRegisterOf(site, seat, cell.outputs[sum]);
    }
  }

  private putCell(site: Site, primitive: Instance, cell: Cell): void {
    const { box } = cell;
    const index = this.boxOf.get(cell) as number;
    if (!this.view.isBoxKept[index]) return;
    const slice = site.occupants.get(primitive)?.length ?? 0;
    pushTo(site.occupants, primitive, { name: this.view.names.boxes[index], parameters: box.parameters });
    const locate = (pin: string): [pin: number, isOwn: boolean] => {
      const [name, bit] = splitPin(pin);
      const port = primitive.type.ports.find((it) => it.name === name) as Port;
      const sliced = isSliced(primitive.type, port);
      return [primitive.firstPin + port.offset + (sliced ? slice : bit), sliced || slice === 0];
    };
    for (const [at, { pin }] of box.inputs.entries()) {
      const [place, isOwn] = locate(pin);
      if (isOwn) this.read(site, this.netlist.driverOf(cell.inputs[at]), [place]);
    }
    for (const [at, { pin }] of box.outputs.entries()) {
      if (this.isKept(cell.outputs[at])) this.netIn(site, cell.outputs[at]).source = locate(pin)[0];
    }
  }
}

export function sitesOf(
  netlist: AtomNetlist,
  placement: Placement,
  written: WrittenAtoms,
  view: VprView,
  arch: Arch,
  tiles: Tiles,
): Site[] {
  const filler = new SiteFiller(netlist, placement, written, view, arch);
  filler.addClusters(tiles.cluster.graph);
  filler.addHardBlocks(tiles.hard.map(({ graph }) => graph));
  filler.addPads(tiles.pads.graph);
  filler.markLeaving();
  return filler.sites.filter(({ occupants }) => occupants.size > 0);
}
