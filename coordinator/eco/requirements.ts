/** What a LUT that is no anchor must compute, for the sake of the anchors that it reaches. */
import { FALSE, type Literal, TRUE } from "../../shared/logic/aig/literal.js";
import type { SmallLut } from "../../shared/netlist/atoms/small-lut.js";
import type { CareSets } from "./judge.js";
import type { Net, Patchwork } from "./patchwork.js";

/** A LUT that reaches more before anchors hide it takes too long to reason about. */
const MAX_REACH = 200;

/** By anchor that `net` reaches: its value with `net` at 0, and at 1. */
function cofactorsOf(work: Patchwork, net: Net): Map<Net, Literal[]> | undefined {
  const reach = work.reachOf(net);
  if (reach.length > MAX_REACH) return undefined;
  const cofactors = new Map(reach.filter((at) => work.isAnchor(at)).map((at): [Net, Literal[]] => [at, []]));
  for (const forced of [FALSE, TRUE]) {
    const values = new Map([[net, forced]]);
    for (const at of reach) {
      const value = work.build(work.luts[at] as SmallLut, (fanin) => values.get(fanin) ?? work.values[fanin]);
      if (work.isAnchor(at)) cofactors.get(at)?.push(value);
      else values.set(at, value);
    }
  }
  return cofactors;
}

export interface Requirements {
  /** To mend the anchor, and to spoil none that is right. */
  needed: CareSets[];
  /** To mend each other anchor that fails. Those are checked in their turn. */
  optional: CareSets[];
}

/** Where a flip of one of `helpers` would mend the anchor, that is left to it. */
export function requirementsOf(
  work: Patchwork,
  net: Net,
  anchor: Net,
  failing: ReadonlySet<Net>,
  helpers: Net[],
): Requirements | undefined {
  const { aig } = work.judge;
  const cofactors = cofactorsOf(work, net);
  const own = cofactors?.get(anchor);
  if (!cofactors || !own) return undefined;
  const mending = (at: Net, [low, high]: Literal[]): CareSets => ({
    on: aig.xor(low, work.targets[at]),
    off: aig.xor(high, work.targets[at]),
  });
  let left = FALSE;
  for (const helper of helpers) {
    const both = cofactorsOf(work, helper)?.get(anchor);
    if (both) left = aig.or(left, aig.xor(both[0], both[1]));
  }
  const asked = aig.and(left, aig.xor(work.found(anchor), work.targets[anchor])) ^ 1;
  const { on, off } = mending(anchor, own);
  const requirements: Requirements = { needed: [{ on: aig.and(on, asked), off: aig.and(off, asked) }], optional: [] };
  for (const [at, both] of cofactors) {
    if (at === anchor) continue;
    const isSeen = aig.xor(both[0], both[1]);
    if (failing.has(at)) requirements.optional.push({ ...mending(at, both), isOptional: true });
    else
      requirements.needed.push({ on: aig.and(isSeen, work.values[net]), off: aig.and(isSeen, work.values[net] ^ 1) });
  }
  return requirements;
}
