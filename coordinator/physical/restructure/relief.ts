import { type AtomId, LUT, PINS, sinkOf } from "../../../shared/netlist/atoms/atom.js";
import type { Proposal } from "./plan.js";
import type { Survey } from "./window.js";

/** Smaller shares of an edit's flow are not followed. It divides faster among sinks than among fanins. */
const LEAST_BACKWARD = 0.05;
const LEAST_FORWARD = 0.0125;
/** An atom waits for the next pass once this share of its flow runs through edits of this one. */
const RELIEVED = 0.9;

/** Tracks which critical paths one pass has sped up, so that its area goes to parallel paths and not to one path twice. */
export class Relief {
  private readonly shares: Float32Array;

  constructor(private readonly survey: Survey) {
    this.shares = new Float32Array(survey.flows.byAtom.length);
  }

  /** Makes an edit unless its paths have been served already. Returns whether it did. */
  apply(proposal: Proposal): boolean {
    const { atom: root } = proposal;
    if (this.survey.circuit.netlist.kinds[root] !== LUT) return proposal.apply();
    if (this.shares[root] > RELIEVED) return false;
    const served = this.flowsThrough(root);
    if (!proposal.apply()) return false;
    for (const [atom, flow] of served) this.shares[atom] += flow / this.survey.flows.byAtom[atom];
    return true;
  }

  /** The atoms on the critical paths through `root`, each with a part of that flow. One may come more than once. */
  private flowsThrough(root: AtomId): [AtomId, number][] {
    const { circuit, flows } = this.survey;
    const { netlist } = circuit;
    const { byAtom, byConnection } = flows;
    const before: [AtomId, number][] = [[root, byAtom[root]]];
    const after = [...before];
    for (const [atom, flow] of before) {
      for (let pin = 0; netlist.kinds[atom] === LUT && pin < netlist.faninCounts[atom]; pin++) {
        const part = (flow * byConnection[PINS * atom + pin]) / byAtom[atom];
        if (part > LEAST_BACKWARD * byAtom[root]) before.push([netlist.fanin(atom, pin), part]);
      }
    }
    for (const [atom, flow] of after) {
      for (const at of circuit.fanoutsOf(atom)) {
        const part = (flow * byConnection[at]) / byAtom[atom];
        if (netlist.kinds[sinkOf(at)] === LUT && part > LEAST_FORWARD * byAtom[root]) after.push([sinkOf(at), part]);
      }
    }
    return [...before, ...after.slice(1)];
  }
}
