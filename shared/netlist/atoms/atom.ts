/** The kinds of thing in a netlist that is placed. */
import type { Pin } from "../../device/arch.js";
import type { CellMode, ModeChoice } from "../../device/cells.js";
import type { BlackBox, InitialValue, Register, Trigger } from "../design.js";
import type { Mark } from "../marks.js";

/** A LUT, register, pad or pin of a cell, and also the net that it drives. Ids follow no order. */
export type AtomId = number & { readonly brand?: "AtomId" };

/** One input of an atom, and the wire into it: `PINS * sink + pin`. */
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
/** An input of a cell that paths run on from. */
export const CELL_INPUT = 5;
/** An output of a cell that paths run through, or a point inside where its timing arcs meet. Its connections are arcs. */
export const CELL_OUTPUT = 6;
/** The registered pins of a cell, where paths end and start. */
export const CELL_CAPTURE = 7;
export const CELL_LAUNCH = 8;
export const CELL_CLOCK = 9;
export type AtomKind = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;

/** Whether timing paths run through atoms of this kind. */
export function isCombinational(kind: number): boolean {
  return kind === LUT || kind === CELL_INPUT || kind === CELL_OUTPUT;
}

export function startsPaths(kind: number): boolean {
  return kind === REGISTER || kind === INPUT_PAD || kind === CELL_LAUNCH;
}

export function endsPaths(kind: number): boolean {
  return kind === REGISTER || kind === OUTPUT_PAD || kind === CELL_CAPTURE;
}

/** An atom's part in a carry chain. */
export const PLAIN = 0;
/** A LUT that the carry logic beside the LUTs computes. Only the chain's next element reads it. */
export const CARRY = 1;
/** The LUT that reads such a carry, in the next element of its chain. */
export const SUM = 2;
/** The pins of an adder cell. One operand in each element leads it, and so stands for the room that it takes. */
export const LEAD_OPERAND = 3;
export const OPERAND = 4;
export const ADDER_CARRY = 5;
export const ADDER_SUM = 6;
/** A LUT that sits in front of an operand, in the adder's own element. */
export const FEEDER = 7;

/** A register's controls. Here each `sink` (and `load.data`) is the number of the atom's pin that carries it. */
export type RegisterControls = Pick<Register, "enable" | "reset" | "clear" | "preset" | "load">;

/** Shared between atoms and between versions: replace one, never change it. */
export interface RegisterType {
  readonly trigger: Trigger;
  readonly initial: InitialValue;
  readonly controls: RegisterControls;
}

/** An instance with any number of inputs and outputs. */
export interface Cell {
  box: BlackBox;
  /** Its pins, in the order of the box's. The slices of one block share those that are common to them. */
  inputs: AtomId[];
  outputs: AtomId[];
  /** Absent if the device has no site for it. It then stays outside the fabric, and each of its pins is a pad. */
  mode?: CellMode;
}

/** Cells that take one place in a hard tile: a multiplier, or the slices of a RAM. */
export interface HardBlock extends ModeChoice {
  cells: Cell[];
  /** All their pins, and the points where their arcs meet. */
  atoms: AtomId[];
}

/** What no edit changes. */
export interface Boundary {
  name: string;
  inputs: AtomId[];
  outputs: AtomId[];
  cells: Cell[];
  hardBlocks: HardBlock[];
  /** Each from its first carry on. */
  adderChains: Cell[][];
  /** The registered pins that act on the falling edge. */
  fallingPins: Set<AtomId>;
  marks: Map<AtomId, Mark>;
  /** Whether what is marked to be kept stays though nothing reads it. */
  keepsUnread?: boolean;
  /** The pads that the user tied to pins of a package. */
  pinned?: Map<AtomId, Pin & { pullsUp: boolean }>;
}

export function emptyBoundary(name: string): Boundary {
  return {
    name,
    inputs: [],
    outputs: [],
    cells: [],
    hardBlocks: [],
    adderChains: [],
    fallingPins: new Set(),
    marks: new Map(),
  };
}

/** The pads that stand for the pins of boxes that have no site. */
export function boxPadsOf({ cells }: Boundary): AtomId[] {
  return cells.flatMap(({ mode, inputs, outputs }) => (mode ? [] : [...inputs, ...outputs]));
}

export function sinkOf(connection: Connection): AtomId {
  return connection >> 3;
}
