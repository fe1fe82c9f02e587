import { splitPin } from "../../shared/device/cells.js";
import type { LutDesign } from "../../shared/netlist/design.js";
import { Random } from "../../shared/util/random.js";

/** Each port keeps its odds for this many cycles, so that enables are held for a while and counters get somewhere. */
const SPELL = 100;
const ODDS = [0.5, 0.5, 0.5, 0.03, 0.97, 0.15, 0.85];
const RESET_CYCLES = 4;

/** The bits of the inputs that clock something. */
function clocksOf({ logic, inputs, registers, boxes }: LutDesign): number[] {
  const ramClocks = boxes.flatMap((box) =>
    box.inputs.filter(({ pin }) => pin.startsWith("clk")).map(({ sink }) => sink),
  );
  const nets = new Set<number>(
    [...registers.map(({ clock }) => clock as number), ...ramClocks].map((sink) => logic.outputs[sink]),
  );
  return [...inputs.keys()].filter(
    (at) => nets.has(inputs[at].source) || /^(\w*_)?(clk|clock)$/i.test(inputs[at].name),
  );
}

export interface StimulusOptions {
  cycles: number;
  seed?: number;
  /** Ports with one value throughout. */
  held?: Map<string, bigint>;
  /** Ports that are high for one cycle after each reset, such as one that starts a computation. */
  pulsed?: string[];
  /** The cycles from one reset to the next. */
  resetEvery?: number;
}

/** A line of bits for each cycle, the last input first. A reset is known by its name. */
export function stimulusFor({ inputs }: LutDesign, options: StimulusOptions): string[] {
  const { cycles, seed = 1, held = new Map(), pulsed = [], resetEvery = 10 * SPELL } = options;
  const random = new Random(seed);
  const odds = new Map<string, number>();
  return Array.from({ length: cycles }, (_, cycle) => {
    if (cycle % SPELL === 0) odds.clear();
    const bits = inputs.map(({ name }) => {
      const [port, bit] = splitPin(name);
      if (held.has(port)) return Number(((held.get(port) as bigint) >> BigInt(bit)) & 1n);
      if (pulsed.includes(port)) return Number(cycle % resetEvery === 2 * RESET_CYCLES);
      if (/rst|reset/i.test(port) && port === name) {
        return Number(cycle % resetEvery < RESET_CYCLES !== /(rst|reset)_?n\b/i.test(port));
      }
      if (!odds.has(port)) odds.set(port, ODDS[random.below(ODDS.length)]);
      return Number(random.fraction() < (odds.get(port) as number));
    });
    return bits.reverse().join("");
  });
}

/** The inputs change with the clock's rising edge, and both sides' outputs are printed at its falling one. */
export function testbenchFor(design: LutDesign, cycles: number): string {
  const [inputs, outputs] = [design.inputs.length, design.outputs.length];
  const clocks = new Set(clocksOf(design));
  const driven = design.inputs.map((_, at) => (clocks.has(at) ? "clock" : `now[${at}]`)).reverse();
  return `module bench;
  reg clock = 0;
  reg [${inputs - 1}:0] stimulus [0:${cycles - 1}], now = 0;
  wire [${outputs - 1}:0] wanted, got;
  integer cycle = 0;
  wire [${inputs - 1}:0] i = {${driven.join(", ")}};
  parlut_source source (i, wanted);
  parlut_result result (i, got);
  always @(posedge clock) begin now <= stimulus[cycle]; cycle <= cycle + 1; end
  initial begin
    $readmemb("stimulus.txt", stimulus);
    repeat (${cycles}) begin #1 clock = 1; #1 $display("= %b %b", wanted, got); clock = 0; end
    $finish;
  end
endmodule\n`;
}
