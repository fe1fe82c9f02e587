// AssemblyScript. What a cut's leaves alone cannot tell, since it depends on the edges inside its cone.
import { Cut, MAX_LEAVES, Node, nodeOf, queueStart } from "./records";

const LEAF_DELAYS: usize = memory.data(4 * MAX_LEAVES);

/** Whether edges have delays of their own, or duplication is forbidden. */
export let walksCones: bool = false;
/** After `walkCone`: whether only the root is read from outside the cone. */
export let isDuplicationFree: bool = true;

export function setWalking(on: bool): void {
  walksCones = on;
}

/** After `walkCone`: the longest delay of a leaf's edges into the cone. */
export function leafDelay(pin: i32): i32 {
  // A leaf that is reached only through logic that the function ignores still passes through the LUT.
  return max(load<i32>(LEAF_DELAYS + 4 * usize(pin)), 1);
}

/** Returns the latest arrival over the cone's input edges. */
export function walkCone(root: Node, cut: Cut): i32 {
  const size = cut.size;
  let oldest = changetype<usize>(root);
  for (let pin = 0; pin < size; pin++) {
    store<i32>(LEAF_DELAYS + 4 * usize(pin), 0);
    oldest = min(oldest, changetype<usize>(cut.leaf(pin)));
  }
  const first = queueStart();
  let end = first + 4;
  store<Node>(first, root);
  for (let next = first; next < end; next += 4) {
    const node = load<Node>(next);
    for (let side = 0; side < 2; side++) {
      const fanin = nodeOf(side ? node.fanin1 : node.fanin0);
      let pin = 0;
      while (pin < size && cut.leaf(pin) !== fanin) pin++;
      if (pin < size) {
        store<i32>(LEAF_DELAYS + 4 * usize(pin), max(leafDelay(pin), i32(side ? node.delay1 : node.delay0)));
      } else if (fanin.isAnd && changetype<usize>(fanin) > oldest && fanin.inside++ === 0) {
        // What lies before every leaf is logic that the function ignores.
        store<Node>(end, fanin);
        end += 4;
      }
    }
  }
  isDuplicationFree = true;
  for (let next = first + 4; next < end; next += 4) {
    const node = load<Node>(next);
    if (node.inside < node.fanout) isDuplicationFree = false;
    node.inside = 0;
  }
  let arrival = 0;
  for (let pin = 0; pin < size; pin++) arrival = max(arrival, cut.leaf(pin).arrival + leafDelay(pin));
  return arrival;
}
