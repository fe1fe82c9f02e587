import { grown, IntVector } from "../../util/int-vector.js";
import {
  ADDER_SUM,
  type AtomId,
  type AtomKind,
  type Boundary,
  CELL_CLOCK,
  CELL_INPUT,
  type Connection,
  INPUT_PAD,
  LUT,
  NONE,
  OUTPUT_PAD,
  PINS,
  PLAIN,
  REGISTER,
  REMOVED,
  type RegisterType,
} from "./atom.js";
import { Journal, type Journalled } from "./journal.js";

const TRIGGER_CODES = { rising: 0, falling: 1, high: 2, low: 3 };

/** The columns that edits change, as the journal numbers them. */
const [SIZE, KINDS, ROLES, FANIN_COUNTS, FANINS, TRUTHS, CLOCKS, FANOUT_COUNTS, FIRST, NEXT, PREVIOUS] =
  Array(11).keys();
const [NAMES, REGISTER_TYPES] = [0, 1];

/**
 * The one netlist that is placed, timed and edited. Pin 0 of a register is its data and later pins are its controls.
 * Clocks travel on their own network, so they are not connections: they are in `clocks`.
 * Once `journal` has been asked for, change the columns only through the methods.
 */
export class AtomNetlist implements Journalled {
  /** One more than the highest id; removed atoms count. The columns are replaced as it grows. */
  size: number = 0;
  kinds: Uint8Array = new Uint8Array(0);
  roles: Uint8Array = new Uint8Array(0);
  faninCounts: Uint8Array = new Uint8Array(0);
  /** The driver of each connection. */
  fanins: Int32Array = new Int32Array(0);
  /** Two words a LUT, laid out as in `LutNetwork`. */
  truths: Int32Array = new Int32Array(0);
  /** The atom that clocks each register or pin of a cell, or NONE. */
  clocks: Int32Array = new Int32Array(0);
  /** 1 for what has driven a clock, and so needs its element's output for itself. */
  drivesClock: Uint8Array = new Uint8Array(0);
  /** By connection into a cell or inside it: the cell's own part of its delay. A registered output has its own at pin 0. */
  cellDelays: Int32Array = new Int32Array(0);
  /** How many connections read each atom. */
  fanoutCounts: Int32Array = new Int32Array(0);
  /** `for (let c = firstFanouts[atom]; c !== NONE; c = nextFanouts[c])` visits them. */
  firstFanouts: Int32Array = new Int32Array(0);
  nextFanouts: Int32Array = new Int32Array(0);
  private previousFanouts: Int32Array = new Int32Array(0);
  private columns: (Uint8Array | Int32Array)[] = [];
  /** A pad's port, or the user's name for a net. Atoms without one get a fresh name when written. */
  readonly names: (string | undefined)[] = [];
  readonly registerTypes: Map<AtomId, RegisterType> = new Map();
  /** The atoms whose kind, fanins or fanouts have changed since there was a journal. Timing reads and clears it. */
  readonly touched: IntVector = new IntVector();
  private history?: Journal;

  constructor(
    readonly boundary: Boundary,
    capacity: number = 16,
  ) {
    this.grow(capacity);
  }

  /** It starts when it is first asked for. */
  get journal(): Journal {
    this.history ??= new Journal(this);
    return this.history;
  }

  fanin(atom: AtomId, pin: number): AtomId {
    return this.fanins[PINS * atom + pin];
  }

  /** What drives an output pad, or an input or clock of a cell. */
  driverOf(pin: AtomId): AtomId {
    return this.kinds[pin] === CELL_CLOCK ? this.clocks[pin] : this.fanins[PINS * pin];
  }

  isLogic(atom: AtomId): boolean {
    return this.kinds[atom] === LUT || this.kinds[atom] === REGISTER;
  }

  isPad(atom: AtomId): boolean {
    return this.kinds[atom] === INPUT_PAD || this.kinds[atom] === OUTPUT_PAD;
  }

  isCellPin(atom: AtomId): boolean {
    return this.kinds[atom] >= CELL_INPUT;
  }

  isConstant(atom: AtomId): boolean {
    return this.kinds[atom] === LUT && this.faninCounts[atom] === 0;
  }

  isChained(atom: AtomId): boolean {
    return this.roles[atom] !== PLAIN;
  }

  isInCluster(atom: AtomId): boolean {
    return this.isLogic(atom) || this.isChained(atom);
  }

  registerType(atom: AtomId): RegisterType {
    return this.registerTypes.get(atom) as RegisterType;
  }

  /** A number for the clock and edge of a register or a registered pin. */
  domainOf(atom: AtomId): number {
    const edge =
      this.kinds[atom] === REGISTER
        ? TRIGGER_CODES[this.registerType(atom).trigger]
        : Number(this.boundary.fallingPins.has(atom));
    return 4 * (this.clocks[atom] + 1) + edge;
  }

  /** The LUT or adder's sum that feeds this register and nothing else, or NONE. In one cluster the two share an element. */
  pairedDriver(atom: AtomId): AtomId {
    if (this.kinds[atom] !== REGISTER) return NONE;
    const driver = this.fanins[PINS * atom];
    const isInElement = this.kinds[driver] === LUT || this.roles[driver] === ADDER_SUM;
    return isInElement && this.fanoutCounts[driver] === 1 && this.drivesClock[driver] === 0 ? driver : NONE;
  }

  /** Adds an atom whose pins are not yet connected. */
  add(kind: AtomKind, pinCount: number, name?: string): AtomId {
    const atom = this.size;
    if (atom === this.kinds.length) this.grow(Math.max(16, 2 * atom));
    this.set(SIZE, 0, atom + 1);
    this.set(KINDS, atom, kind);
    this.set(FANIN_COUNTS, atom, pinCount);
    this.setName(atom, name);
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
    this.setClock(atom, clock);
    this.setObject(REGISTER_TYPES, atom, type);
    return atom;
  }

  /** Replaces a LUT's fanins and function. The table must repeat to fill its 64 bits. */
  setLut(atom: AtomId, fanins: ArrayLike<AtomId>, low: number, high: number): void {
    for (let pin = 0; pin < PINS; pin++) this.connect(PINS * atom + pin, pin < fanins.length ? fanins[pin] : NONE);
    this.set(FANIN_COUNTS, atom, fanins.length);
    this.set(TRUTHS, 2 * atom, low);
    this.set(TRUTHS, 2 * atom + 1, high);
  }

  setClock(atom: AtomId, clock: AtomId): void {
    this.set(CLOCKS, atom, clock);
    if (clock !== NONE) this.drivesClock[clock] = 1;
  }

  setRole(atom: AtomId, role: number): void {
    this.set(ROLES, atom, role);
  }

  setName(atom: AtomId, name: string | undefined): void {
    this.setObject(NAMES, atom, name);
  }

  /** Makes `driver`, which may be NONE, the source of one connection. */
  connect(connection: Connection, driver: AtomId): void {
    const old = this.fanins[connection];
    if (old === driver) return;
    if (old !== NONE) {
      const previous = this.previousFanouts[connection];
      const next = this.nextFanouts[connection];
      if (previous === NONE) this.set(FIRST, old, next);
      else this.set(NEXT, previous, next);
      if (next !== NONE) this.set(PREVIOUS, next, previous);
      this.set(FANOUT_COUNTS, old, this.fanoutCounts[old] - 1);
    }
    this.set(FANINS, connection, driver);
    if (driver === NONE) return;
    const first = this.firstFanouts[driver];
    this.set(PREVIOUS, connection, NONE);
    this.set(NEXT, connection, first);
    if (first !== NONE) this.set(PREVIOUS, first, connection);
    this.set(FIRST, driver, connection);
    this.set(FANOUT_COUNTS, driver, this.fanoutCounts[driver] + 1);
  }

  /** Removes a LUT or register. Whatever still reads it must be rewired or removed too. */
  remove(atom: AtomId): void {
    for (let pin = 0; pin < this.faninCounts[atom]; pin++) this.connect(PINS * atom + pin, NONE);
    this.set(KINDS, atom, REMOVED);
    this.set(ROLES, atom, PLAIN);
    this.set(FANIN_COUNTS, atom, 0);
    this.set(CLOCKS, atom, NONE);
    this.setObject(REGISTER_TYPES, atom, undefined);
  }

  swapNumber(column: number, index: number, value: number): number {
    if (column === SIZE) {
      const { size } = this;
      this.size = this.names.length = value;
      return size;
    }
    const values = this.columns[column];
    const old = values[index];
    values[index] = value;
    if (this.history && (column <= FANINS || column === FANOUT_COUNTS)) {
      this.touched.push(column === FANINS ? index >> 3 : index);
    }
    return old;
  }

  swapObject(column: number, atom: AtomId, value: unknown): unknown {
    const old = column === NAMES ? this.names[atom] : this.registerTypes.get(atom);
    if (column === NAMES) this.names[atom] = value as string | undefined;
    else if (value) this.registerTypes.set(atom, value as RegisterType);
    else this.registerTypes.delete(atom);
    return old;
  }

  private set(column: number, index: number, value: number): void {
    const old = this.swapNumber(column, index, value);
    if (old !== (value | 0)) this.history?.noteNumber(column, index, old);
  }

  private setObject(column: number, atom: AtomId, value: unknown): void {
    const old = this.swapObject(column, atom, value);
    if (old !== value) this.history?.noteObject(column, atom, old);
  }

  private grow(capacity: number): void {
    const wider = <Column extends Uint8Array | Int32Array>(column: Column, stride: number, blank: number = 0): Column =>
      grown(column, stride * capacity).fill(blank, column.length) as Column;
    this.kinds = wider(this.kinds, 1);
    this.roles = wider(this.roles, 1);
    this.faninCounts = wider(this.faninCounts, 1);
    this.fanins = wider(this.fanins, PINS, NONE);
    this.truths = wider(this.truths, 2);
    this.clocks = wider(this.clocks, 1, NONE);
    this.drivesClock = wider(this.drivesClock, 1);
    this.cellDelays = wider(this.cellDelays, PINS);
    this.fanoutCounts = wider(this.fanoutCounts, 1);
    this.firstFanouts = wider(this.firstFanouts, 1, NONE);
    this.nextFanouts = wider(this.nextFanouts, PINS);
    this.previousFanouts = wider(this.previousFanouts, PINS);
    const { kinds, roles, faninCounts, fanins, truths, clocks, fanoutCounts, firstFanouts, nextFanouts } = this;
    // The size has no column.
    this.columns = [kinds, kinds, roles, faninCounts, fanins, truths, clocks, fanoutCounts, firstFanouts, nextFanouts];
    this.columns.push(this.previousFanouts);
  }
}
