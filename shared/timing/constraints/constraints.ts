/** Timing constraints as written, before they meet a netlist. Times are in whole picoseconds. */

/** `any` is a bare name: a clock if one matches, or else a port, register or net. */
export type ObjectKind = "any" | "clock" | "port" | "input" | "output" | "register" | "net";

export interface Query {
  kind: ObjectKind;
  /** With `*` and `?` as wildcards. Absent for all objects of the kind. */
  pattern?: string;
  line: number;
}

export interface Clock {
  name: string;
  period: number;
  rise: number;
  fall: number;
  /** None for a virtual clock. */
  sources: Query[];
  line: number;
}

export interface PortDelay {
  direction: "input" | "output";
  clock: Query[];
  isFalling: boolean;
  delay: number;
  ports: Query[];
  line: number;
}

export type Relaxation =
  { kind: "false" } | { kind: "max"; delay: number } | { kind: "multicycle"; cycles: number; ofLaunch: boolean };

export interface Exception {
  /** Absent for every start or end. */
  from?: Query[];
  to?: Query[];
  rule: Relaxation;
}

export interface Constraints {
  file: string;
  clocks: Clock[];
  delays: PortDelay[];
  exceptions: Exception[];
  /** One entry a command: clocks of different groups are unrelated, and a lone group is unrelated to all others. */
  clockGroups: Query[][][];
  untouchable: Query[];
}

export function noConstraints(file: string = ""): Constraints {
  return { file, clocks: [], delays: [], exceptions: [], clockGroups: [], untouchable: [] };
}
