/** Finds the latches that a flip-flop can stand in for: those that Verilog makes of a signal left unassigned in a branch. */
import { FALSE, type Literal } from "../../../shared/logic/aig/literal.js";
import { isLatch } from "../../../shared/logic/sequential/boundary.js";
import type { AigDesign, Register } from "../../../shared/netlist/design.js";
import { rewireRegister } from "../../../shared/netlist/rewire.js";
import { ramClockOf, ramClocksOf } from "./ram.js";

/** What makes a signal change: nothing but ports, or one clock's rising edge, given as its literal, or anything else. */
const [UNSEEN, ON_PATH, PORTS_ONLY, MIXED] = [-1, -2, -3, -4];

function joined(a: number, b: number): number {
  return a === PORTS_ONLY || a === b ? b : b === PORTS_ONLY ? a : MIXED;
}

function domainsOf({ logic, registers, boxes }: AigDesign, roots: number[]): Int32Array {
  const domains = new Int32Array(logic.size).fill(UNSEEN);
  const through = new Map<number, Literal[]>();
  const clocked = (node: number, clock: Literal, isPlain: boolean): void => {
    domains[node] = isPlain ? clock : MIXED;
    // Logic that reads a clock changes on both its edges.
    if (!logic.isAnd(clock >> 1) && clock >> 1 !== FALSE) domains[clock >> 1] = MIXED;
  };
  for (const register of registers.filter(isLatch)) {
    const fanins: Literal[] = [];
    rewireRegister(register, 0, (sink) => fanins.push(logic.outputs[sink]));
    through.set(logic.input(register.source) >> 1, fanins);
  }
  for (const box of boxes) {
    const [clock, fanins] = [ramClockOf(box), box.inputs.map(({ sink }) => logic.outputs[sink])];
    for (const { source } of box.outputs) {
      if (clock === undefined) through.set(logic.input(source) >> 1, fanins);
      else clocked(logic.input(source) >> 1, logic.outputs[clock], true);
    }
  }
  for (const register of registers.filter((it) => !isLatch(it))) {
    const node = logic.input(register.source) >> 1;
    clocked(node, logic.outputs[register.clock as number], register.trigger === "rising" && domains[node] !== MIXED);
  }
  for (const path = [...roots]; path.length > 0; ) {
    const node = path[path.length - 1];
    if (domains[node] !== UNSEEN && domains[node] !== ON_PATH) {
      path.pop();
      continue;
    }
    domains[node] = ON_PATH;
    const fanins = logic.isAnd(node) ? [logic.fanin0[node], logic.fanin1[node]] : (through.get(node) ?? []);
    const waiting = fanins.find((fanin) => domains[fanin >> 1] === UNSEEN);
    if (waiting !== undefined) path.push(waiting >> 1);
    else {
      const before = fanins.map((fanin) => (domains[fanin >> 1] === ON_PATH ? MIXED : domains[fanin >> 1]));
      domains[node] = before.reduce(joined, PORTS_ONLY);
    }
  }
  return domains;
}

/**
 * By latch: the sink of the one clock after whose rising edges its inputs change. A latch that only ports drive gets the
 * design's clock, if there is just one. One on a loop, or that reads a clock, gets none.
 */
export function clocksOfLatches(design: AigDesign): Map<Register, number> {
  const { logic, registers, boxes } = design;
  const latches = registers.filter(isLatch);
  if (latches.length === 0) return new Map();
  const clocks = [...registers.filter((it) => !isLatch(it)).map(({ clock }) => clock as number), ...ramClocksOf(boxes)];
  const sinks = new Map(clocks.map((sink) => [logic.outputs[sink], sink]));
  const nodes = latches.map(({ source }) => logic.input(source) >> 1);
  const domains = domainsOf(design, nodes);
  const only = sinks.size === 1 ? clocks[0] : undefined;
  return new Map(
    latches.flatMap((latch, at): [Register, number][] => {
      const clock = domains[nodes[at]] === PORTS_ONLY ? only : sinks.get(domains[nodes[at]]);
      return clock === undefined ? [] : [[latch, clock]];
    }),
  );
}
