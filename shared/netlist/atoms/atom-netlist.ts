import type { Pin } from "../../device/arch.js";
import { grown } from "../../util/int-vector.js";
import type { BlackBox, InitialValue, Register, Trigger } from "../design.js";

/** A LUT, register or pad, and also the one net that it drives. Ids are never reused, and follow no order. */
export type AtomId = number & { readonly brand?: "AtomId" };

/** One input pin of an atom, and the wire into it: `PINS * fanout + pin`. */
export type Connection = number & { readonly brand?: "Connection" };

/** No atom, or the end of a list of connections. */
export const NONE = -1;

/** The stride of per-connection columns. A register with every control has seven routed pins. */
export const PINS = 8;

export const REMOVED = 0;
export const LUT = 1;
export const REGISTER = 2;
export const INPUT_PAD = 3;
export const OUTPUT_PAD = 4;
export type AtomKind = typeof REMOVED | typeof LUT | typeof REGISTER | typeof INPUT_PAD | typeof OUTPUT_PAD;

/** What a real device makes of an atom. On other architectures every atom is PLAIN. */
export const PLAIN = 0;
/** A LUT that a carry chain's own logic computes. Only the chain's next cell reads it. */
export const CARRY = 1;
/** The LUT that reads a carry, in the next cell of its chain. */
export const SUM = 2;
/** A pad that stands for a pin of a block RAM. */
export const RAM_PIN = 3;
/** It drives a clock, so it cannot hide behind a register in one cell. */
export const CLOCKING = 4;

/** A register's controls. Here each `sink` (and `load.data`) is the number of the atom's pin that carries it. */
export type RegisterControls = Pick<Register, "enable" | "reset" | "clear" | "preset" | "load">;

/** Shared between atoms and between clones: replace one, never change it. */
export interface RegisterType {
  readonly trigger: Trigger;
  readonly initial: InitialValue;
  readonly controls: RegisterControls;
}

/** No architecture has a site for a black box, so it stays outside the fabric and each of its pins takes a pad. */
export interface BoxPads {
  box: BlackBox;
  /** Output pads, in the order of `box.inputs`. */
  inputs: AtomId[];
  /** Input pads, in the order of `box.outputs`. */
  outputs: AtomId[];
}

/** What no edit changes. */
export interface Boundary {
  name: string;
  inputs: AtomId[];
  outputs: AtomId[];
  boxes: BoxPads[];
  /** The pads that the user tied to pins of a device. */
  pinned?: Map<AtomId, Pin & { pullsUp: boolean }>;
}

const TRIGGER_CODES = { rising: 0, falling: 1, high: 2, low: 3 };

/** A number for a clock and its edge. */
export function domainOf(clock: AtomId, trigger: Trigger): number {
  return 4 * (clock + 1) + TRIGGER_CODES[trigger];
}

export function sinkOf(connection: Connection): AtomId {
  return connection >> 3;
}

/**
 * A flat netlist that can be edited in place. Pin 0 of a register is its data and later pins are its controls.
 * Clocks travel on their own network, so they are not connections: they are in `clocks`.
 */
export class AtomNetlist {
  /** One more than the highest id; removed atoms count. The columns are replaced as it grows. */
  size: number = 0;
  kinds: Uint8Array;
  roles: Uint8Array;
  faninCounts: Uint8Array;
  /** The driver of each connection. Change it through `connect` or `setLut`. */
  fanins: Int32Array;
  /** Two words a LUT, laid out as in `LutNetwork`. */
  truths: Int32Array;
  /** The atom that clocks each register, or NONE. */
  clocks: Int32Array;
  /** How many connections read each atom. */
  fanoutCounts: Int32Array;
  /** `for (let c = firstFanouts[atom]; c !== NONE; c = nextFanouts[c])` visits them. */
  firstFanouts: Int32Array;
  nextFanouts: Int32Array;
  private previousFanouts: Int32Array;
  /** A pad's port, or the user's name for a net. Atoms without one get a fresh name when written. */
  names: (string | undefined)[] = [];
  registerTypes: Map<AtomId, RegisterType> = new Map();

  constructor(
    readonly boundary: Boundary,
    capacity: number = 16,
  ) {
    this.kinds = new Uint8Array(capacity);
    this.roles = new Uint8Array(capacity);
    this.faninCounts = new Uint8Array(capacity);
    this.fanins = new Int32Array(PINS * capacity);
    this.truths = new Int32Array(2 * capacity);
    this.clocks = new Int32Array(capacity);
    this.fanoutCounts = new Int32Array(capacity);
    this.firstFanouts = new Int32Array(capacity);
    this.nextFanouts = new Int32Array(PINS * capacity);
    this.previousFanouts = new Int32Array(PINS * capacity);
  }

  fanin(atom: AtomId, pin: number): AtomId {
    return this.fanins[PINS * atom + pin];
  }

  /** Whether the atom belongs in a cluster. */
  isLogic(atom: AtomId): boolean {
    return this.kinds[atom] === LUT || this.kinds[atom] === REGISTER;
  }

  isPad(atom: AtomId): boolean {
    return this.kinds[atom] === INPUT_PAD || this.kinds[atom] === OUTPUT_PAD;
  }

  isChained(atom: AtomId): boolean {
    return this.roles[atom] === CARRY || this.roles[atom] === SUM;
  }

  registerType(atom: AtomId): RegisterType {
    return this.registerTypes.get(atom) as RegisterType;
  }

  domainOf(register: AtomId): number {
    return domainOf(this.clocks[register], this.registerType(register).trigger);
  }

  /** The LUT that feeds this register and nothing else, or NONE. In one cluster the two share an element. */
  pairedLut(atom: AtomId): AtomId {
    if (this.kinds[atom] !== REGISTER) return NONE;
    const driver = this.fanins[PINS * atom];
    return this.kinds[driver] === LUT && this.fanoutCounts[driver] === 1 && this.roles[driver] !== CLOCKING
      ? driver
      : NONE;
  }

  /** Adds an atom whose pins are not yet connected. */
  add(kind: AtomKind, pinCount: number, name?: string): AtomId {
    const atom = this.size++;
    if (atom === this.kinds.length) this.grow();
    this.kinds[atom] = kind;
    this.faninCounts[atom] = pinCount;
    this.fanins.fill(NONE, PINS * atom, PINS * (atom + 1));
    this.clocks[atom] = NONE;
    this.firstFanouts[atom] = NONE;
    this.names.push(name);
    return atom;
  }

  addLut(fanins: ArrayLike<AtomId>, low: number, high: number, name?: string): AtomId {
    const atom = this.add(LUT, 0, name);
    this.setLut(atom, fanins, low, high);
    return atom;
  }

  /** `fanins` holds the data, then the controls that `type` numbers. */
  addRegister(fanins: ArrayLike<AtomId>, clock: AtomId, type: RegisterType, name?: string): AtomId {
    const atom = this.add(REGISTER, fanins.length, name);
    for (let pin = 0; pin < fanins.length; pin++) this.connect(PINS * atom + pin, fanins[pin]);
    this.clocks[atom] = clock;
    this.registerTypes.set(atom, type);
    return atom;
  }

  /** Replaces a LUT's fanins and function. The table must repeat to fill its 64 bits. */
  setLut(atom: AtomId, fanins: ArrayLike<AtomId>, low: number, high: number): void {
    for (let pin = 0; pin < PINS; pin++) this.connect(PINS * atom + pin, pin < fanins.length ? fanins[pin] : NONE);
    this.faninCounts[atom] = fanins.length;
    this.truths[2 * atom] = low;
    this.truths[2 * atom + 1] = high;
  }

  /** Makes `driver`, which may be NONE, the source of one connection. */
  connect(connection: Connection, driver: AtomId): void {
    const old = this.fanins[connection];
    if (old === driver) return;
    if (old !== NONE) {
      const previous = this.previousFanouts[connection];
      const next = this.nextFanouts[connection];
      if (previous === NONE) this.firstFanouts[old] = next;
      else this.nextFanouts[previous] = next;
      if (next !== NONE) this.previousFanouts[next] = previous;
      this.fanoutCounts[old]--;
    }
    this.fanins[connection] = driver;
    if (driver === NONE) return;
    const first = this.firstFanouts[driver];
    this.previousFanouts[connection] = NONE;
    this.nextFanouts[connection] = first;
    if (first !== NONE) this.previousFanouts[first] = connection;
    this.firstFanouts[driver] = connection;
    this.fanoutCounts[driver]++;
  }

  /** Removes a LUT or register. Whatever still reads it must be rewired or removed too. */
  remove(atom: AtomId): void {
    for (let pin = 0; pin < this.faninCounts[atom]; pin++) this.connect(PINS * atom + pin, NONE);
    this.kinds[atom] = REMOVED;
    this.roles[atom] = PLAIN;
    this.faninCounts[atom] = 0;
    this.clocks[atom] = NONE;
    this.registerTypes.delete(atom);
  }

  clone(): AtomNetlist {
    const copy = new AtomNetlist(this.boundary, 0);
    for (const [field, value] of Object.entries(this)) {
      if (ArrayBuffer.isView(value) || Array.isArray(value)) Reflect.set(copy, field, (value as Int32Array).slice());
    }
    copy.size = this.size;
    copy.registerTypes = new Map(this.registerTypes);
    return copy;
  }

  private grow(): void {
    this.kinds = grown(this.kinds, this.size);
    const capacity = this.kinds.length;
    this.roles = grown(this.roles, capacity);
    this.faninCounts = grown(this.faninCounts, capacity);
    this.fanins = grown(this.fanins, PINS * capacity);
    this.truths = grown(this.truths, 2 * capacity);
    this.clocks = grown(this.clocks, capacity);
    this.fanoutCounts = grown(this.fanoutCounts, capacity);
    this.firstFanouts = grown(this.firstFanouts, capacity);
    this.nextFanouts = grown(this.nextFanouts, PINS * capacity);
    this.previousFanouts = grown(this.previousFanouts, PINS * capacity);
  }
}
