import type { Aig } from "../../../../shared/logic/aig/aig.js";
import type { Literal } from "../../../../shared/logic/aig/literal.js";
import type { Bdd } from "../../../../shared/logic/bdd/bdd.js";
import type { Method, Workbench } from "../common/workbench.js";
import { type Split, splitOf } from "./dominators.js";

export function gateOn(aig: Aig, gate: Split["gate"], [a, b, c]: Literal[]): Literal {
  if (gate === "mux") return aig.mux(a, b, c);
  if (gate === "majority") return aig.or(aig.and(a, b), aig.and(c, aig.or(a, b)));
  return aig[gate](a, b);
}

/** Builds a split's parts with `method`, and its gate over them. */
export function buildSplit(bench: Workbench, method: Method, bdd: Bdd, { gate, parts }: Split): Literal {
  return gateOn(bench.aig, gate, bench.buildAll(method, bdd, parts));
}

/** Grows a factoring tree. Most equal subtrees are one template on the same signals, and so are shared at once. */
export const FACTORING: Method = {
  decompose: (bdd, [f], bench) => [buildSplit(bench, FACTORING, bdd, splitOf(bdd, f))],
};
