/** The order in which a design's gates and operators can be built, and which operators lie on its long paths. */
import { InputError } from "../../../shared/errors.js";
import { quote } from "../../../shared/formats/messages.js";
import type { Aig } from "../../../shared/logic/aig/aig.js";
import type { Operator } from "./operators.js";
import { RAM_PORTS } from "./ram.js";

/** An operator's result leads back to its operands. The bits themselves may form no loop. */
export class OperatorLoop extends InputError {}

/** In levels of LUTs, for a rough timing before anything is built. */
const LEVELS = { gate: 0.3, sum: 2.3, product: 7, ram: 3 };
/** An operator is urgent if the longest path through it is this share of the longest of all. */
const URGENT_SHARE = 0.5;

export interface Schedule {
  /** AND nodes, and operators other than RAMs. */
  order: (number | Operator)[];
  urgent: Set<Operator>;
}

export function scheduleOf(aig: Aig, operators: Operator[]): Schedule {
  const through = operators.filter(({ type }) => !RAM_PORTS.has(type));
  // The operators are numbered after the nodes.
  const drivers = new Int32Array(aig.firstAnd).fill(-1);
  const resultsOf = ({ outputs }: Operator): number[] =>
    [...outputs.values()].flat().flatMap((bit) => (bit === undefined ? [] : bit >> 1));
  for (const [index, operator] of through.entries())
    for (const node of resultsOf(operator)) drivers[node] = aig.size + index;
  const operands = through.map(({ inputs }) => [...inputs.values()].flat().map((bit) => bit >> 1));
  const faninsOf = (node: number): number[] => {
    if (node >= aig.size) return operands[node - aig.size];
    if (aig.isAnd(node)) return [aig.fanin0[node] >> 1, aig.fanin1[node] >> 1];
    return drivers[node] < 0 ? [] : [drivers[node]];
  };
  const [UNSEEN, OPEN, DONE] = [0, 1, 2];
  const states = new Uint8Array(aig.size + through.length);
  const sorted: number[] = [];
  for (const path = aig.outputs.map((output) => output >> 1).reverse(); path.length > 0; ) {
    const node = path[path.length - 1];
    if (states[node] !== UNSEEN) {
      if (states[path.pop() as number] === OPEN) sorted.push(node);
      states[node] = DONE;
      continue;
    }
    states[node] = OPEN;
    for (const fanin of faninsOf(node)) {
      if (states[fanin] === UNSEEN) path.push(fanin);
      if (states[fanin] !== OPEN) continue;
      const { name } = through[(path.findLast((it) => it >= aig.size && states[it] === OPEN) as number) - aig.size];
      throw new OperatorLoop(`the design has a combinational loop through ${quote(name)}`);
    }
  }

  const levels = new Float32Array(states.length).fill(LEVELS.gate, aig.firstAnd);
  for (const [index, { type }] of through.entries())
    levels[aig.size + index] = /mul/.test(type) ? LEVELS.product : LEVELS.sum;
  for (const ram of operators.filter(({ type }) => RAM_PORTS.has(type)))
    for (const node of resultsOf(ram)) levels[node] = LEVELS.ram;
  const [before, after] = [levels.slice(), new Float32Array(states.length)];
  let longest = 0;
  for (const node of sorted) {
    for (const fanin of faninsOf(node)) before[node] = Math.max(before[node], before[fanin] + levels[node]);
    longest = Math.max(longest, before[node]);
  }
  for (const node of sorted.toReversed())
    for (const fanin of faninsOf(node)) after[fanin] = Math.max(after[fanin], after[node] + levels[node]);
  return {
    order: sorted.filter((node) => node >= aig.firstAnd).map((node) => through[node - aig.size] ?? node),
    urgent: new Set(
      through.filter((_, index) => before[aig.size + index] + after[aig.size + index] >= URGENT_SHARE * longest),
    ),
  };
}
