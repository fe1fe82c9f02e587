/**
 * Post-placement functional decomposition (Manohararajah, Singh, Brown and Vranesic, IWLS 2004): collapses the LUTs
 * round a critical connection and splits them again with the late inputs last. A LUT with other sinks stays for them,
 * and so is duplicated. Departures from the paper:
 * - LUTs have any size, and a window grows from a pair to as many as four.
 * - A bound set may take two LUTs, and there may be several sets.
 * - Non-disjoint splits are found by trying each variable as shared, not through don't-cares.
 */
import type { AtomId } from "../../../shared/netlist/atoms/atom.js";
import { tabulate, tidied, valueAt } from "../../../shared/netlist/atoms/small-lut.js";
import { inputSlack, lutDelay } from "../../../shared/timing/timed.js";
import { type BoundSet, findBoundSets, MAX_INPUTS, split, type WideFunction, withoutIdleInputs } from "./bound-sets.js";
import { LEAST_GAIN, type PlacedPlan, type Plan, type Proposal, placePlan, proposePlan } from "./plan.js";
import { PlanBook, type Shape } from "./plan-book.js";
import { type Survey, type Window, windowOf } from "./window.js";

/** Larger windows seldom have few enough inputs. */
const MAX_MEMBERS = 4;
/** The most LUTs that a window may become. */
const MAX_LUTS = 4;
/** How many bound sets are followed up at each step. */
const BRANCHES = 3;
/** The paper's e and λ: how sharply criticality counts, and the worst input's share of the cost. */
const EXPONENT = 16;
const WORST_SHARE = 0.8;
/** No input of a plan goes through more of its LUTs. */
const MOST_LEVELS = 3;

export class Decomposer {
  private readonly book: PlanBook = new PlanBook(decompositionsOf, MOST_LEVELS);

  /** The best new decomposition of each window that grows from `root` along its latest inputs. */
  propose(survey: Survey, root: AtomId): Proposal[] {
    const proposals: Proposal[] = [];
    let window = windowOf(survey, [root]);
    while (window.members.length < MAX_MEMBERS) {
      const latest = window.leaves[0]?.atom;
      if (latest === undefined || !survey.circuit.isFreeLut(latest) || window.leaves[0].slack === Infinity) break;
      window = windowOf(survey, [...window.members, latest]);
      if (window.leaves.length > MAX_INPUTS) break;
      const best = this.bestPlan(survey, window);
      if (best) proposals.push(proposePlan(survey, window, best));
    }
    return proposals;
  }

  private bestPlan(survey: Survey, window: Window): PlacedPlan | undefined {
    let best: PlacedPlan | undefined;
    let highest = 0;
    for (const luts of this.book.plansFor(survey, window)) {
      const plan = placePlan(survey, window, luts);
      const worth = costOf(survey, window, plan) / (1 + Math.max(0, luts.length - window.freed));
      if (plan.gain < LEAST_GAIN * lutDelay(survey.model.arch) || worth <= highest) continue;
      best = plan;
      highest = worth;
    }
    return best;
  }
}

function decompositionsOf({ levels, luts, lutSize }: Shape): Plan[] {
  return search(withoutIdleInputs(collapse(luts, levels.length)), new Map(levels.entries()), [], lutSize);
}

/** The paper's cost: the changes in slack of the worst input and of every input, each weighted by its criticality. */
function costOf({ circuit, timing }: Survey, { root, leaves }: Window, { gain, slacks }: PlacedPlan): number {
  const base = inputSlack(circuit.netlist, timing, root);
  const weight = (slack: number): number => Math.max(0, 1 - (base + slack) / timing.period) ** EXPONENT;
  let sum = 0;
  for (const [index, { slack }] of leaves.entries()) {
    if (slack < Infinity) sum += weight(slack) * (Math.min(slacks[index], slack + timing.period) - slack);
  }
  return WORST_SHARE * weight(0) * gain + (1 - WORST_SHARE) * sum;
}

/** The function of the last LUT. Fanins count the inputs first, and then the LUTs. */
function collapse(luts: Plan, inputs: number): WideFunction {
  const rows = new Uint8Array(1 << inputs);
  for (let row = 0; row < rows.length; row++) {
    let values = row;
    for (let index = 0; index < luts.length; index++) {
      const { fanins } = luts[index];
      let own = 0;
      for (let pin = 0; pin < fanins.length; pin++) own |= ((values >> fanins[pin]) & 1) << pin;
      values |= valueAt(luts[index], own) << (inputs + index);
    }
    rows[row] = values >> (inputs + luts.length - 1);
  }
  return { inputs: Array.from({ length: inputs }, (_, index) => index), rows };
}

/** Ways to finish `made` by taking bound sets out of `whole`, with no input going through more LUTs than its `levels`. */
function search(whole: WideFunction, levels: Map<number, number>, made: Plan, lutSize: number): Plan[] {
  const { inputs, rows } = whole;
  const surplus = inputs.length - lutSize;
  if (surplus <= 0) return [[...made, tidied(tabulate(inputs, (row) => rows[row]))]];
  const spareLuts = MAX_LUTS - 1 - made.length;
  const levelOf = (input: number): number => levels.get(input) as number;
  const allowed = inputs.reduce((mask: number, input, bit) => (levelOf(input) > 1 ? mask | (1 << bit) : mask), 0);
  const leastSaving = Math.ceil(surplus / spareLuts);
  if (leastSaving >= lutSize) return [];
  // Inputs are in order of lateness, so among equals the set with the highest lowest bit is made of the earliest.
  const merit = ({ saving, codeBits, bound }: BoundSet): number =>
    (saving >= surplus ? lutSize * lutSize : saving) / codeBits - 0.01 / (bound & -bound);
  const sets = findBoundSets(rows, allowed, lutSize, leastSaving)
    .filter(({ saving, codeBits }) => codeBits + Number(saving < surplus) <= spareLuts)
    .sort((a, b) => merit(b) - merit(a));
  const plans: Plan[] = [];
  for (const set of sets.slice(0, made.length === 0 ? BRANCHES : 1)) {
    const names = Array.from({ length: set.codeBits }, (_, bit) => ~(made.length + bit));
    const parts = split(whole, set, names);
    if (!parts) continue;
    const level = Math.min(...parts.luts.flatMap((lut) => lut.fanins.map(levelOf))) - 1;
    for (const name of names) levels.set(name, level);
    plans.push(...search(parts.rest, levels, [...made, ...parts.luts], lutSize));
  }
  return plans;
}
