import { keyOf, lutOf } from "../../../shared/netlist/atoms/small-lut.js";
import { hopDelay, lutDelay } from "../../../shared/timing/timed.js";
import { LEAST_GAIN, type Plan } from "./plan.js";
import type { Survey, Window } from "./window.js";

/** A window apart from its place in the netlist. */
export interface Shape {
  /** By leaf, the most critical first: how many LUTs it has time to go through, if the root is to gain. */
  levels: number[];
  /** The members. Their fanins count the leaves first, and then the members. */
  luts: Plan;
  lutSize: number;
}

/** Remembers a technique's plans for each shape of window, since most windows come up again and again. */
export class PlanBook {
  private readonly known: Map<string, Plan[]> = new Map();

  /** `search` gives plans over the leaves' positions. */
  constructor(
    private readonly search: (shape: Shape) => Plan[],
    private readonly mostLevels: number,
  ) {}

  plansFor({ circuit, model: { arch } }: Survey, { root, members, leaves }: Window): Plan[] {
    const { lutSize } = arch;
    const levels = leaves.map(({ atom, time }) => {
      const spare = -time - hopDelay(circuit, arch, atom, root) - (1 + LEAST_GAIN) * lutDelay(arch);
      return Math.min(this.mostLevels, 1 + Math.floor(spare / (lutDelay(arch) + arch.delays.feedback)));
    });
    const late = levels.filter((count) => count < 2).length;
    if (levels.some((count) => count < 1) || (late >= lutSize && leaves.length > lutSize)) return [];
    const local = [...leaves.map(({ atom }) => atom), ...members];
    const luts = members.map((member) => lutOf(circuit.netlist, member));
    for (const lut of luts) lut.fanins = lut.fanins.map((fanin) => local.indexOf(fanin));
    const key = `${levels.join("")} ${luts.map(keyOf)}`;
    const plans = this.known.get(key) ?? this.search({ levels, luts, lutSize });
    this.known.set(key, plans);
    return plans.map((plan) =>
      plan.map((lut) => ({ ...lut, fanins: lut.fanins.map((it) => (it < 0 ? it : local[it])) })),
    );
  }
}
