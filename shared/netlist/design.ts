/**
 * The one netlist model: combinational logic inside a shell of ports, registers and black boxes.
 * The shell refers to the logic by position alone, so mapping swaps the logic and keeps the shell.
 */
import type { Aig } from "../logic/aig/aig.js";
import type { LutNetwork } from "./lut-network.js";
import type { Mark } from "./marks.js";

/** An input of the logic, by index. Exactly one input port, register or box pin drives each. */
export type Source = number & { readonly brand?: "Source" };

/** An output of the logic, by index. Several parts of the shell may read one, as registers do a clock. */
export type Sink = number & { readonly brand?: "Sink" };

export interface InputPort {
  name: string;
  source: Source;
}

export interface OutputPort {
  name: string;
  sink: Sink;
}

export interface Control {
  sink: Sink;
  activeHigh: boolean;
}

/** What makes a register take its data: a clock edge, or for a transparent latch a level. */
export type Trigger = "rising" | "falling" | "high" | "low";

export type InitialValue = 0 | 1 | "unknown";

export interface Register {
  /** The name of the net that it drives. */
  name: string;
  source: Source;
  data: Sink;
  /** Absent where the file names no clock. */
  clock?: Sink;
  trigger: Trigger;
  /** BLIF's `as`: a latch that is open while its control is high, or always. It is written back so. */
  isAsynchronous?: boolean;
  initial: InitialValue;
  /** The file calls an unknown initial value "don't care". It is written back so, and means nothing else. */
  initialIsFree?: boolean;
  enable?: Control;
  /** Synchronous. With `needsEnable` it acts only while the register is enabled. */
  reset?: Control & { value: 0 | 1; needsEnable: boolean };
  /** Asynchronous; it wins over `preset`. */
  clear?: Control;
  /** Asynchronous. */
  preset?: Control;
  /** Asynchronous. */
  load?: Control & { data: Sink };
}

export interface BlackBox {
  /** The instance's name. */
  name: string;
  type: string;
  inputs: { pin: string; sink: Sink }[];
  /** `name` is the net that the pin drives. */
  outputs: { pin: string; name: string; source: Source }[];
  /** Values are spelled as in BLIF: bits, a real number, or a string in quotes. */
  parameters: Map<string, string>;
  /** For a tri-state buffer: its output is the two-way port of that name. Logic that reads it sees what the pin carries. */
  isTwoWay?: boolean;
  /** One of VTR's hard blocks that the design does not declare, so that a device without it builds it from logic. */
  isPrimitive?: boolean;
}

export interface Design<Logic> {
  name: string;
  inputs: InputPort[];
  outputs: OutputPort[];
  registers: Register[];
  boxes: BlackBox[];
  logic: Logic;
  /** The user's names for inner nets, by AIG literal or by LUT net. */
  innerNames: Map<number, string>;
  /** By the name of an input, a register, a box's output or an inner net. */
  marks?: Map<string, Mark>;
}

export type AigDesign = Design<Aig>;
export type LutDesign = Design<LutNetwork>;
