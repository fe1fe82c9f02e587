import type { Literal } from "../../shared/logic/aig/literal.js";
import { liveNodes } from "../../shared/logic/aig/traverse.js";
import type { Net, Patchwork } from "./patchwork.js";

/**
 * By net: whether a patch may have a use for it. These are the LUTs under `drivers`, and those that read nothing but
 * the inputs of `functions`. Matching the rest would be most of the work in a large design.
 */
export function relevantNets(work: Patchwork, drivers: Net[], functions: Literal[]): Uint8Array {
  const { aig } = work.judge;
  const isRelevant = new Uint8Array(work.luts.length);
  isRelevant.set(liveNodes(aig, functions).subarray(1, aig.firstAnd));
  for (const net of drivers) isRelevant[net] = 1;
  for (let net = isRelevant.length - 1; net >= aig.inputCount; net--) {
    if (isRelevant[net]) for (const fanin of work.faninsOf(net)) isRelevant[fanin] = 1;
  }
  for (let net = aig.inputCount; net < isRelevant.length; net++) {
    if (work.faninsOf(net).every((fanin) => isRelevant[fanin])) isRelevant[net] = 1;
  }
  return isRelevant;
}
