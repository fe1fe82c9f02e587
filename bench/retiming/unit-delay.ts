import { checkFinal } from "../../coordinator/check/check-final.js";
import { Circuit } from "../../coordinator/physical/circuit.js";
import { ALL_REASONS, type Reason } from "../../coordinator/physical/holds/reasons.js";
import { heldAtoms } from "../../coordinator/physical/holds/rules.js";
import { FIRST_STEP } from "../../coordinator/physical/optimise.js";
import type { RetimeLimits } from "../../coordinator/physical/retime/passes.js";
import { retime } from "../../coordinator/physical/retime/retime.js";
import type { ArchDelays } from "../../shared/device/arch.js";
import { K6N10 } from "../../shared/device/built-in.js";
import { Placement } from "../../shared/device/placement.js";
import { atomsOf } from "../../shared/netlist/atoms/from-design.js";
import { designOf } from "../../shared/netlist/atoms/to-design.js";
import type { LutDesign } from "../../shared/netlist/design.js";
import { longestPathAnalyser } from "../../shared/timing/analyser.js";
import type { TimingModel } from "../../shared/timing/timed.js";

const delays: ArchDelays = { ...K6N10.delays };
for (const name of Object.keys(delays) as (keyof ArchDelays)[]) delays[name] = name === "lut" ? 1000 : 0;
const UNIT_DELAY: TimingModel = { arch: { ...K6N10, delays }, analyser: longestPathAnalyser, delayOf: () => 0 };

/** The theory takes ports to be synchronous, and counts no glitch on them. */
export const WITH_SYNCHRONOUS_PORTS: Reason[] = ALL_REASONS.filter(
  (reason) => reason !== "input" && reason !== "output",
);

/** Retimes a design in which only LUTs take time, by default with no limit on area, and proves the result. */
export function retimeByDepth(
  design: LutDesign,
  limits: Partial<RetimeLimits> = {},
): { before: LutDesign; after: LutDesign } {
  const netlist = atomsOf(design);
  const before = designOf(netlist);
  const placement = new Placement({ width: 3, height: 3 }, netlist.size);
  for (let atom = 0; atom < netlist.size; atom++) placement.place(atom, 1, 1);
  const frozen = heldAtoms(netlist, undefined, WITH_SYNCHRONOUS_PORTS);
  const circuit = new Circuit(netlist, placement, { netOf: before.netOf, frozen });
  retime(circuit, UNIT_DELAY, { luts: Infinity, elements: Infinity, addedPerTile: Infinity, ...limits }, FIRST_STEP);
  const after = designOf(netlist);
  checkFinal(before.design, after.design, circuit.derivation(after));
  return { before: before.design, after: after.design };
}
