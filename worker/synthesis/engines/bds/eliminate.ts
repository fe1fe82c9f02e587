import { Bdd } from "../../../../shared/logic/bdd/bdd.js";
import { keyOf, load, storedSize } from "../../../../shared/logic/bdd/stored.js";
import { type Cone, coneOf, MAX_CONE_WIDTH } from "../common/cone.js";
import type { LocalNetwork } from "../common/local-network.js";

/** Supernodes larger than this decompose badly: the BDD has lost more structure than the dominators find. */
const MAX_WIDTH = 16;
const MAX_NODES = 100;

/** Removes constants, buffers and inverters, and nodes that repeat another's function of the same leaves. */
export function sweep(network: LocalNetwork): void {
  const bdd = new Bdd(MAX_CONE_WIDTH, network.meter);
  const firsts = new Map<string, { root: number; phase: number }>();
  for (let node = network.aig.firstAnd; node < network.aig.size; node++) {
    let cone = network.coneAt(node);
    if (!cone) continue;
    if (cone.leaves.length > 1) {
      const leaves = cone.leaves.toSorted((a, b) => b - a);
      const inputs = cone.leaves.map((leaf) => bdd.variable(leaves.indexOf(leaf)));
      const [f] = load(bdd, cone.bdd, inputs);
      const key = `${leaves}@${keyOf(coneOf(bdd, [f & ~1], [node], leaves).bdd)}`;
      const first = firsts.get(key);
      if (!first || !network.coneAt(first.root)) {
        firsts.set(key, { root: node, phase: f & 1 });
        continue;
      }
      cone = coneOf(bdd, [bdd.variable(0) ^ first.phase ^ (f & 1)], [node], [first.root]);
      network.replace(cone);
    }
    network.eliminate(cone, MAX_CONE_WIDTH, () => true);
  }
}

function totalSize(cones: Cone[]): number {
  return cones.reduce((sum, cone) => sum + storedSize(cone.bdd), 0);
}

/** Collapses each node into its sinks wherever that does not add to the network's BDD nodes. */
export function eliminate(network: LocalNetwork): void {
  const pass = (): void =>
    network.repeat((inner) => {
      const [node] = inner.roots;
      const remains = network.fanout(node) > network.fanoutsOf(node).length;
      const freed = remains ? 0 : storedSize(inner.bdd);
      return network.eliminate(
        inner,
        MAX_WIDTH,
        (before, after) =>
          totalSize(after) <= totalSize(before) + freed && after.every((cone) => storedSize(cone.bdd) <= MAX_NODES),
      );
    });
  // The gates are structurally hashed, so there is nothing to sweep until some have been merged.
  pass();
  sweep(network);
  pass();
}
