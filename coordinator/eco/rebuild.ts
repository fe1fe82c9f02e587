/**
 * Builds the final netlist of a patched design from the outputs back. Wherever an atom of the old layout is still
 * proved to carry what is wanted, it is taken with its name and site. The rest comes from the patched netlist itself.
 * Each signal's atom has the signal's number, so the circuit can go on adding steps.
 */

import type { Arch } from "../../shared/device/arch.js";
import { Placement } from "../../shared/device/placement.js";
import {
  type AtomId,
  emptyBoundary,
  INPUT_PAD,
  LUT,
  OUTPUT_PAD,
  PINS,
  REGISTER,
  REMOVED,
} from "../../shared/netlist/atoms/atom.js";
import { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import { addCells } from "../../shared/netlist/atoms/cells.js";
import { renumberControls } from "../../shared/netlist/atoms/controls.js";
import { keepsUnread } from "../../shared/netlist/atoms/from-design.js";
import type { LutDesign, Sink } from "../../shared/netlist/design.js";
import { markedNets } from "../../shared/netlist/marked-nets.js";
import { isKept } from "../../shared/netlist/marks.js";
import type { Signal } from "../check/derivation.js";
import { type Layout, NO_SIGNAL } from "../checkpoint/checkpoint.js";
import { namedOutputPads } from "../checkpoint/layout.js";
import type { Replay } from "./replay.js";

export interface Rebuilding {
  tidied: LutDesign;
  replay: Replay;
  layout: Layout;
  arch: Arch;
  /** By net of `tidied`: above 0 if nothing may stand in for it. */
  held: Uint8Array;
}

class Rebuilder {
  readonly netlist: AtomNetlist;
  readonly placement: Placement;
  /** By signal: its atom in the old layout. */
  private readonly formerly: Map<Signal, number> = new Map();
  /** By class of equal signals: one that the old layout has. */
  private readonly standIns: Map<Signal, Signal> = new Map();
  private readonly wanted: Set<Signal> = new Set();

  constructor(private readonly from: Rebuilding) {
    const { tidied, replay, layout } = from;
    this.netlist = new AtomNetlist(emptyBoundary(tidied.name), replay.size + tidied.logic.outputs.length + 1);
    this.placement = new Placement(layout.grid, this.netlist.kinds.length);
    for (let signal = 0; signal < replay.size; signal++) this.netlist.add(REMOVED, 0, tidied.innerNames.get(signal));
    for (const { name, source } of tidied.registers) this.netlist.names[source] = name;
    layout.signals.forEach((old, atom) => {
      const signal = replay.now(old);
      if (signal === NO_SIGNAL || this.formerly.has(signal)) return;
      this.formerly.set(signal, atom);
      if (!this.standIns.has(replay.facts.root(signal))) this.standIns.set(replay.facts.root(signal), signal);
    });
  }

  run(): void {
    const { netlist } = this;
    const { tidied, layout, replay, arch } = this.from;
    const inputPad = ({ name, source }: { name: string; source: Signal }): AtomId => {
      netlist.kinds[source] = INPUT_PAD;
      netlist.names[source] = name;
      this.keepSite(source, this.formerly.get(source));
      return source;
    };
    const drivers = new Map<AtomId, Signal>();
    const outputPad = (name: string, sink: Sink): AtomId => {
      const pad = netlist.add(OUTPUT_PAD, 1, name);
      drivers.set(pad, tidied.logic.outputs[sink]);
      return pad;
    };
    netlist.boundary.inputs = tidied.inputs.map(inputPad);
    netlist.boundary.outputs = tidied.outputs.map(({ name, sink }) => outputPad(name, sink));
    const outputs = tidied.boxes.map((box) => box.outputs.map(inputPad));
    const { inputs, clocks } = addCells(
      netlist,
      tidied.boxes,
      outputs,
      (sink): number => tidied.logic.outputs[sink],
      arch,
    );
    for (const [pin, sink] of inputs) drivers.set(pin, tidied.logic.outputs[sink]);
    for (const [pin, sink] of clocks) netlist.setClock(pin, this.carrierOf(tidied.logic.outputs[sink], []));
    const oldPads = new Map(
      layout.names.flatMap((name, atom) => (layout.signals[atom] === NO_SIGNAL ? [[name, atom]] : [])),
    );
    for (const [name, pad] of namedOutputPads(netlist)) {
      this.keepSite(pad, oldPads.get(name));
      if (drivers.has(pad)) this.wire(pad, [drivers.get(pad) as Signal], oldPads.get(name));
    }
    Object.assign(netlist.boundary, { marks: markedNets(tidied), keepsUnread: keepsUnread(arch) });
    for (const [signal, mark] of netlist.boundary.marks) if (isKept(mark)) this.carrierOf(signal, []);
    for (const signal of this.wanted) {
      if (replay.isRegister(signal)) this.addRegister(signal);
      else if (replay.isLut(signal)) this.addLut(signal);
    }
    this.keepNames();
  }

  private addLut(signal: Signal): void {
    const { fanins, low, high } = this.from.replay.facts.gate(signal);
    this.netlist.kinds[signal] = LUT;
    this.netlist.setLut(signal, [], low, high);
    this.wire(signal, fanins, this.formerly.get(signal));
    this.keepSite(signal, this.formerly.get(signal));
  }

  private addRegister(signal: Signal): void {
    const storage = this.from.replay.facts.storage(signal);
    const fanins = [storage.data];
    const controls = renumberControls(storage, (pin) => fanins.push(pin) - 1);
    this.netlist.kinds[signal] = REGISTER;
    this.netlist.registerTypes.set(signal, { trigger: storage.trigger, initial: storage.initial, controls });
    if (storage.clock !== undefined) this.netlist.setClock(signal, this.carrierOf(storage.clock, []));
    this.wire(signal, fanins, this.formerly.get(signal));
    this.keepSite(signal, this.formerly.get(signal));
  }

  private wire(atom: AtomId, fanins: Signal[], former: number | undefined): void {
    const { layout, replay } = this.from;
    const pins =
      former === undefined ? [] : [...layout.pins.subarray(layout.pinStarts[former], layout.pinStarts[former + 1])];
    const read = pins.map((signal) => replay.now(signal));
    this.netlist.faninCounts[atom] = fanins.length;
    for (const [pin, fanin] of fanins.entries()) this.netlist.connect(PINS * atom + pin, this.carrierOf(fanin, read));
  }

  /** The atom to read for a signal: one that was read before, or else any that is placed, or else its own. */
  private carrierOf(signal: Signal, read: Signal[]): AtomId {
    const { held, replay } = this.from;
    const equal = read.find((it) => replay.facts.equal(it, signal)) ?? this.standIns.get(replay.facts.root(signal));
    const carrier = held[signal] ? signal : (equal ?? signal);
    this.wanted.add(carrier);
    return carrier;
  }

  private keepSite(atom: AtomId, former: number | undefined): void {
    const { sites } = this.from.layout;
    if (former !== undefined)
      this.placement.place(atom, sites[3 * former], sites[3 * former + 1], sites[3 * former + 2]);
  }

  /** Atoms keep their old names, so that the two placements can be compared. Only a register's name is taken back. */
  private keepNames(): void {
    const { netlist, wanted, formerly } = this;
    const { layout, replay, tidied } = this.from;
    const owners = new Map(tidied.registers.map(({ name, source }) => [name, source]));
    const taken = new Set(layout.names);
    const isKept = new Set<Signal>();
    for (const signal of wanted) {
      const name = layout.names[formerly.get(signal) ?? -1];
      if (name === undefined || !netlist.isLogic(signal)) continue;
      if (owners.has(name) && !replay.facts.equal(owners.get(name), signal)) continue;
      netlist.names[signal] = name;
      isKept.add(signal);
    }
    const inUse = new Set([...isKept].map((signal) => netlist.names[signal]));
    let count = 0;
    for (const signal of wanted) {
      if (isKept.has(signal) || !netlist.isLogic(signal)) continue;
      if (netlist.names[signal] !== undefined && !inUse.has(netlist.names[signal])) continue;
      do netlist.names[signal] = `eco_${count++}`;
      while (taken.has(netlist.names[signal] as string) || owners.has(netlist.names[signal] as string));
    }
  }
}

/** Atoms that are new have no site yet. */
export function rebuild(from: Rebuilding): { netlist: AtomNetlist; placement: Placement } {
  const rebuilder = new Rebuilder(from);
  rebuilder.run();
  return rebuilder;
}
