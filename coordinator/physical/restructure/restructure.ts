import type { AtomId } from "../../../shared/netlist/atoms/atom.js";
import { combinationalOrder } from "../../../shared/netlist/atoms/traverse.js";
import { criticalFlows, type TimingModel, timed } from "../../../shared/timing/timed.js";
import { type Area, roomLeft } from "../area.js";
import type { Circuit } from "../circuit.js";
import type { Decomposer } from "./decompose.js";
import { proposeCopy } from "./duplicate.js";
import type { Proposal } from "./plan.js";
import { recoverArea } from "./recover-area.js";
import { Relief } from "./relief.js";
import type { Expander } from "./shannon.js";
import type { Survey } from "./window.js";

export interface RestructureOptions {
  /** Present if Shannon expansion is wanted. */
  expander?: Expander;
  /** Present if decomposition, and with it duplication, is wanted. */
  decomposer?: Decomposer;
  limit: Area;
  /** How many LUTs one pass may add. */
  quota: number;
  passes: number;
}

/** How many atoms are examined for each LUT of the quota. */
const CANDIDATES = 4;
/** Atoms with less than this share of the greatest flow are not examined. */
const LEAST_FLOW = 0.005;
/** What any edit costs, and what each element does, in LUTs: even an edit that adds nothing disturbs the placement. */
const EDIT_COST = 0.2;
const ELEMENT_COST = 0.2;
/** An edit that yields less for its cost than this share of what the best one does must wait. */
const LEAST_YIELD = 0.1;

/**
 * Rewrites critical logic in place, at preferred locations. In each pass the techniques bid for the same area, and the
 * edits that save the most delay for it are made. Returns how many were.
 */
export function restructure(circuit: Circuit, model: TimingModel, options: RestructureOptions): number {
  if (!options.expander && !options.decomposer) return 0;
  recoverArea(surveyOf(circuit, model, combinationalOrder(circuit.netlist)));
  let edits = 0;
  for (let pass = 0; pass < options.passes; pass++) {
    const room = roomLeft(circuit.netlist, options.limit);
    room.luts = Math.min(room.luts, options.quota);
    room.elements = Math.min(room.elements, 2 * options.quota);
    const luts = combinationalOrder(circuit.netlist);
    const survey = surveyOf(circuit, model, luts);
    const made = applyBest(proposalsFor(survey, luts, options), room, new Relief(survey));
    circuit.tidy();
    if (made === 0) break;
    edits += made;
  }
  return edits;
}

function surveyOf(circuit: Circuit, model: TimingModel, luts: Int32Array): Survey {
  const timing = timed(circuit, model);
  return {
    circuit,
    model,
    timing,
    flows: criticalFlows(circuit.netlist, timing, luts),
  };
}

function proposalsFor(
  survey: Survey,
  luts: Int32Array,
  { expander, decomposer, quota }: RestructureOptions,
): Proposal[] {
  const { circuit } = survey;
  const count = CANDIDATES * quota;
  const proposals = expander?.propose(survey, luts, count) ?? [];
  if (!decomposer) return proposals;
  const { byAtom, byConnection } = survey.flows;
  for (const atom of busiest(byAtom, count)) {
    if (circuit.isFreeLut(atom)) proposals.push(...decomposer.propose(survey, atom));
    for (const connection of circuit.fanoutsOf(atom)) {
      const copy = byConnection[connection] > LEAST_YIELD * byAtom[atom] && proposeCopy(survey, connection);
      if (copy) proposals.push(copy);
    }
  }
  return proposals;
}

function busiest(flows: Float32Array, count: number): AtomId[] {
  const atoms: AtomId[] = [];
  const least = LEAST_FLOW * flows.reduce((most, flow) => Math.max(most, flow), 0);
  for (let atom = 0; atom < flows.length; atom++) if (flows[atom] > least) atoms.push(atom);
  return atoms.sort((a, b) => flows[b] - flows[a]).slice(0, count);
}

function yieldOf({ benefit, cost }: Proposal): number {
  return benefit / (EDIT_COST + Math.max(0, cost.luts) + ELEMENT_COST * Math.max(0, cost.elements));
}

function applyBest(proposals: Proposal[], room: Area, relief: Relief): number {
  let made = 0;
  let floor = 0;
  for (const proposal of proposals.sort((a, b) => yieldOf(b) - yieldOf(a))) {
    const { luts, elements } = proposal.cost;
    if (yieldOf(proposal) <= floor) break;
    if (luts > Math.max(0, room.luts) || elements > Math.max(0, room.elements) || !relief.apply(proposal)) continue;
    floor ||= LEAST_YIELD * yieldOf(proposal);
    room.luts -= luts;
    room.elements -= elements;
    made++;
  }
  return made;
}
