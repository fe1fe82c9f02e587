/** The sum of two words, on a carry chain or in logic. */
import { ADDER_PINS } from "../../../shared/device/cells.js";
import type { Aig } from "../../../shared/logic/aig/aig.js";
import { FALSE, type Literal, TRUE } from "../../../shared/logic/aig/literal.js";
import type { Draft, Word } from "./draft.js";

/** Narrower sums are as quick in LUTs, where synthesis can also merge them with their neighbours and retime them. */
const NARROWEST_CHAIN = 6;
/** A constant leaves half as many inputs, and a counter's enable and reset then come free in the same LUTs. */
const NARROWEST_CONSTANT_CHAIN = 17;
/** In levels of LUTs: from an operand to a sum. */
const CHAIN_LEVELS = 2;

export interface ChainRules {
  /** The most adders in one chain; 0 if the device has none. */
  longest: number;
  /** The adders of one cluster, and how many nets their operands may be, where a router needs some inputs spare. */
  perCluster?: { adders: number; nets: number };
}

export function fullAdder(aig: Aig, a: Literal, b: Literal, c: Literal): [sum: Literal, carry: Literal] {
  const differ = aig.xor(a, b);
  return [aig.xor(differ, c), aig.or(aig.and(a, b), aig.and(differ, c))];
}

/** Brent and Kung (IEEE Transactions on Computers, 1982): twice the gates of a ripple, and logarithmic depth. */
function inLogic(aig: Aig, a: Word, b: Word, carryIn: Literal): Word {
  const differ = a.map((bit, at) => aig.xor(bit, b[at]));
  const passes = [FALSE, ...differ];
  const carries = [carryIn, ...a.map((bit, at) => aig.and(bit, b[at]))];
  const join = (high: number, low: number): void => {
    carries[high] = aig.or(carries[high], aig.and(passes[high], carries[low]));
    passes[high] = aig.and(passes[high], passes[low]);
  };
  let span = 1;
  for (; span < a.length; span *= 2) for (let at = 2 * span - 1; at < a.length; at += 2 * span) join(at, at - span);
  for (; span >= 1; span /= 2) for (let at = 3 * span - 1; at < a.length; at += 2 * span) join(at, at - span);
  return differ.map((bit, at) => aig.xor(bit, carries[at]));
}

/** A carry enters only from another adder, so the first adds the carry to itself; and it leaves only as a sum. */
function onChain(draft: Draft, name: string, a: Word, b: Word, carryIn: Literal, { perCluster }: ChainRules): Word {
  const { carryIn: cin, carryOut, sum } = ADDER_PINS;
  const stem = draft.nameFrom(`${name}~add`);
  let [carry] = draft.addCell(
    `${stem}.in`,
    "adder",
    [
      ["a", carryIn],
      ["b", carryIn],
    ],
    [carryOut],
    0,
  );
  let [length, nets] = [1, new Set([carryIn])];
  const early = a.map((bit, at) => {
    // Idle adders pass the carry on to the next cluster.
    for (; perCluster; length++) {
      if (length % perCluster.adders === 0) nets = new Set();
      if ([...nets.add(bit).add(b[at])].filter((net) => net > TRUE).length <= perCluster.nets) break;
      [carry] = draft.addCell(
        `${stem}.pass${length}`,
        "adder",
        [
          ["a", TRUE],
          ["b", FALSE],
          [cin, carry],
        ],
        [carryOut],
        0,
      );
    }
    length++;
    const inputs: [string, Literal][] = [
      ["a", bit],
      ["b", b[at]],
      [cin, carry],
    ];
    const outputs = draft.addCell(`${stem}[${at}]`, "adder", inputs, [carryOut, sum], 0);
    carry = outputs[0];
    return outputs[1];
  });
  for (const value of early) draft.delay(value, CHAIN_LEVELS);
  return early;
}

/** The words have one width, and so has the sum. `isWanted` puts it on a chain whatever its size. */
export function add(
  draft: Draft,
  name: string,
  a: Word,
  b: Word,
  carryIn: Literal,
  rules: ChainRules,
  isWanted: boolean = false,
): Word {
  const { longest } = rules;
  const { aig } = draft;
  const sums: Word = [];
  let carry = carryIn;
  let at = 0;
  // A column that makes no carry of its own needs no adder.
  const ripple = (): void => {
    for (; at < a.length; at++) {
      const constants = [a[at], b[at], carry].filter((bit) => bit <= TRUE);
      if (constants.length < 2) return;
      [sums[at], carry] = fullAdder(aig, a[at], b[at], carry);
    }
  };
  for (ripple(); at < a.length; ripple()) {
    let end = at;
    while (end < a.length && (a[end] > TRUE || a[end] !== b[end])) end++;
    const isVariable = (bit: Literal, column: number): boolean => column >= at && column < end && bit > TRUE;
    const [some, both] = [
      a.filter((bit, column) => isVariable(bit, column) || isVariable(b[column], column)),
      a.filter((bit, column) => isVariable(bit, column) && b[column] > TRUE),
    ];
    const isWide =
      both.length >= NARROWEST_CHAIN ||
      some.length >= (both.length > 0 ? NARROWEST_CONSTANT_CHAIN / 2 : NARROWEST_CONSTANT_CHAIN);
    const isChained = longest > 2 && (isWide || isWanted);
    if (isChained) end = Math.min(end, at + longest - 2);
    // One more column gives the carry out.
    const [first, second] = [a, b].map((word) => [...word.slice(at, end), FALSE]);
    const part = isChained ? onChain(draft, name, first, second, carry, rules) : inLogic(aig, first, second, carry);
    carry = part.pop() as Literal;
    sums.push(...part);
    at = end;
  }
  return sums;
}
