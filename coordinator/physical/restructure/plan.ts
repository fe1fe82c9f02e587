import type { AtomId } from "../../../shared/netlist/atoms/atom.js";
import { faninsOf, type SmallLut } from "../../../shared/netlist/atoms/small-lut.js";
import { hopDelay, lutDelay } from "../../../shared/timing/timed.js";
import type { Area } from "../area.js";
import type { Circuit } from "../circuit.js";
import type { Survey, Window } from "./window.js";

/** A smaller gain, in LUT delays, is lost in the noise of placement. */
export const LEAST_GAIN = 0.2;

/** An edit that has been priced and not yet made. */
export interface Proposal {
  /** Picoseconds saved, times the critical flow that they are saved for. */
  benefit: number;
  /** Where that flow passes. */
  atom: AtomId;
  cost: Area;
  /** Makes the edit, unless another has changed what it was planned on. Returns whether it did. */
  apply(): boolean;
}

/** New LUTs for a window, the one for its root last. Fanin ~i is the plan's own LUT i. */
export type Plan = SmallLut[];

export interface PlacedPlan {
  luts: Plan;
  /** The member on whose tile each LUT would go. */
  sites: AtomId[];
  /** How much sooner the root's output would be ready. */
  gain: number;
  /** By leaf: its slack afterwards, measured like `Leaf.slack` against the root's old time. */
  slacks: number[];
}

/** Finds preferred locations for a plan: the root stays, and each other LUT takes the member's tile that is quickest. */
export function placePlan({ circuit, model: { arch } }: Survey, window: Window, luts: Plan): PlacedPlan {
  const sites: AtomId[] = [];
  const times = new Map(window.leaves.map(({ atom, time }) => [atom, time]));
  const through = (fanin: AtomId, site: AtomId): number =>
    hopDelay(circuit, arch, fanin < 0 ? sites[~fanin] : fanin, site) + lutDelay(arch);
  const readyAt = ({ fanins }: SmallLut, site: AtomId): number =>
    Math.max(...fanins.map((fanin) => (times.get(fanin) as number) + through(fanin, site)));
  for (const [index, lut] of luts.entries()) {
    const atRoot = (site: AtomId): number => readyAt(lut, site) + hopDelay(circuit, arch, site, window.root);
    const choices = index === luts.length - 1 ? [window.root] : window.members;
    sites.push(choices.reduce((best, site) => (atRoot(site) < atRoot(best) ? site : best)));
    times.set(~index, readyAt(lut, sites[index]));
  }
  const requireds = new Map([[~(luts.length - 1), 0]]);
  for (let index = luts.length - 1; index >= 0; index--) {
    for (const fanin of luts[index].fanins) {
      const required = (requireds.get(~index) ?? Infinity) - through(fanin, sites[index]);
      requireds.set(fanin, Math.min(required, requireds.get(fanin) ?? Infinity));
    }
  }
  const slacks = window.leaves.map(({ atom, time }) => (requireds.get(atom) ?? Infinity) - time);
  return { luts, sites, gain: -(times.get(~(luts.length - 1)) as number), slacks };
}

/** A check that some atoms still exist and read what they read now. */
export function whileUnchanged({ netlist }: Circuit, atoms: AtomId[]): () => boolean {
  const state = (): string => atoms.map((atom) => `${netlist.kinds[atom]}:${faninsOf(netlist, atom)}`).join();
  const before = state();
  return () => state() === before;
}

/** Other paths take over when one gains more than this many LUT delays. */
const USEFUL_LEVELS = 2;

export function proposePlan({ circuit, model, flows }: Survey, window: Window, plan: PlacedPlan): Proposal {
  const { root, members, freed } = window;
  const isCurrent = whileUnchanged(circuit, members);
  const growth = plan.luts.length - freed;
  return {
    atom: root,
    benefit: flows.byAtom[root] * Math.min(plan.gain, USEFUL_LEVELS * lutDelay(model.arch)),
    cost: { luts: growth, elements: growth },
    apply(): boolean {
      if (!isCurrent()) return false;
      const made: AtomId[] = [];
      for (const [index, lut] of plan.luts.entries()) {
        const fanins = lut.fanins.map((fanin) => (fanin < 0 ? made[~fanin] : fanin));
        made.push(circuit.addLut({ ...lut, fanins }, plan.sites[index]));
      }
      const equal = made[made.length - 1];
      circuit.claimRewrite(root, equal, [...members, ...made]);
      circuit.replace(root, equal);
      for (const atom of made) circuit.release(atom);
      return true;
    },
  };
}
