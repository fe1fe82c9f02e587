/**
 * Carries a build's physical synthesis over to the patched netlist. Each step is checked again. One that no longer
 * holds is dropped, and the signal that it brought in gives way to the one that it was to replace; but a retiming is
 * made anew for the changed LUT, since all the retimings beyond it depend on it.
 */

import { CheckError } from "../../shared/errors.js";
import type { LutDesign } from "../../shared/netlist/design.js";
import { popcount } from "../../shared/util/bits.js";
import { signalsChangedBy } from "../check/check-safety.js";
import { checkStep } from "../check/check-step.js";
import type { Signal, Step, Storage } from "../check/derivation.js";
import { Facts, outputOf, storageOf } from "../check/facts.js";
import { NO_SIGNAL } from "../checkpoint/checkpoint.js";

type Retiming = Extract<Step, { kind: "retime" }>;

function renumberStorage(storage: Storage, now: (signal: Signal) => Signal): Storage {
  return storageOf({ ...storage, name: "", source: 0 }, now);
}

function renumber(step: Step, now: (signal: Signal) => Signal): Step {
  const all = (signals: Signal[]): Signal[] => signals.map((signal) => now(signal));
  switch (step.kind) {
    case "lut":
      return { ...step, fanins: all(step.fanins) };
    case "register":
      return { ...step, storage: renumberStorage(step.storage, now) };
    case "rewrite": {
      const window = step.window.map(({ signal, fanins }) => ({ signal: now(signal), fanins: all(fanins) }));
      return { ...step, first: now(step.first), second: now(step.second), window };
    }
    case "retime":
      return {
        ...step,
        registers: all(step.registers),
        after: now(step.after),
        before: now(step.before),
        register: now(step.register),
      };
    case "twin":
      return { ...step, first: now(step.first), second: now(step.second) };
    case "stuck":
      return { ...step, registers: all(step.registers), constants: all(step.constants), luts: all(step.luts) };
    case "open":
      return { ...step, enabled: now(step.enabled), plain: now(step.plain), multiplexer: now(step.multiplexer) };
  }
}

export class Replay {
  readonly facts: Facts;
  readonly steps: Step[] = [];
  /** One more than the last signal. */
  size: number;
  private readonly registers: Set<Signal>;
  /** Old signals that a step defined, and that no claim has yet named. */
  private readonly unclaimed: Set<Signal> = new Set();

  /** `signals` gives the net of `tidied` for each of the old netlist's first signals, and takes the later ones. */
  constructor(
    private readonly tidied: LutDesign,
    private readonly signals: Map<Signal, Signal>,
    private readonly held: Uint8Array,
  ) {
    this.facts = new Facts(tidied);
    this.size = tidied.logic.size;
    this.registers = new Set(tidied.registers.map((register) => register.source));
  }

  /** What has become of a signal of the old build. */
  now(signal: Signal): Signal {
    return this.signals.get(signal) ?? NO_SIGNAL;
  }

  isRegister(signal: Signal): boolean {
    return this.registers.has(signal);
  }

  isLut(signal: Signal): boolean {
    return signal >= this.tidied.logic.inputCount && !this.isRegister(signal);
  }

  take(old: Step): void {
    let isWhole = true;
    const step = renumber(old, (signal) => {
      isWhole &&= this.now(signal) !== NO_SIGNAL;
      return this.now(signal);
    });
    if (old.kind === "lut" || old.kind === "register") {
      if (isWhole && "signal" in step) this.signals.set(old.signal, this.define(step));
      this.unclaimed.add(old.signal);
    } else if (old.kind === "stuck") this.takeStuck(old);
    else {
      const holds = isWhole && this.claim(step);
      if (old.kind === "rewrite") this.settle(old.second, holds ? undefined : this.now(old.first));
      if (old.kind === "open") this.settle(old.plain, holds ? undefined : this.now(old.enabled));
      if (old.kind === "twin") this.settle(old.second, holds ? undefined : this.now(old.first));
      if (old.kind === "retime") this.takeRetiming(old, holds);
    }
  }

  private define(step: Extract<Step, { signal: Signal }>): Signal {
    const signal = this.size++;
    this.claim({ ...step, signal });
    if (step.kind === "register") this.registers.add(signal);
    return signal;
  }

  private claim(step: Step): boolean {
    if (signalsChangedBy(step).some((signal) => this.held[signal])) return false;
    try {
      checkStep(this.facts, step);
    } catch (error) {
      if (error instanceof CheckError) return false;
      throw error;
    }
    this.steps.push(step);
    return true;
  }

  /** Lets `substitute` stand for an old signal from here on, unless that signal has other uses already. */
  private settle(old: Signal, substitute?: Signal): void {
    if (this.unclaimed.delete(old) && substitute !== undefined) this.signals.set(old, substitute);
  }

  private takeStuck(old: Extract<Step, { kind: "stuck" }>): void {
    const kept = [...old.registers.keys()].filter((index) => this.isRegister(this.now(old.registers[index])));
    const luts = old.luts.map((lut) => this.now(lut)).filter((lut) => this.isLut(lut));
    const claims = (indices: number[]): boolean => {
      const [registers, constants] = [old.registers, old.constants].map((all) =>
        indices.map((at) => this.now(all[at])),
      );
      return this.claim({ kind: "stuck", registers, constants, luts });
    };
    const holds = claims(kept);
    for (const index of kept)
      this.settle(old.constants[index], holds || claims([index]) ? undefined : this.now(old.registers[index]));
  }

  private takeRetiming(old: Retiming, holds: boolean): void {
    const isForward = old.register > old.after;
    const [lut, register] = [this.now(isForward ? old.after : old.before), this.now(old.register)];
    const canRedo = !holds && this.isLut(lut);
    if (isForward) {
      const step = canRedo ? this.pushForward(lut, old) : undefined;
      this.settle(old.before, step?.before);
      this.settle(old.register, holds ? undefined : (step?.register ?? lut));
    } else {
      const step = canRedo && this.isRegister(register) ? this.pushBackward(lut, register, old) : undefined;
      this.settle(old.after, holds ? undefined : (step?.after ?? register));
      for (const signal of old.registers)
        this.settle(
          signal,
          step?.registers.find((it) => this.sameData(it, this.now(signal))),
        );
    }
  }

  private sameData(first: Signal, second: Signal): boolean {
    return this.isRegister(second) && this.facts.equal(this.facts.storage(first).data, this.facts.storage(second).data);
  }

  private pushForward(after: Signal, old: Retiming): Retiming | undefined {
    const { facts } = this;
    const gate = facts.gate(after);
    const known = [...old.registers.map((signal) => this.now(signal)), ...gate.fanins].filter((it) =>
      this.isRegister(it),
    );
    const registers = gate.fanins.flatMap((fanin) => known.find((it) => facts.equal(it, fanin)) ?? []);
    if (registers.length < Math.max(1, gate.fanins.length)) return undefined;
    const many = registers.map((signal) => facts.storage(signal));
    const row = many.reduce((bits: number, { initial }, pin) => bits | (Number(initial === 1) << pin), 0);
    const before = this.define({ ...gate, kind: "lut", signal: NO_SIGNAL, fanins: many.map(({ data }) => data) });
    const register = this.defineRegister(many[0], before, outputOf(gate, row));
    const step: Retiming = { kind: "retime", registers, after, before, register };
    return this.claim(step) ? step : undefined;
  }

  /** Keeps as many of the old registers, with their initial values, as it can. */
  private pushBackward(before: Signal, register: Signal, old: Retiming): Retiming | undefined {
    const { facts } = this;
    const [gate, one] = [facts.gate(before), facts.storage(register)];
    const known = old.registers.map((signal) => this.now(signal)).filter((it) => this.isRegister(it));
    const had = gate.fanins.map((fanin) => known.find((it) => facts.equal(facts.storage(it).data, fanin)));
    const oldRow = had.reduce(
      (bits: number, it, pin) => bits | (Number(it !== undefined && facts.storage(it).initial === 1) << pin),
      0,
    );
    const [row] = Array.from({ length: 1 << had.length }, (_, at) => at)
      .filter((at) => outputOf(gate, at) === Number(one.initial === 1))
      .sort((a, b) => popcount(a ^ oldRow) - popcount(b ^ oldRow));
    if (row === undefined) return undefined;
    const registers = had.map((it, pin) =>
      it !== undefined && (((row ^ oldRow) >> pin) & 1) === 0
        ? it
        : this.defineRegister(one, gate.fanins[pin], (row >> pin) & 1),
    );
    const after = this.define({ ...gate, kind: "lut", signal: NO_SIGNAL, fanins: registers });
    const step: Retiming = { kind: "retime", registers, after, before, register };
    return this.claim(step) ? step : undefined;
  }

  private defineRegister(like: Storage, data: Signal, initial: number): Signal {
    return this.define({ kind: "register", signal: NO_SIGNAL, storage: { ...like, data, initial: initial ? 1 : 0 } });
  }
}
