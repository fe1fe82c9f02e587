/** The paper's gain-based collapsing, which favours late fanins and those with few sinks. */
import { storedSize } from "../../../../shared/logic/bdd/stored.js";
import type { Cone } from "../common/cone.js";
import type { CriticalLuts } from "../common/critical-luts.js";

// The paper's α, β and γ: how much a merge may grow, and the weights of depth and of fanout in its gain.
const ALPHA = 3;
const BETA = 0.5;
const GAMMA = 0.5;

export interface SupernodeLimits {
  nodes: number;
  leaves: number;
}

interface Merge {
  inner: Cone;
  outer: Cone;
  /** Undefined if the pair cannot be merged. */
  merged?: Cone;
}

/** Only critical nodes are merged: the others gain no depth by it, and cost area. */
export function collapseByGain(
  { network, critical }: CriticalLuts,
  arrivals: Int32Array,
  limits: SupernodeLimits,
): void {
  // A trial holds for as long as neither of its nodes changes.
  const trials = new WeakMap<Cone, Map<Cone, Merge>>();
  const trialOf = (inner: Cone, outer: Cone): Merge => {
    const known = trials.get(outer) ?? new Map<Cone, Merge>();
    trials.set(outer, known);
    let trial = known.get(inner);
    if (!trial) {
      const merged = network.merged(inner, outer, limits.leaves);
      const bound = Math.min(limits.nodes, (storedSize(inner.bdd) + storedSize(outer.bdd)) * (1 + ALPHA));
      trial = { inner, outer, merged: merged && storedSize(merged.bdd) < bound ? merged : undefined };
      known.set(inner, trial);
    }
    return trial;
  };
  const isCurrent = (cone: Cone): boolean => network.coneAt(cone.roots[0]) === cone;

  for (;;) {
    const depths = network.depths(arrivals);
    const queue: (Required<Merge> & { gain: number })[] = [];
    for (const outer of network.cones()) {
      network.meter.charge(outer.leaves.length);
      for (const leaf of outer.leaves) {
        const inner = critical[leaf] && critical[outer.roots[0]] ? network.coneAt(leaf) : undefined;
        const merged = inner && trialOf(inner, outer).merged;
        if (!inner || !merged) continue;
        const saved = storedSize(inner.bdd) + storedSize(outer.bdd) - storedSize(merged.bdd);
        const weight = 1 + (BETA * depths[leaf]) / (depths[outer.roots[0]] - 1) + GAMMA / network.fanout(leaf);
        queue.push({ inner, outer, merged, gain: saved >= 0 ? saved * weight : saved / weight });
      }
    }
    if (queue.length === 0) return;
    queue.sort((a, b) => b.gain - a.gain);
    for (const { inner, outer, merged } of queue) if (isCurrent(inner) && isCurrent(outer)) network.replace(merged);
  }
}
