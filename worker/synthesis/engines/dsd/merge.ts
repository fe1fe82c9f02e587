/** Tree intersection and symbolic merging: the new prime block over the two cofactors' trees. */
import type { Edge } from "../../../../shared/logic/bdd/bdd.js";
import type { Block, BlockTable } from "./blocks.js";

/** Each block of a tree, with its parent. The root is its own. */
function parentsIn(table: BlockTable, root: Block): Map<Block, Block> {
  const parents = new Map([[root, root]]);
  for (const block of parents.keys()) for (const actual of block.actuals) parents.set(table.at(actual), block);
  table.bdd.meter.charge(parents.size);
  return parents;
}

/**
 * Expands `own`'s kernel until it reads only blocks that `other` lacks wholly (exclusive) or has too (common),
 * and adds those to `actuals`. Parts of an AND or XOR that are exclusive, or that one gate of `other` has too,
 * become one block.
 */
function expand(table: BlockTable, own: Edge, other: Edge, actuals: Set<Edge>): Edge {
  const otherRoot = table.at(other);
  const parents = parentsIn(table, otherRoot);
  const isExclusive = (block: Block): boolean => (block.support & otherRoot.support) === 0n;
  const keep = (f: Edge): Edge => {
    actuals.add(f & ~1);
    return table.symbolOf(f);
  };
  const visit = (f: Edge): Edge => {
    const block = table.at(f);
    if (parents.has(block) || isExclusive(block)) return keep(f);
    if (block.kind === "prime") {
      const substitute = (kernel: Edge, actual: Edge): Edge => table.substituted(kernel, actual, visit(actual));
      return block.actuals.reduce(substitute, block.kernel) ^ (f & 1);
    }
    const kind = block.kind as "and" | "xor";
    const groups = new Map<Block, Edge[]>();
    const parts: Edge[] = [];
    for (const actual of block.actuals) {
      const parent = parents.get(table.at(actual));
      const isCommon = parent?.kind === kind && parent.actuals.includes(actual);
      const group = isCommon ? parent : isExclusive(table.at(actual)) ? block : undefined;
      if (group) groups.set(group, [...(groups.get(group) ?? []), actual]);
      else parts.push(visit(actual));
    }
    for (const group of groups.values()) parts.push(keep(table.join(kind, group)));
    return table.apply(kind, parts) ^ block.phase ^ (f & 1);
  };
  return visit(own);
}

/** Records `f` as a prime block that reads its top variable directly. Both its cofactors have blocks. */
export function addMergedPrime(table: BlockTable, f: Edge): Block {
  const { bdd } = table;
  const actuals = new Set([bdd.variable(bdd.top(f))]);
  const low = expand(table, bdd.low(f), bdd.high(f), actuals);
  const high = expand(table, bdd.high(f), bdd.low(f), actuals);
  return table.add(f, "prime", [...actuals], bdd.node(bdd.top(f), low, high));
}
