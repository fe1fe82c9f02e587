import { ramClocksOf } from "../../coordinator/targets/infer/ram.js";
import { splitPin } from "../../shared/device/cells.js";
import type { LutDesign } from "../../shared/netlist/design.js";
import { Random } from "../../shared/util/random.js";

/** Each port keeps its odds for this many cycles, so that enables are held for a while and counters get somewhere. */
const SPELL = 100;
const ODDS = [0.5, 0.5, 0.5, 0.03, 0.97, 0.15, 0.85];
const RESET_CYCLES = 4;

/** The bits of the inputs that clock something. */
function clocksOf({ logic, inputs, registers, boxes }: LutDesign): number[] {
  const nets = new Set<number>(
    [...registers.map(({ clock }) => clock as number), ...ramClocksOf(boxes)].map((sink) => logic.outputs[sink]),
  );
  return [...inputs.keys()].filter(
    (at) => nets.has(inputs[at].source) || /^(\w*_)?(clk|clock)$/i.test(inputs[at].name),
  );
}

/** The level at which an input resets the design, if it does. A reset is known by its name. */
function resetLevelOf(name: string): number | undefined {
  if (!/rst|reset/i.test(name) || splitPin(name)[0] !== name) return undefined;
  return Number(!/(rst|reset)_?n\b/i.test(name));
}

export interface Step {
  cycle: number;
  value: bigint;
}

/** Reads `VALUE[@CYCLE],...`, in rising order of cycles. */
export function parseSteps(text: string): Step[] {
  return text.split(",").map((step) => {
    const [value, cycle = 0] = step.split("@");
    return { cycle: Number(cycle), value: BigInt(value) };
  });
}

export interface StimulusOptions {
  cycles: number;
  seed?: number;
  /** Ports with given values. Each step lasts until the next, and before the first a port is as any other. */
  held?: Map<string, Step[]>;
  /** Ports that are high for so many cycles after each reset, such as one that starts a computation. */
  pulsed?: Map<string, number>;
  /** Ports whose bits are 1 with one probability throughout, such as a handshake that must be rare. */
  biased?: Map<string, number>;
  /** The cycles from one reset to the next. */
  resetEvery?: number;
}

/** A line of bits for each cycle, the last input first. */
export function stimulusFor({ inputs }: LutDesign, options: StimulusOptions): string[] {
  const {
    cycles,
    seed = 1,

    pulsed = new Map(),
    biased = new Map(),
    resetEvery = 10 * SPELL,
  } = options;
  const random = new Random(seed);
  const odds = new Map<string, number>();
  return Array.from({ length: cycles }, (_, cycle) => {
    if (cycle % SPELL === 0) odds.clear();
    const bits = inputs.map(({ name }) => {
      const [port, bit] = splitPin(name);
      const step = options.held?.get(port)?.findLast((it) => it.cycle <= cycle);
      if (step) return Number((step.value >> BigInt(bit)) & 1n);
      if (biased.has(port)) return Number(random.fraction() < biased.get(port));
      const sincePulse = (cycle % resetEvery) - 2 * RESET_CYCLES;
      if (pulsed.has(port)) return Number(sincePulse >= 0 && sincePulse < pulsed.get(port));
      const level = resetLevelOf(name);
      if (level !== undefined) return cycle % resetEvery < RESET_CYCLES ? level : 1 - level;
      if (!odds.has(port)) odds.set(port, ODDS[random.below(ODDS.length)]);
      return Number(random.fraction() < (odds.get(port) as number));
    });
    return bits.reverse().join("");
  });
}

/**
 * Reads `stimulus.txt`. The inputs change with the clock's rising edge, and the outputs are printed at its falling one.
 * No reset is active at the first edge, so that the state at power-up is compared too.
 */
export function testbenchFor(design: LutDesign, top: string): string {
  const [inputs, outputs] = [design.inputs.length, design.outputs.length];
  const clocks = new Set(clocksOf(design));
  const driven = design.inputs.map((_, at) => (clocks.has(at) ? "clock" : `now[${at}]`)).reverse();
  const idle = design.inputs.map(({ name }) => Number(resetLevelOf(name) === 0)).reverse();
  return `module bench;
  reg clock = 0;
  reg [${inputs - 1}:0] next = 0, now = ${inputs}'b${idle.join("")};
  wire [${inputs - 1}:0] i = {${driven.join(", ")}};
  wire [${outputs - 1}:0] o;
  integer file;
  ${top} top (i, o);
  always @(posedge clock) now <= next;
  initial begin
    file = $fopen("stimulus.txt", "r");
    while ($fscanf(file, "%b", next) == 1) begin #1 clock = 1; #1 $display("= %b", o); clock = 0; end
    $finish;
  end
endmodule\n`;
}
