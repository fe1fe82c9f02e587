import type { NodeId } from "../../../../shared/logic/aig/literal.js";
import { Bdd } from "../../../../shared/logic/bdd/bdd.js";
import type { Meter } from "../../../../shared/logic/bdd/meter.js";
import { load } from "../../../../shared/logic/bdd/stored.js";
import { type Cone, coneOf } from "./cone.js";

interface Group<Item> {
  members: Item[];
  leaves: Set<NodeId>;
}

export interface GroupingRule<Item> {
  leavesOf(item: Item): readonly NodeId[];
  /** The most leaves that a group may have. */
  width: number;
  /** An item that does not lead only joins a group that already has all its leaves. By default all lead. */
  leads?(item: Item): boolean;
}

/** Gathers items that share most of their leaves, widest first. */
export function groupByLeaves<Item>(items: readonly Item[], rule: GroupingRule<Item>): Item[][] {
  const groups: Group<Item>[] = [];
  const groupsWith = new Map<NodeId, Group<Item>[]>();
  const ranked = items.map((item) => ({ item, leaves: rule.leavesOf(item), leads: rule.leads?.(item) ?? true }));
  ranked.sort((a, b) => Number(b.leads) - Number(a.leads) || b.leaves.length - a.leaves.length);
  for (const { item, leaves, leads } of ranked) {
    const overlaps = new Map<Group<Item>, number>();
    for (const leaf of leaves) {
      for (const group of groupsWith.get(leaf) ?? []) overlaps.set(group, (overlaps.get(group) ?? 0) + 1);
    }
    let best: Group<Item> | undefined;
    let most = leads ? leaves.length >> 1 : leaves.length - 1;
    for (const [group, overlap] of overlaps) {
      if (overlap <= most || group.leaves.size + leaves.length - overlap > rule.width) continue;
      best = group;
      most = overlap;
    }
    if (!best && !leads) continue;
    if (!best) {
      best = { members: [], leaves: new Set() };
      groups.push(best);
    }
    best.members.push(item);
    for (const leaf of leaves) {
      if (best.leaves.has(leaf)) continue;
      best.leaves.add(leaf);
      const holders = groupsWith.get(leaf) ?? [];
      groupsWith.set(leaf, holders);
      holders.push(best);
    }
  }
  return groups.map((group) => group.members);
}

/**
 * Joins single cones, given in topological order, into cones of several roots and at most `width` leaves.
 * Only cones at one depth are joined, so that no joint cone feeds itself.
 */
export function jointCones(cones: readonly Cone[], width: number, meter: Meter): Cone[] {
  const depths = new Map<NodeId, number>();
  const layers: Cone[][] = [];
  for (const cone of cones) {
    const depth = Math.max(0, ...cone.leaves.map((leaf) => depths.get(leaf) ?? 0));
    depths.set(cone.roots[0], depth + 1);
    layers[depth] ??= [];
    if (cone.leaves.length <= width) layers[depth].push(cone);
  }
  return layers
    .flatMap((layer) => groupByLeaves(layer, { leavesOf: (cone) => cone.leaves, width }))
    .flatMap((members) => meter.attempt(Infinity, () => join(members, meter)) ?? members);
}

/** Members whose orders disagree can make a huge joint BDD; past this size they stay apart. */
const JOINT_NODE_LIMIT = 50_000;

function join(members: Cone[], meter: Meter): Cone {
  const leaves = [...new Set(members.flatMap((member) => member.leaves))];
  const bdd = new Bdd(leaves.length, meter, JOINT_NODE_LIMIT);
  const functions = members.flatMap((member) => {
    const inputs = member.leaves.map((leaf) => bdd.variable(leaves.indexOf(leaf)));
    return load(bdd, member.bdd, inputs);
  });
  const roots = members.flatMap((member) => member.roots);
  return coneOf(bdd, functions, roots, leaves);
}
