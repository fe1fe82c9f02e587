/** Turns registers' controls into logic, or into the form that a device has. */
import type { Control, Register, Sink, Source } from "./design.js";

/** Logic on values of some kind: literals, or words of truth tables. */
interface Algebra {
  zero: number;
  one: number;
  sink(sink: Sink): number;
  source(source: Source): number;
  mux(select: number, whenTrue: number, whenFalse: number): number;
}

/** Adds a formula to the logic, and returns what carries it. */
export type Build = (formula: (algebra: Algebra) => number) => number;

/** A tile's registers share their controls, so fewer than half a tile of them would leave the other half idle. */
const FEWEST_SHARING = 4;

export function hasSynchronousControl({ enable, reset }: Register): boolean {
  return enable !== undefined || reset !== undefined;
}

export function hasControl(register: Register): boolean {
  return hasSynchronousControl(register) || register.clear !== undefined || register.preset !== undefined;
}

function choose(algebra: Algebra, { sink, activeHigh }: Control, active: number, idle: number): number {
  return activeHigh ? algebra.mux(algebra.sink(sink), active, idle) : algebra.mux(algebra.sink(sink), idle, active);
}

/** The register with its enable and synchronous reset in the logic before its data. */
export function lowerControls(register: Register, addSink: Build): Register {
  if (!hasSynchronousControl(register)) return register;
  const { enable, reset, ...rest } = register;
  const data = addSink((algebra) => {
    const state = enable ? algebra.source(register.source) : 0;
    const value = reset?.value ? algebra.one : algebra.zero;
    let next = algebra.sink(register.data);
    if (reset?.needsEnable) next = choose(algebra, reset, value, next);
    if (enable) next = choose(algebra, enable, next, state);
    if (reset && !reset.needsEnable) next = choose(algebra, reset, value, next);
    return next;
  });
  return { ...rest, data };
}

/**
 * Gives registers the controls of an iCE40: all active high, and a synchronous reset that waits for the enable.
 * An enable or a reset that few registers share becomes logic. `signalOf` tells which sinks are one signal.
 */
export function fitControls(registers: Register[], signalOf: (sink: Sink) => number, addSink: Build): Register[] {
  const keyOf = (controls: (Control | undefined)[]): string =>
    controls.map((control) => control && `${signalOf(control.sink)} ${control.activeHigh}`).join();
  const unlessRare = (list: Register[], lower: (register: Register) => Register): Register[] => {
    const sets = list.map(({ clock, trigger, enable, reset, clear, preset }) => {
      const clocking = clock === undefined ? undefined : { sink: clock, activeHigh: trigger === "rising" };
      return keyOf([clocking, enable, reset, clear ?? preset]) + (enable && reset?.needsEnable === false);
    });
    const counts = new Map<string, number>();
    for (const set of sets) counts.set(set, (counts.get(set) ?? 0) + 1);
    return list.map((register, index) =>
      (counts.get(sets[index]) as number) < FEWEST_SHARING ? lower(register) : register,
    );
  };
  const lowerEnable = ({ reset, ...rest }: Register): Register =>
    rest.enable && reset?.needsEnable
      ? lowerControls({ ...rest, reset }, addSink)
      : { ...lowerControls(rest, addSink), ...(reset && { reset }) };

  const made = new Map<string, Sink>();
  const anyOf = (...controls: Control[]): Control => {
    if (controls.length === 1 && controls[0].activeHigh) return { sink: controls[0].sink, activeHigh: true };
    const key = keyOf(controls);
    const formula = (algebra: Algebra): number =>
      controls.reduce((idle: number, control) => choose(algebra, control, algebra.one, idle), algebra.zero);
    if (!made.has(key)) made.set(key, addSink(formula));
    return { sink: made.get(key) as Sink, activeHigh: true };
  };
  return unlessRare(unlessRare(registers, lowerEnable), (register) => lowerControls(register, addSink)).map(
    (register) => {
      const { enable, reset, clear, preset } = register;
      const fitted = { ...register };
      if (enable) fitted.enable = reset && !reset.needsEnable ? anyOf(enable, reset) : anyOf(enable);
      if (reset) fitted.reset = { ...reset, ...anyOf(reset), needsEnable: enable !== undefined };
      if (clear) fitted.clear = anyOf(clear);
      if (preset) fitted.preset = anyOf(preset);
      return fitted;
    },
  );
}
