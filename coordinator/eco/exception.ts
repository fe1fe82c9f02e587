/**
 * Keeps a LUT's old function, but for one case that takes in all its errors. In that case most of the design's gates
 * are constant, so little of their cone is left to build. This serves in decoders, whose errors have no short sum.
 */
import { FALSE, type Literal, type NodeId, TRUE } from "../../shared/logic/aig/literal.js";
import type { Fault } from "./correction.js";
import { CubeSearch, count, productOf, type Signal } from "./cubes.js";
import type { Judge, Signature } from "./judge.js";

/** For widening the case until it holds every error, and for dropping the signals that it does not need. */
const MAX_MODELS = 1000;

export interface Exception {
  when: Literal;
  value: Literal;
}

function differences(judge: Judge, a: Literal, b: Literal): Signature {
  const other = judge.signature(b);
  return judge.signature(a).map((bits, word) => bits ^ other[word]);
}

/** `gates` are those of `target`, in topological order. The result is proved. */
export function exceptionFor(
  { judge, requirements, old, signals }: Fault,
  target: Literal,
  gates: NodeId[],
): Exception | undefined {
  const { aig } = judge;
  if (count(differences(judge, old, target)) === 0) return undefined;
  /** Those of some literals that are true on all of `patterns`. What is dropped stays so, however old its witness. */
  const holding = (literals: Signal[], patterns: Signature): Signal[] =>
    literals.filter(({ literal }) => judge.holdsOn(literal, patterns));
  const bothWays = (all: Signal[]): Signal[] => all.flatMap((it) => [it, { ...it, literal: it.literal ^ 1 }]);
  const nodes = new Set(gates.flatMap((gate) => [gate, aig.fanin0[gate] >> 1, aig.fanin1[gate] >> 1]));
  let constants = bothWays([...nodes].map((node) => ({ literal: 2 * node, arrival: 0, price: 1 })));
  let cube = bothWays(signals);
  const simplified = (): Literal => {
    const copies = new Map(constants.map(({ literal }) => [literal >> 1, TRUE ^ (literal & 1)]));
    const copy = (literal: Literal): Literal => (copies.get(literal >> 1) ?? literal & ~1) ^ (literal & 1);
    for (const gate of gates)
      if (!copies.has(gate)) copies.set(gate, aig.and(copy(aig.fanin0[gate]), copy(aig.fanin1[gate])));
    return copy(target);
  };

  let models = 0;
  for (let isProved = false; !isProved; models++) {
    const wrong = differences(judge, old, target);
    cube = holding(cube, wrong);
    const inside = new CubeSearch(judge, cube).within(judge.signature(TRUE), cube);
    constants = holding(constants, inside);
    const verdict = judge.refute(requirements, () => aig.mux(productOf(aig, cube).literal, simplified(), old));
    if (verdict === "unknown" || models === MAX_MODELS || judge.isSpent) return undefined;
    isProved = verdict === "unsatisfiable";
  }
  const value = simplified();
  const mistaken = [{ on: FALSE, off: aig.xor(value, target) }];
  for (; models < MAX_MODELS && !judge.isSpent; models++) {
    const needed = new CubeSearch(judge, cube).cheapest(cube, differences(judge, value, target));
    const verdict = judge.refute(mistaken, () => productOf(aig, needed).literal);
    if (verdict === "unknown") break;
    if (verdict === "unsatisfiable") return { when: productOf(aig, needed).literal, value };
  }
  return undefined;
}
