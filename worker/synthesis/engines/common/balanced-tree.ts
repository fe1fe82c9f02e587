import type { Literal } from "../../../../shared/logic/aig/literal.js";
import type { Workbench } from "./workbench.js";

/** The AND or XOR of literals, as a tree that always joins the two earliest. */
export function balancedTree(bench: Workbench, gate: "and" | "xor", literals: readonly Literal[]): Literal {
  const waiting = literals.toSorted((a, b) => bench.timeOf(b) - bench.timeOf(a) || b - a);
  while (waiting.length > 1) {
    const pair = bench.aig[gate](waiting.pop() as Literal, waiting.pop() as Literal);
    waiting.splice(waiting.findLastIndex((other) => bench.timeOf(other) > bench.timeOf(pair)) + 1, 0, pair);
  }
  return waiting[0] ?? Number(gate === "and");
}
