/** The shortest period that any retiming gives when each LUT takes one unit. It shares no code with the retimer. */
import type { LutDesign } from "../../shared/netlist/design.js";

/** A LUT or input, seen through some registers. */
interface Wire {
  from: number;
  registers: number;
}

/**
 * Leiserson and Saxe's conditions, in the form that they take for unit delays: a period is feasible if, with each
 * register worth minus one period, no cycle is positive and no path from an input to an output exceeds the period.
 */
export function optimalPeriod({ logic, registers, inputs, outputs }: LutDesign): number {
  const dataOf = new Map<number, number>(registers.map(({ source, data }) => [source, logic.outputs[data]]));
  const wireInto = (net: number): Wire => {
    const wire = { from: net, registers: 0 };
    for (; dataOf.has(wire.from) && wire.registers <= dataOf.size; wire.registers++)
      wire.from = dataOf.get(wire.from) as number;
    return wire;
  };
  const fanins = Array.from({ length: logic.size }, (_, net) =>
    Array.from({ length: logic.faninCounts[net] }, (_, pin) => wireInto(logic.fanin(net, pin))),
  );
  const ends = outputs.map(({ sink }) => wireInto(logic.outputs[sink]));

  const isFeasible = (period: number): boolean => {
    // Logic that no input reaches starts early enough never to hold up an output, unless one of its cycles is positive.
    const times = new Float64Array(logic.size).fill(-logic.size * logic.size);
    for (const { source } of inputs) times[source] = 0;
    const timeOf = (wire: Wire): number => times[wire.from] - period * wire.registers;
    for (let round = 0, changed = true; changed; round++) {
      if (round > registers.length + 2 || ends.some((end) => timeOf(end) > period)) return false;
      changed = false;
      for (let net = logic.inputCount; net < logic.size; net++) {
        for (const wire of fanins[net]) {
          if (timeOf(wire) + 1 <= times[net]) continue;
          times[net] = timeOf(wire) + 1;
          changed = true;
        }
      }
    }
    return true;
  };
  let period = logic.depth();
  while (period > 1 && isFeasible(period - 1)) period--;
  return period;
}
