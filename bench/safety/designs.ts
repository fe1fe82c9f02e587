/** Random designs that tempt retiming into each kind of fault: deep logic on one side of a register, none on the other. */
import { Random } from "../../shared/util/random.js";

/** How the world outside treats a port. */
export type Habit =
  /** Changes soon after the edge of `clk`. */
  | "early"
  /** Changes as late as a direct path to a register allows. */
  | "late"
  /** Changes at any moment, so that a register that samples it can go metastable. */
  | "asynchronous"
  /** Is pulsed while the clocks stand still. */
  | "pulsed";

export interface Scenario {
  blif: string;
  sdc?: string;
  /** The inputs that are no clocks, and the outputs of black boxes. */
  habits: Map<string, Habit>;
  /** The outputs whose every edge counts. */
  strobes: string[];
  /** Redundant registers. Radiation flips one of each group in every cycle. */
  upsets: string[][];
}

/** Too short for most of the designs, so that retiming does all that it may. */
export const CONSTRAINED_PERIOD = 2200;
const WIDTH = 3;
/** Shared between all the registers near it, this many levels still fill most of each cycle. */
const DEEP = 22;

class Builder {
  readonly lines: string[] = [];
  readonly outputs: string[] = [];
  readonly commands: string[] = [];
  readonly habits: Map<string, Habit> = new Map();
  readonly strobes: string[] = [];
  readonly upsets: string[][] = [];
  /** The inputs that `set_input_delay` covers. */
  readonly declared: string[] = [];
  private count: number = 0;

  constructor(readonly random: Random) {}

  name(stem: string): string {
    return `${stem}${this.count++}`;
  }

  input(habit: Habit = "early", isDeclared: boolean = habit === "early"): string {
    const name = this.name("in");
    this.habits.set(name, habit);
    if (isDeclared) this.declared.push(name);
    return name;
  }

  lut(fanins: string[], value: (...bits: number[]) => number, name: string = this.name("n")): string {
    this.lines.push(`.names ${fanins.join(" ")} ${name}`);
    for (let row = 0; row < 1 << fanins.length; row++) {
      const bits = fanins.map((_, pin) => (row >> pin) & 1);
      if (value(...bits) & 1) this.lines.push(`${bits.join("")} 1`);
    }
    return name;
  }

  register(data: string, clock: string = "clk", attribute?: string, name: string = this.name("r")): string {
    this.lines.push(`.latch ${data} ${name} re ${clock} 0`, ...(attribute ? [`.attr ${attribute} 1`] : []));
    return name;
  }

  /** Registers that are free to move, behind those that an input holds. */
  word(clock: string = "clk"): string[] {
    const sampled = Array.from({ length: WIDTH }, () => this.register(this.input(), clock));
    return this.cloud(sampled, 1).map((net) => this.register(net, clock));
  }

  /** Each level is a bijection, so that no fault is masked, and has an XOR in every LUT, so that it glitches. */
  cloud(word: string[], depth: number = 7 + this.random.below(5)): string[] {
    let nets = word;
    for (let level = 0; level < depth; level++) {
      const [a, b, c] = nets;
      const flips = this.random.below(8);
      const product = this.lut([a, b, c], (x, y, z) => x ^ ((y ^ flips) & (z ^ (flips >> 1))) ^ (flips >> 2));
      nets = [
        this.lut([b, c], (y, z) => y ^ z),
        this.lut([a, b, c], (x, y, z) => x ^ z ^ ((y ^ flips) & (z ^ (flips >> 1)))),
        product,
      ];
    }
    return nets;
  }

  /** Lets the outputs show a word, through registers of which the first are free to move. */
  observe(word: string[], clock: string = "clk"): string[] {
    const first = word.map((net) => this.register(net, clock));
    this.outputs.push(...this.cloud(first, 1).map((net) => this.register(net, clock)));
    return first;
  }

  /** A register that deep logic feeds. */
  lateRegister(): string {
    return this.register(this.cloud(this.word())[0]);
  }

  toggle(clock: string): void {
    const name = this.name("r");
    this.register(
      this.lut([name], (bit) => ~bit),
      clock,
      undefined,
      name,
    );
    this.strobes.push(name);
    this.outputs.push(name);
  }

  /** Two stages, with or without a synchronous reset, and then deep logic. */
  synchronise(source: () => string, clock: string = "clk", attribute?: string): void {
    const reset = this.random.below(2) === 0 ? this.register(this.input(), clock) : undefined;
    const stage = (data: string): string =>
      this.register(reset ? this.lut([data, reset], (bit, off) => bit & ~off) : data, clock, attribute);
    const word = Array.from({ length: WIDTH }, () => stage(stage(source())));
    this.observe(this.cloud(word, DEEP), clock);
  }
}

type Feature = (builder: Builder) => void;

const ALWAYS: Feature[] = [
  (it) => it.observe(it.cloud(it.word())),
  (it) => it.toggle(it.lateRegister()),
  (it) => {
    const name = it.name("r");
    it.lines.push(`.subckt $_DFF_PP0_ C=clk R=${it.lateRegister()} D=${it.register(it.input())} Q=${name}`);
    it.lines.push(`.subckt sink a=${name}`);
  },
  (it) => it.lines.push(`.subckt sink a=${it.lateRegister()}`),
  (it) => {
    const word = Array.from({ length: WIDTH }, () => it.name("box"));
    for (const net of word) {
      it.lines.push(`.subckt source y=${net}`);
      it.habits.set(net, "late");
    }
    it.observe(
      it.cloud(
        word.map((net) => it.register(net)),
        DEEP,
      ),
    );
  },
  (it) => {
    const late = it.lateRegister();
    const strobe = it.random.below(2) === 0 ? late : it.lut([late], (bit) => ~bit);
    it.strobes.push(strobe);
    it.outputs.push(strobe);
  },
  (it) => it.synchronise(() => it.register(it.input()), "clk2"),
  (it) => {
    const data = it.cloud(it.word(), 1)[0];
    const copies = [0, 1, 2].map(() => it.register(data, "clk", "keep"));
    it.upsets.push(copies);
    it.outputs.push(it.register(it.lut(copies, (a, b, c) => (a & b) | (a & c) | (b & c))));
  },
  (it) => {
    const [clear, preset] = [it.input("pulsed", true), it.input("pulsed", true)];
    const stored = (data: string): string => {
      const name = it.name("r");
      it.lines.push(`.subckt $_DFFSR_PPP_ C=clk S=${preset} R=${clear} D=${data} Q=${name}`);
      return name;
    };
    const other = it.cloud(it.word(), 1).map(stored);
    it.observe(
      it.cloud(
        it.cloud(it.cloud(it.word()).map(stored), 1).map((net, bit) => it.lut([net, other[bit]], (a, b) => a ^ b)),
        1,
      ),
    );
  },
];

const UNCONSTRAINED: Feature[] = [(it) => it.synchronise(() => it.input("asynchronous"))];

const CONSTRAINED: Feature[] = [
  (it) => it.synchronise(() => it.input("asynchronous", true), "clk", "async_reg"),
  (it) =>
    it.observe(
      it.cloud(
        Array.from({ length: WIDTH }, () => it.register(it.input("late"))),
        DEEP,
      ),
    ),
  (it) => {
    const word = Array.from({ length: WIDTH }, () => it.input("late", true));
    it.commands.push(`set_false_path -from [get_ports {${word.join(" ")}}]`);
    it.observe(
      it.cloud(
        word.map((net) => it.register(net)),
        DEEP,
      ),
    );
  },
  // Both ends are enabled in every fourth cycle, and only the enable has a single one.
  (it) => {
    const [low, high] = [it.name("r"), it.name("r")];
    it.register(
      it.lut([low], (bit) => ~bit),
      "clk",
      undefined,
      low,
    );
    it.register(
      it.lut([low, high], (a, b) => a ^ b),
      "clk",
      undefined,
      high,
    );
    const enabled = (data: string): string => {
      const name = it.name("r");
      return it.register(
        it.lut([low, high, data, name], (a, b, next, old) => (a & b ? next : old)),
        "clk",
        undefined,
        name,
      );
    };
    const ends = it.cloud(it.cloud(it.word()).map(enabled)).map(enabled);
    it.commands.push(`set_multicycle_path 4 -to [get_registers {${ends.join(" ")}}]`);
    it.commands.push(
      `set_multicycle_path 1 -from [get_registers {${low} ${high}}] -to [get_registers {${ends.join(" ")}}]`,
    );
    it.outputs.push(...ends);
  },
];

/** One to three features, and for every other seed constraints. */
export function randomScenario(seed: number): Scenario {
  const builder = new Builder(new Random(seed + 1));
  const { random, lines, outputs, commands, habits, strobes, upsets, declared } = builder;
  const isConstrained = seed % 2 === 1;
  const features = [...ALWAYS, ...(isConstrained ? CONSTRAINED : UNCONSTRAINED)];
  features[(seed >> 1) % features.length](builder);
  for (let more = random.below(3); more > 0; more--) features[random.below(features.length)](builder);
  const inputs = [...habits.keys()].filter((name) => name.startsWith("in"));
  const blif = [
    `.model design\n.inputs clk clk2 ${inputs.join(" ")}\n.outputs ${outputs.join(" ")}`,
    ...lines,
    ".end\n.model sink\n.inputs a\n.blackbox\n.end\n.model source\n.outputs y\n.blackbox\n.end\n",
  ];
  const sdc = [
    ...["clk", "clk2"].map((clock) => `create_clock -period ${CONSTRAINED_PERIOD / 1000} ${clock}`),
    ...declared.map((port) => `set_input_delay -clock clk 0 ${port}`),
    ...outputs.map((port) => `set_output_delay -clock clk 0 [get_ports ${port}]`),
    ...commands,
  ];
  return { blif: blif.join("\n"), sdc: isConstrained ? sdc.join("\n") : undefined, habits, strobes, upsets };
}
