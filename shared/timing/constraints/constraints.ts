/** Timing constraints. Times are in picoseconds, and are not rounded before they make a path's budget. */
import type { AtomId } from "../../netlist/atoms/atom.js";
import type { NamedObjects } from "../../netlist/name-patterns.js";

/** A script that is known to run. It can ask about the netlist, so it runs again for each. */
export interface Constraints {
  file: string;
  text: string;
  named: NamedObjects;
}

export function noConstraints(file: string = ""): Constraints {
  return { file, text: "", named: { registers: [], nets: [], untouchable: [] } };
}

/** Twice a clock's index, plus 1 for its falling edge; NONE for no clock. */
export type Edge = number;

export interface Waveform {
  /** 0 for as fast as possible. */
  period: number;
  rise: number;
  fall: number;
}

/** Of the rising edge, then the falling one. Paths are launched late and captured early. */
export type Latency = { early: number; late: number }[];

export function noLatency(): Latency {
  return [0, 1].map(() => ({ early: 0, late: 0 }));
}

export interface Clock extends Waveform {
  name: string;
  /** None for a virtual clock. */
  sources: AtomId[];
  /** The index of the clock that it is generated from. */
  master?: number;
  /** A generated clock without one has its master's. */
  sourceLatency?: Latency;
  networkLatency: Latency;
  jitter: number;
  /** Its `file:line`. */
  place: string;
}

export interface PortDelay {
  edge: Edge;
  transition: "rise" | "fall";
  delay: number;
  includesSourceLatency: boolean;
  includesNetworkLatency: boolean;
}

export interface Uncertainty {
  /** Absent for a clock's own uncertainty, which gives way to one between two clocks. */
  from?: Set<Edge>;
  to: Set<Edge>;
  margin: number;
}

export type Relaxation =
  | { kind: "false" }
  | { kind: "max"; delay: number; ignoresLatency: boolean; ignoresUncertainty: boolean }
  | { kind: "multicycle"; cycles: number; ofLaunch: boolean };

/** What one `-from`, `-through` or `-to` names. */
export interface Points {
  edges: Set<Edge>;
  atoms: Set<AtomId>;
  /** Single inputs of registers, as connections. */
  pins: Set<number>;
}

export interface Exception {
  /** Absent for every start or end. */
  from?: Points;
  to?: Points;
  /** A path must pass one point of each, in this order. */
  through: Points[];
  rule: Relaxation;
  place: string;
}

/** What a script has said of one netlist. */
export class BoundConstraints {
  readonly clocks: Clock[] = [];
  readonly portDelays: Map<AtomId, PortDelay[]> = new Map();
  readonly uncertainties: Uncertainty[] = [];
  readonly exceptions: Exception[] = [];
  /** One entry a command: clocks of different groups are unrelated, and a lone group is unrelated to all others. */
  readonly clockGroups: Set<number>[][] = [];
  /** By sink: the drivers from which no path and no clock reaches it. */
  readonly disabled: Map<AtomId, Set<AtomId>> = new Map();
  readonly untouchable: Set<AtomId> = new Set();
  readonly synchronisers: Set<AtomId> = new Set();
  systemJitter: number = 0;
}
