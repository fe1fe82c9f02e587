import type { Register } from "../../shared/netlist/design.js";

/**
 * A waveform from power-up. The nets of the mapped netlist are the first signals, and a derivation defines more.
 * A signal's definition never changes, so a fact about it stays true whatever happens to the netlist later.
 */
export type Signal = number;

/** A register whose pins name signals where those of a `Register` name sinks. */
export type Storage = Omit<Register, "name" | "source">;

/** A LUT's signal, with the signals that now stand in for the fanins that it was defined on. */
export interface WindowLut {
  signal: Signal;
  fanins: Signal[];
}

/** The most inputs that a window may have: it is proved by a truth table. */
export const MAX_WINDOW_INPUTS = 16;

export type Step =
  | { kind: "lut"; signal: Signal; fanins: Signal[]; low: number; high: number }
  | { kind: "register"; signal: Signal; storage: Storage }
  /** `first` and `second` are one function of the inputs of `window`, which is in topological order. */
  | { kind: "rewrite"; first: Signal; second: Signal; window: WindowLut[] }
  /** `after`, a LUT that reads `registers`, equals `register`, which reads the same LUT `before` them. */
  | { kind: "retime"; registers: Signal[]; after: Signal; before: Signal; register: Signal }
  /** Two registers with the same pins and values. */
  | { kind: "twin"; first: Signal; second: Signal }
  /** Each register keeps its initial value for ever, as its constant does. `luts`, in topological order, show it. */
  | { kind: "stuck"; registers: Signal[]; constants: Signal[]; luts: Signal[] }
  /** `plain` has no enable, and reads `multiplexer` on (enable, data, `enabled`). */
  | { kind: "open"; enabled: Signal; plain: Signal; multiplexer: Signal };

/** How physical synthesis got from the mapped netlist to the final one. The checker trusts none of it. */
export interface Derivation {
  steps: Step[];
  /** The signal that each net of the final netlist is claimed to carry. */
  signalOfNet: ArrayLike<Signal>;
}
