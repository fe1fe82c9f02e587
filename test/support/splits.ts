import { membersOf, splitNetwork } from "../../coordinator/synthesis/partition/split.js";
import { withoutDeadNodes } from "../../shared/logic/aig/traverse.js";
import { mapWithNets } from "../../shared/logic/mapping/map.js";
import { Random } from "../../shared/util/random.js";
import { randomAig } from "./circuits.js";

/** A mapped random circuit whose LUTs are dealt to parts at random, so that the parts feed each other in cycles. */
export function randomSplit(seed, count = 3) {
  const aig = withoutDeadNodes(randomAig(seed, 9, 300, 12));
  const cover = mapWithNets(aig, { lutSize: 4 });
  const random = new Random(seed);
  const labels = new Int32Array(cover.network.size).map(() => random.below(count));
  const members = membersOf(cover.network, { labels, count });
  return { aig, cover, members, split: splitNetwork(cover.network, members) };
}
