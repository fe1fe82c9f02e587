import type { Bdd, Edge } from "../../../../shared/logic/bdd/bdd.js";
import { linearCost, linearTerms } from "./linear.js";

/**
 * The paper's variable partitioning: the cheapest disjoint pairs, then pairs of those, and so on.
 * A size that is no power of two is made up a group at a time, where the paper tries every combination.
 */
export class VariableGroups {
  /** The groups of 1, 2, 4, … variables, the cheapest first. */
  private readonly tiers: number[][][];
  private readonly costs: Map<number, number> = new Map();

  constructor(
    private readonly bdd: Bdd,
    private readonly functions: readonly Edge[],
    variables: readonly number[],
  ) {
    this.tiers = [variables.map((variable) => [variable])];
  }

  /** The cheapest bound set of `size` variables that the groups make. */
  best(size: number): number[] {
    const top = 31 - Math.clz32(size);
    const candidates = this.tier(top).map((start) => {
      let bound = start;
      for (let tier = top - 1; tier >= 0; tier--) {
        while (size - bound.length >= 1 << tier) {
          const grown = this.tier(tier).filter((group) => !group.some((variable) => bound.includes(variable)));
          if (grown.length === 0) break;
          [bound] = this.byCost(grown.map((group) => [...bound, ...group]));
        }
      }
      return bound;
    });
    return this.byCost(candidates)[0];
  }

  private tier(tier: number): number[][] {
    if (tier < this.tiers.length) return this.tiers[tier];
    const halves = this.tier(tier - 1);
    const pairs = halves.flatMap((first, index) => halves.slice(index + 1).map((second) => [...first, ...second]));
    const taken = new Set<number>();
    this.tiers[tier] = this.byCost(pairs).filter((group) => {
      if (group.some((variable) => taken.has(variable))) return false;
      for (const variable of group) taken.add(variable);
      return true;
    });
    return this.tiers[tier];
  }

  private byCost(groups: number[][]): number[][] {
    return groups
      .map((group) => ({ group, cost: this.costOf(group) }))
      .sort((a, b) => a.cost - b.cost)
      .map(({ group }) => group);
  }

  private costOf(group: number[]): number {
    const key = group.reduce((mask, variable) => mask | (1 << variable), 0);
    let cost = this.costs.get(key);
    if (cost === undefined) {
      const terms = linearTerms(this.bdd, this.functions, group);
      cost = terms ? linearCost(this.bdd, terms) : Number.MAX_SAFE_INTEGER;
      this.costs.set(key, cost);
    }
    return cost;
  }
}
