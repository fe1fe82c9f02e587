/** One pass of register moves in each direction. `excess` is how much the period should shrink. */

import { type AtomId, PINS, sinkOf } from "../../../shared/netlist/atoms/atom.js";
import { lutChainsOf, lutsOf } from "../../../shared/netlist/atoms/lut-chains.js";
import { faninsOf } from "../../../shared/netlist/atoms/small-lut.js";
import { lutsInOrder } from "../../../shared/netlist/atoms/traverse.js";
import type { Timed } from "../../../shared/timing/placed-timer.js";
import { hopDelay, inputSlack, lutDelay, type TimingModel } from "../../../shared/timing/timed.js";
import { type Area, roomLeft } from "../area.js";
import type { Circuit } from "../circuit.js";
import { pushBackward, pushForward, registersOn } from "./push.js";
import { inputsOf, planChainBackward, pushChainBackward, pushChainForward } from "./push-chain.js";
import { canOpenEnable, classOf, openEnable, valuesOf } from "./register-class.js";

export interface RetimeLimits extends Area {
  /** How many elements retiming may add to one tile, net. Many more, and incremental placement has to scatter them. */
  addedPerTile: number;
}

export class RetimingPass {
  private room!: Area;
  private readonly added: Map<number, number> = new Map();

  constructor(
    private readonly circuit: Circuit,
    private readonly model: TimingModel,
    private readonly limits: RetimeLimits,
  ) {}

  /** Pulls each register back across LUTs until its data arrives in time. Returns the number of moves. */
  backward(timing: Timed, excess: number): number {
    const { circuit, model } = this;
    const { netlist } = circuit;
    const { arrivals, slacks, delays } = timing;
    const deadlines = new Map<AtomId, number>();
    for (const register of netlist.registerTypes.keys()) {
      const data = PINS * register;
      deadlines.set(register, arrivals[netlist.fanins[data]] + delays[data] + slacks[data] - excess);
    }
    this.room = roomLeft(netlist, this.limits);
    let moves = 0;
    for (const lut of lutsInOrder(netlist).reverse()) {
      // Only a LUT near enough to a late path can have a late register, even one that is yet to be made.
      if (!circuit.isFreeLut(lut) || netlist.faninCounts[lut] === 0) continue;
      if (inputSlack(netlist, timing, lut) >= excess + 2 * lutDelay(model.arch)) continue;
      const isLate = (it: AtomId): boolean =>
        arrivals[lut] + model.delayOf(circuit, PINS * it) > (deadlines.get(it) as number);
      for (const group of this.groupsToPull(lut, isLate, (at) => at < slacks.length && slacks[at] < excess)) {
        const deadline = Math.min(...group.map((it) => deadlines.get(it) as number));
        const fanins = faninsOf(netlist, lut);
        const sites = fanins.map((fanin) => this.siteBetween(fanin, lut, deadline - arrivals[fanin]));
        const kept = Number(netlist.fanoutCounts[lut] > group.length);
        const growth = fanins.filter((it) => !this.isPairable(it) && registersOn(circuit, it).length === 0).length;
        if (!this.spend(lut, kept, kept + growth - (group.length > 1 || kept ? group.length : 0))) continue;
        for (const register of pushBackward(circuit, group, (pin) => sites[pin])) {
          deadlines.set(register, Math.min(deadline, deadlines.get(register) ?? Infinity));
        }
        moves++;
      }
    }
    for (const chain of lutChainsOf(netlist)) {
      const plan = planChainBackward(circuit, chain);
      const isLate = (it: AtomId): boolean =>
        arrivals[netlist.fanin(it, 0)] + model.delayOf(circuit, PINS * it) > (deadlines.get(it) as number);
      if (!plan?.registers.some(isLate)) continue;
      const growth = inputsOf(netlist, chain).filter((it) => !this.isPairable(it)).length;
      if (!this.spendOnChain(growth)) continue;
      pushChainBackward(circuit, plan, (driver, lut) => (this.isPairable(driver) ? driver : lut));
      moves++;
    }
    circuit.tidy();
    return moves;
  }

  /** Pushes registers on across LUTs until what they drive is in time. Returns the number of moves. */
  forward(timing: Timed, excess: number): number {
    const { circuit, model } = this;
    const { netlist } = circuit;
    const { slacks, arrivals, delays } = timing;
    // By pin: when its driver launched, to see how much sooner a register that has taken that driver's place does.
    const oldFanins = netlist.fanins.slice(0, slacks.length);
    const launches = new Map<AtomId, number>();
    const launchOf = (register: AtomId): number => launches.get(register) ?? arrivals[register];
    const slackOf = (at: number): number =>
      slacks[at] + arrivals[oldFanins[at]] + delays[at] - launchOf(netlist.fanins[at]) - model.delayOf(circuit, at);
    this.room = roomLeft(netlist, this.limits);
    let moves = 0;
    for (const lut of lutsInOrder(netlist)) {
      if (!circuit.isFreeLut(lut) || inputSlack(netlist, timing, lut) >= excess) continue;
      const fanins = faninsOf(netlist, lut);
      if (!fanins.every((it) => circuit.isFreeRegister(it))) continue;
      const lateness = excess - Math.min(...fanins.map((_, pin) => slackOf(PINS * lut + pin)));
      if (!(lateness > 0) || !this.makeCompatible(fanins, lut, lateness)) continue;
      if (!this.spend(lut, 0, this.forwardGrowth(fanins))) continue;
      launches.set(pushForward(circuit, lut), Math.max(...fanins.map(launchOf)));
      moves++;
    }
    for (const chain of lutChainsOf(netlist)) {
      const inputs = inputsOf(netlist, chain);
      if (!inputs.every((it) => circuit.isFreeRegister(it))) continue;
      const pins = lutsOf(chain).flatMap((lut) => faninsOf(netlist, lut).map((_, pin) => PINS * lut + pin));
      const lateness = excess - Math.min(...pins.filter((at) => inputs.includes(netlist.fanins[at])).map(slackOf));
      if (!(lateness > 0) || !this.makeCompatible(inputs, lutsOf(chain)[0], lateness)) continue;
      if (!this.spendOnChain(inputs.filter((it) => netlist.pairedDriver(it) >= 0).length)) continue;
      pushChainForward(circuit, chain);
      moves++;
    }
    circuit.tidy();
    return moves;
  }

  /** Pushes registers forward wherever that frees an element and there is slack for it. Returns the number of moves. */
  reclaim({ slacks, delays }: Timed): number {
    const { circuit, model } = this;
    const { netlist } = circuit;
    let moves = 0;
    for (let lut = 0; lut < slacks.length / PINS; lut++) {
      if (!circuit.isFreeLut(lut) || !circuit.isFreeRegister(netlist.fanin(lut, 0))) continue;
      const fanins = faninsOf(netlist, lut);
      if (!fanins.every((it) => circuit.isFreeRegister(it)) || this.forwardGrowth(fanins) >= 0) continue;
      const hasTime = (it: AtomId): boolean =>
        hopDelay(circuit, model.arch, netlist.fanin(it, 0), lut) + model.arch.delays.lut - delays[PINS * it] <=
        slacks[PINS * it] / 2;
      if (!fanins.every(hasTime) || !this.makeCompatible(fanins, lut, 0)) continue;
      pushForward(circuit, lut);
      moves++;
    }
    circuit.tidy();
    return moves;
  }

  /** The elements that it takes to push registers across a LUT: those that stay lose their pairing, and the rest go. */
  private forwardGrowth(registers: AtomId[]): number {
    const { netlist } = this.circuit;
    return registers.reduce(
      (sum: number, it) => sum + Number(netlist.pairedDriver(it) >= 0) - Number(netlist.fanoutCounts[it] === 1),
      0,
    );
  }

  /**
   * The registers to pull across a LUT, in groups that can share one copy of it. If the LUT feeds nothing else, all go
   * once one is late. Otherwise it must be duplicated, which helps only if its other sinks are in time.
   */
  private groupsToPull(lut: AtomId, isLate: (it: AtomId) => boolean, isCritical: (at: number) => boolean): AtomId[][] {
    const { circuit } = this;
    const { netlist } = circuit;
    const registers = registersOn(circuit, lut);
    if (!registers.some(isLate)) return [];
    if (circuit.fanoutsOf(lut).some((at) => !registers.includes(sinkOf(at)) && isCritical(at))) return [];
    const groups = new Map<string, AtomId[]>();
    for (const register of registers) {
      const key = `${classOf(netlist, register)} ${valuesOf(netlist, register)}`;
      groups.set(key, [...(groups.get(key) ?? []), register]);
    }
    return [...groups.values()].filter((group) => group.some(isLate));
  }

  private isPairable(atom: AtomId): boolean {
    return this.circuit.isFreeLut(atom) && this.circuit.netlist.fanoutCounts[atom] === 1;
  }

  /** A register goes with the LUT that it crosses, unless it can share its driver's element or has no time to travel. */
  private siteBetween(driver: AtomId, lut: AtomId, timeLeft: number): AtomId {
    const { circuit, model } = this;
    const travels = hopDelay(circuit, model.arch, driver, lut) + model.arch.delays.lut <= timeLeft;
    return circuit.netlist.isLogic(driver) && (this.isPairable(driver) || !travels) ? driver : lut;
  }

  /** Whether the registers that a LUT reads are of one class, after opening their enables if that is worth its LUTs. */
  private makeCompatible(fanins: AtomId[], lut: AtomId, lateness: number): boolean {
    const { circuit, model } = this;
    const { netlist } = circuit;
    const registers = [...new Set(fanins)];
    const agree = (withEnable: boolean): boolean =>
      new Set(registers.map((it) => classOf(netlist, it, withEnable))).size === 1;
    if (agree(true)) return true;
    const enabled = registers.filter((it) => netlist.registerType(it).controls.enable);
    // A multiplexer adds a level before the register, so it pays only on a path that is half a level late.
    if (!agree(false) || model.arch.lutSize < 3 || 2 * lateness < lutDelay(model.arch)) return false;
    if (!enabled.every((it) => canOpenEnable(netlist, it)) || !this.spend(lut, enabled.length, enabled.length))
      return false;
    for (const register of enabled) openEnable(circuit, register);
    return true;
  }

  /** A chain's registers spread along it, so only the limit on the whole area applies. */
  private spendOnChain(elements: number): boolean {
    if (elements > 0 && elements > this.room.elements) return false;
    this.room.elements -= elements;
    return true;
  }

  private spend(beside: AtomId, luts: number, elements: number): boolean {
    const tile = this.circuit.placement.tileOf(beside);
    const added = (this.added.get(tile) ?? 0) + elements;
    if (luts > 0 && luts > this.room.luts) return false;
    if (elements > 0 && (elements > this.room.elements || added > this.limits.addedPerTile)) return false;
    this.room.luts -= luts;
    this.room.elements -= elements;
    this.added.set(tile, added);
    return true;
  }
}
