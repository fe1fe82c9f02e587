/** How long a path may take from one clock edge to another. */
import { NONE } from "../../netlist/atoms/atom.js";
import { closestEdges } from "./clock-network.js";
import type { BoundConstraints, Clock, Edge, Latency, PortDelay, Relaxation } from "./constraints.js";

/** Covers the rounding of doubles, so that an exact budget does not lose a picosecond. */
const ROUNDING_PS = 1e-4;

/** A clock edge at one end of a path. */
export interface Reference {
  edge: Edge;
  /** At a port with several delays: by how much this one is less than the greatest, which the analyser counts. */
  credit: number;
  port?: Pick<PortDelay, "includesSourceLatency" | "includesNetworkLatency">;
}

function sourceLatencyOf(clocks: Clock[], index: number): Latency | undefined {
  // Redefinitions can make masters run in a ring, so the walk is bounded.
  let clock: Clock | undefined = clocks[index];
  for (let steps = 0; clock && !clock.sourceLatency && steps < clocks.length; steps++)
    clock = clocks[clock.master ?? NONE];
  return clock?.sourceLatency;
}

function latencyOf({ clocks }: BoundConstraints, { edge, port }: Reference, when: "early" | "late"): number {
  if (edge === NONE) return 0;
  const source = port?.includesSourceLatency ? undefined : sourceLatencyOf(clocks, edge >> 1);
  const network = port?.includesNetworkLatency ? undefined : clocks[edge >> 1].networkLatency;
  return (source?.[edge & 1][when] ?? 0) + (network?.[edge & 1][when] ?? 0);
}

/** Jitter counts as half the root of the sum of squares, with the system's at both ends. */
function uncertaintyOf({ uncertainties, clocks, systemJitter }: BoundConstraints, launch: Edge, capture: Edge): number {
  if (capture === NONE) return 0;
  const given =
    uncertainties.findLast(({ from, to }) => from?.has(launch) && to.has(capture)) ??
    uncertainties.findLast(({ from, to }) => !from && to.has(capture));
  const { jitter, master = NONE } = clocks[capture >> 1];
  return (given?.margin ?? 0) + Math.hypot(systemJitter, systemJitter, jitter || (clocks[master]?.jitter ?? 0)) / 2;
}

export function areUnrelated({ clockGroups }: BoundConstraints, launch: Edge, capture: Edge): boolean {
  if (launch === NONE || capture === NONE) return false;
  return clockGroups.some((groups) => {
    const [a, b] = [launch, capture].map((edge) => groups.findIndex((group) => group.has(edge >> 1)));
    return a !== b && (groups.length === 1 || (a >= 0 && b >= 0));
  });
}

/** In whole picoseconds, rounded down; +∞ if the path is not timed. */
export function budgetOf(bound: BoundConstraints, from: Reference, to: Reference, rule?: Relaxation): number {
  if (rule?.kind === "false" || areUnrelated(bound, from.edge, to.edge)) return Infinity;
  const [launch, capture] = [from, to].map(({ edge }): Clock | undefined => bound.clocks[edge >> 1]);
  let time: number;
  if (rule?.kind === "max") time = rule.delay;
  else if (!launch || !capture) return Infinity;
  else {
    time = closestEdges(launch, from.edge, capture, to.edge);
    if (rule) time += (rule.cycles - 1) * (rule.ofLaunch ? launch : capture).period;
  }
  const limit = rule?.kind === "max" ? rule : undefined;
  if (!limit?.ignoresLatency) time += latencyOf(bound, to, "early") - latencyOf(bound, from, "late");
  if (!limit?.ignoresUncertainty) time -= uncertaintyOf(bound, from.edge, to.edge);
  return Math.floor(time + from.credit + to.credit + ROUNDING_PS);
}
