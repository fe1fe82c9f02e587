import { CheckError } from "../../shared/errors.js";
import type { Control, LutDesign, Register } from "../../shared/netlist/design.js";
import type { LutNetwork, NetId } from "../../shared/netlist/lut-network.js";
import type { Signal, Storage } from "./derivation.js";

export interface Gate {
  fanins: Signal[];
  low: number;
  high: number;
}

export function demand(holds: boolean, failure: string): asserts holds {
  if (!holds) throw new CheckError(failure);
}

export function gateOf(logic: LutNetwork, net: NetId): Gate {
  const fanins: Signal[] = [];
  for (let pin = 0; pin < logic.faninCounts[net]; pin++) fanins.push(logic.fanin(net, pin));
  return { fanins, low: logic.truths[2 * net], high: logic.truths[2 * net + 1] };
}

export function outputOf(gate: Gate, row: number): number {
  return ((row < 32 ? gate.low : gate.high) >>> (row & 31)) & 1;
}

export function sameTable(a: Gate, b: Gate): boolean {
  const pins = a.fanins.length;
  const mask = pins < 5 ? (1 << (1 << pins)) - 1 : -1;
  return pins === b.fanins.length && ((a.low ^ b.low) & mask) === 0 && (pins < 6 || (a.high ^ b.high) === 0);
}

/** The register with each of its sinks replaced by `signalOf` it. */
export function storageOf(register: Register, signalOf: (sink: number) => Signal): Storage {
  const { data, clock, trigger, initial, enable, reset, clear, preset, load } = register;
  const moved = <T extends Control>(control?: T): T | undefined =>
    control && { ...control, sink: signalOf(control.sink) };
  return {
    data: signalOf(data),
    clock: clock === undefined ? undefined : signalOf(clock),
    trigger,
    initial,
    enable: moved(enable),
    reset: moved(reset),
    clear: moved(clear),
    preset: moved(preset),
    load: load && { ...load, sink: signalOf(load.sink), data: signalOf(load.data) },
  };
}

/** What is known so far: each signal's definition, and which signals have been proved equal. */
export class Facts {
  private readonly gates: Map<Signal, Gate> = new Map();
  private readonly storages: Map<Signal, Storage> = new Map();
  /** A union–find forest; a root has no entry. */
  private readonly parents: Map<Signal, Signal> = new Map();
  private readonly mapped: LutNetwork;

  constructor({ logic, registers }: LutDesign) {
    this.mapped = logic;
    for (const register of registers) {
      this.storages.set(
        register.source,
        storageOf(register, (sink) => logic.outputs[sink]),
      );
    }
  }

  isOriginal(signal: Signal): boolean {
    return signal >= 0 && signal < this.mapped.size;
  }

  defineGate(signal: Signal, gate: Gate): void {
    this.demandFresh(signal, gate.fanins);
    this.gates.set(signal, gate);
  }

  defineStorage(signal: Signal, storage: Storage): void {
    this.demandFresh(signal, [storage.data]);
    this.storages.set(signal, storage);
  }

  gate(signal: Signal): Gate {
    if (this.isOriginal(signal) && this.mapped.isLut(signal)) return gateOf(this.mapped, signal);
    const gate = this.gates.get(signal);
    demand(gate !== undefined, `signal ${signal} is not a LUT`);
    return gate;
  }

  storage(signal: Signal): Storage {
    const storage = this.storages.get(signal);
    demand(storage !== undefined, `signal ${signal} is not a register`);
    return storage;
  }

  equate(a: Signal, b: Signal): void {
    const first = this.root(a);
    const second = this.root(b);
    if (first !== second) this.parents.set(Math.max(first, second), Math.min(first, second));
  }

  equal(a: Signal | undefined, b: Signal | undefined): boolean {
    return a === b || (a !== undefined && b !== undefined && this.root(a) === this.root(b));
  }

  allEqual(a: ArrayLike<Signal>, b: ArrayLike<Signal>): boolean {
    for (let at = 0; at < a.length; at++) if (!this.equal(a[at], b[at])) return false;
    return a.length === b.length;
  }

  sameControl(a?: Control, b?: Control): boolean {
    return this.equal(a?.sink, b?.sink) && a?.activeHigh === b?.activeHigh;
  }

  /** Whether two registers load and reset at the same moments, whatever values they then take. */
  sameTiming(a: Storage, b: Storage): boolean {
    return (
      a.trigger === b.trigger &&
      this.equal(a.clock, b.clock) &&
      this.sameControl(a.enable, b.enable) &&
      this.sameControl(a.reset, b.reset) &&
      (!a.enable || a.reset?.needsEnable === b.reset?.needsEnable)
    );
  }

  sameStorage(a: Storage, b: Storage): boolean {
    return (
      this.sameTiming(a, b) &&
      this.equal(a.data, b.data) &&
      (a.initial === 1) === (b.initial === 1) &&
      a.reset?.value === b.reset?.value &&
      this.sameControl(a.clear, b.clear) &&
      this.sameControl(a.preset, b.preset) &&
      this.sameControl(a.load, b.load) &&
      this.equal(a.load?.data, b.load?.data)
    );
  }

  private isDefined(signal: Signal): boolean {
    return this.isOriginal(signal) || this.gates.has(signal) || this.storages.has(signal);
  }

  private demandFresh(signal: Signal, fanins: Signal[]): void {
    demand(!this.isDefined(signal), `signal ${signal} is defined twice`);
    demand(
      fanins.every((fanin) => this.isDefined(fanin)),
      `signal ${signal} reads one that is not yet defined`,
    );
  }

  /** The same for all signals that are proved equal. */
  root(signal: Signal): Signal {
    let root = signal;
    for (let parent = this.parents.get(root); parent !== undefined; parent = this.parents.get(root)) root = parent;
    if (root !== signal) this.parents.set(signal, root);
    return root;
  }
}
