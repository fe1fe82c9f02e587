import type { Arch } from "../device/arch.js";
import type { Placement } from "../device/placement.js";
import { ADDER_CARRY, type AtomId, isCombinational, LUT, NONE, PINS, REGISTER } from "../netlist/atoms/atom.js";
import type { AtomNetlist } from "../netlist/atoms/atom-netlist.js";
import { TimingAnalyser } from "./analyser.js";
import type { Check, PathRules } from "./constraints/path-rules.js";
import { type PathEnd, pathEnds, type Untimed } from "./coverage.js";
import { placedDelays } from "./delays.js";

export interface PathPoint {
  name: string;
  /** A `cell` is a pin of a RAM, a multiplier or an adder. */
  kind: "port" | "register" | "lut" | "cell";
  x: number;
  y: number;
  /** At its output; for the last point, with its set-up time or output delay. */
  arrivalPs: number;
}

export interface TimedPath {
  launchClock?: string;
  delayPs: number;
  /** Absent if the path has no limit. */
  slackPs?: number;
  points: PathPoint[];
}

/** The paths that one clock captures, or with no `clock` those that none does. */
export interface ClockTiming {
  clock?: string;
  periodPs?: number;
  endpoints: number;
  /** Absent if no path is timed. */
  worstSlackPs?: number;
  /** The sum over the failing endpoints. */
  negativeSlackPs: number;
  failingEndpoints: number;
  /** Those of the endpoints that have no limit and are only to be as fast as possible, as with a period of 0. */
  openEndpoints?: number;
  /** The worst path to each of the worst endpoints. */
  paths: TimedPath[];
}

export interface ReportSubject {
  netlist: AtomNetlist;
  placement: Placement;
  arch: Arch;
  /** By connection; by default, those of the placement. */
  delays?: Float32Array;
  nameOf(atom: AtomId): string;
}

const PATHS_PER_CLOCK = 5;

interface Endpoint extends PathEnd {
  check: Check;
  slack: number;
}

/** A path with a limit comes before one with none. */
function byUrgency(a: Endpoint, b: Endpoint): number {
  return Number(a.check.isOpen) - Number(b.check.isOpen) || a.slack - b.slack;
}

export function reportTiming(subject: ReportSubject, rules: PathRules): ClockTiming[] {
  const { netlist, placement, arch, delays = placedDelays(netlist, arch, placement) } = subject;
  const analyser = new TimingAnalyser(netlist, arch, rules);
  analyser.analyse(delays);
  const byClock = new Map([...rules.clocks.keys(), NONE].map((clock) => [clock, new Map<AtomId, Endpoint>()]));
  for (const path of pathEnds(netlist, analyser, rules, delays)) {
    for (const check of path.checks) {
      const endpoint = { ...path, check, slack: check.budget - path.delay };
      const worst = byClock.get(check.capture >> 1);
      const known = worst?.get(path.end);
      if (check.budget < Infinity && (!known || byUrgency(endpoint, known) < 0)) worst?.set(path.end, endpoint);
    }
  }
  if (byClock.get(NONE)?.size === 0) byClock.delete(NONE);

  return [...byClock].map(([clock, worst]) => {
    const endpoints = [...worst.values()].sort(byUrgency);
    const limited = endpoints.filter(({ check }) => !check.isOpen);
    const failing = limited.filter(({ slack }) => slack < 0);
    const paths = endpoints.slice(0, PATHS_PER_CLOCK).map(
      (endpoint): TimedPath => ({
        launchClock: rules.clocks[endpoint.check.launch >> 1]?.name,
        delayPs: endpoint.delay,
        slackPs: endpoint.check.isOpen ? undefined : endpoint.slack,
        points: trace(subject, analyser, endpoint),
      }),
    );
    return {
      clock: rules.clocks[clock]?.name,
      periodPs: clock === NONE ? undefined : Math.round(rules.clocks[clock].period),
      endpoints: endpoints.length,
      worstSlackPs: paths[0]?.slackPs,
      negativeSlackPs: failing.reduce((sum, { slack }) => sum + slack, 0),
      failingEndpoints: failing.length,
      openEndpoints: rules.isUnclocked ? undefined : endpoints.length - limited.length,
      paths,
    };
  });
}

function trace(subject: ReportSubject, analyser: TimingAnalyser, path: PathEnd): PathPoint[] {
  const { netlist } = subject;
  const { launches, terminals } = analyser;
  const points = [pointOf(subject, path.end, path.delay)];
  for (let { launch, driver: atom } = path; ; ) {
    const isInner =
      netlist.isCellPin(atom) && (netlist.roles[atom] === ADDER_CARRY || netlist.names[atom] === undefined);
    if (!isInner) points.push(pointOf(subject, atom, launches[launch].arrivals[atom]));
    if (!isCombinational(netlist.kinds[atom])) return points.reverse();
    let latest = { time: -Infinity, launch, atom };
    for (const [index, { arrivals, delays }] of launches.entries()) {
      for (let at = PINS * atom; at < PINS * atom + netlist.faninCounts[atom]; at++) {
        const time = arrivals[netlist.fanins[at]] + delays[at];
        if (time > latest.time && terminals.after(index, atom) === launch)
          latest = { time, launch: index, atom: netlist.fanins[at] };
      }
    }
    ({ launch, atom } = latest);
  }
}

function pointOf({ netlist, placement, nameOf }: ReportSubject, atom: AtomId, arrivalPs: number): PathPoint {
  const kind =
    netlist.kinds[atom] === LUT
      ? "lut"
      : netlist.kinds[atom] === REGISTER
        ? "register"
        : netlist.isPad(atom)
          ? "port"
          : "cell";
  return { name: nameOf(atom), kind, x: placement.xs[atom], y: placement.ys[atom], arrivalPs };
}

/** One line on a clock: whether it is met, by how much, and what the verdict leaves out. */
export function summariseClock(timing: ClockTiming, untimed: Untimed): string {
  const { clock, periodPs, endpoints, worstSlackPs, failingEndpoints, openEndpoints, paths } = timing;
  const subject = clock === undefined ? "Paths that no clock captures" : `Clock ${clock} (${periodPs} ps)`;
  if (paths.length === 0) return `${subject}: no timed path.`;
  if (worstSlackPs === undefined) {
    const aim = clock === undefined ? "No clock is constrained" : `${subject}: as fast as possible`;
    return `${aim}. Longest path: ${paths[0].delayPs} ps.`;
  }
  const verdict = failingEndpoints === 0 ? "met" : `missed at ${failingEndpoints} of ${endpoints} endpoints`;
  const open = openEndpoints ? ` With no limit: ${counted(openEndpoints, "endpoint")}.` : "";
  const unchecked = `${counted(untimed.endpoints.length, "endpoint")} and ${counted(untimed.inputs.length, "input")}`;
  return `${subject}: ${verdict}, worst slack ${worstSlackPs} ps.${open} Not timed in the design: ${unchecked}.`;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The text of timing.txt. */
export function timingText(clocks: ClockTiming[], untimed: Untimed): string[] {
  const lines = clocks.map((clock) => summariseClock(clock, untimed));
  for (const { clock, paths } of clocks) {
    for (const { launchClock, delayPs, slackPs, points } of paths) {
      const [from, to] = [launchClock, clock].map((name) => (name === undefined ? "" : ` (${name})`));
      const slack = slackPs === undefined ? "" : `, slack ${slackPs} ps`;
      lines.push("", `${points[0].name}${from} -> ${points.at(-1)?.name}${to}: ${delayPs} ps${slack}`);
      for (const { name, kind, x, y, arrivalPs } of points) {
        lines.push(`${String(arrivalPs).padStart(9)}  ${kind.padEnd(8)}  ${`${x},${y}`.padEnd(7)}  ${name}`);
      }
    }
  }
  for (const [title, list] of [
    ["Endpoints", untimed.endpoints],
    ["Inputs", untimed.inputs],
  ] as const) {
    if (list.length > 0) lines.push("", `${title} that nothing times:`);
    for (const { name, reason } of list) lines.push(`  ${name}: ${reason}`);
  }
  return lines.map((line) => `${line}\n`);
}
