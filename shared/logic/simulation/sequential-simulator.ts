import type { AigDesign, Control, Register, Sink, Source } from "../../netlist/design.js";
import { Simulator, VECTOR_WORDS } from "./simulator.js";

/** A loop through open latches or asynchronous pins may never settle, so the delta cycles of one instant are capped. */
const MAX_DELTAS = 64;

/**
 * Runs a design from power-up, 128 independent histories at once, with no delay in its logic.
 * Registers act on the edges of their own clocks and sample what their pins held just before the edge.
 * An unknown initial value counts as 0. Input ports and the outputs of black boxes are driven by the caller.
 */
export class SequentialSimulator {
  readonly words: number = VECTOR_WORDS;
  private readonly logic: Simulator;
  /** By register and word: its value, its clock's last level, and what an edge would now load. */
  private readonly state: Int32Array;
  private readonly lastLevel: Int32Array;
  private readonly sampled: Int32Array;
  /** The clock of the registers that name none. */
  readonly commonClock: Int32Array = new Int32Array(VECTOR_WORDS);

  constructor(readonly design: AigDesign) {
    this.logic = new Simulator(design.logic, this.words);
    const length = design.registers.length * this.words;
    this.state = new Int32Array(length);
    this.sampled = new Int32Array(length);
    // Every clock starts at its active level, so that power-up is no edge.
    this.lastLevel = new Int32Array(length).fill(-1);
    design.registers.forEach((register, index) => {
      for (let word = 0; word < this.words; word++) {
        this.state[index * this.words + word] = register.initial === 1 ? -1 : 0;
        this.drive(register.source, word, this.state[index * this.words + word]);
      }
    });
  }

  drive(source: Source, word: number, bits: number): void {
    this.logic.rows[this.logic.inputRow(source) + word] = bits;
  }

  read(sink: Sink, word: number): number {
    return this.logic.word(this.design.logic.outputs[sink], word);
  }

  /** Lets the driven values take effect, with every edge that they cause. */
  settle(): void {
    this.logic.run();
    for (let delta = 0; delta < MAX_DELTAS && this.updateRegisters(); delta++) this.logic.run();
  }

  /** One delta cycle. Returns whether any register changed. */
  private updateRegisters(): boolean {
    const { registers } = this.design;
    const { state, words } = this;
    let changed = 0;
    for (let index = 0; index < registers.length; index++) {
      for (let word = 0; word < words; word++) {
        const at = index * words + word;
        const next = this.nextValue(registers[index], at, word);
        changed |= next ^ state[at];
        state[at] = next;
      }
    }
    if (changed === 0) return false;
    for (let index = 0; index < registers.length; index++) {
      for (let word = 0; word < words; word++) this.drive(registers[index].source, word, state[index * words + word]);
    }
    return true;
  }

  private nextValue(register: Register, at: number, word: number): number {
    const { trigger, clock, load } = register;
    const clockBits = clock === undefined ? this.commonClock[word] : this.read(clock, word);
    const level = trigger === "rising" || trigger === "high" ? clockBits : ~clockBits;
    const now = this.synchronousValue(register, this.state[at], word);
    let value =
      trigger === "high" || trigger === "low"
        ? select(level, now, this.state[at])
        : select(level & ~this.lastLevel[at], this.sampled[at], this.state[at]);
    if (load) value = select(this.active(load, word), this.read(load.data, word), value);
    if (register.preset) value |= this.active(register.preset, word);
    if (register.clear) value &= ~this.active(register.clear, word);
    this.lastLevel[at] = level;
    this.sampled[at] = now;
    return value;
  }

  private synchronousValue({ data, enable, reset }: Register, held: number, word: number): number {
    const enabled = enable ? this.active(enable, word) : -1;
    const value = select(enabled, this.read(data, word), held);
    return reset ? select(this.active(reset, word) & (reset.needsEnable ? enabled : -1), -reset.value, value) : value;
  }

  private active(control: Control, word: number): number {
    const bits = this.read(control.sink, word);
    return control.activeHigh ? bits : ~bits;
  }
}

function select(mask: number, whenSet: number, whenClear: number): number {
  return (mask & whenSet) | (~mask & whenClear);
}
