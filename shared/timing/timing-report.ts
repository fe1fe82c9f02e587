import type { Arch } from "../device/arch.js";
import type { Placement } from "../device/placement.js";
import { ADDER_CARRY, type AtomId, isCombinational, LUT, NONE, PINS, REGISTER } from "../netlist/atoms/atom.js";
import type { AtomNetlist } from "../netlist/atoms/atom-netlist.js";
import { TimingAnalyser } from "./analyser.js";
import type { PathRules } from "./constraints/path-rules.js";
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
  /** Absent with no constraints. */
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

interface Endpoint {
  end: AtomId;
  launch: number;
  slack: number;
}

export function reportTiming(subject: ReportSubject, rules: PathRules): ClockTiming[] {
  const { netlist, placement, arch, delays = placedDelays(netlist, arch, placement) } = subject;
  const analyser = new TimingAnalyser(netlist, arch, rules);
  analyser.analyse(delays);
  const { launches, terminals } = analyser;
  const worst = new Map<AtomId, Endpoint>();
  for (const [launch, { endSlacks }] of launches.entries()) {
    for (let end = 0; end < netlist.size; end++) {
      const slack = endSlacks[end];
      if (slack < (worst.get(end)?.slack ?? Infinity)) worst.set(end, { end, launch, slack });
    }
  }
  const byClock = new Map([...rules.clocks.keys(), NONE].map((clock): [number, Endpoint[]] => [clock, []]));
  for (const endpoint of worst.values())
    byClock.get(rules.terminalOf(netlist, endpoint.end, "to").edge >> 1)?.push(endpoint);
  if (byClock.get(NONE)?.length === 0) byClock.delete(NONE);

  const pathTo = ({ end, launch, slack }: Endpoint): TimedPath => {
    const { arrivals } = launches[launch];
    const delayPs = analyser.latestInput(launches[launch], end, delays) + terminals.endDelays[end];
    const points = [pointOf(subject, end, delayPs)];
    for (let atom = end; points.length === 1 || isCombinational(netlist.kinds[atom]); ) {
      const arrival = (at: number): number => arrivals[netlist.fanins[at]] + delays[at];
      let latest = PINS * atom;
      for (let pin = 1; pin < netlist.faninCounts[atom]; pin++)
        if (arrival(PINS * atom + pin) > arrival(latest)) latest = PINS * atom + pin;
      atom = netlist.fanins[latest];
      const isInner =
        netlist.isCellPin(atom) && (netlist.roles[atom] === ADDER_CARRY || netlist.names[atom] === undefined);
      if (!isInner) points.push(pointOf(subject, atom, arrivals[atom]));
    }
    const launchClock = rules.clocks[terminals.launches[launch].edge >> 1]?.name;
    return { launchClock, delayPs, slackPs: rules.isUnclocked ? undefined : slack, points: points.reverse() };
  };
  return [...byClock].map(([clock, endpoints]) => {
    endpoints.sort((a, b) => a.slack - b.slack);
    const failing = rules.isUnclocked ? [] : endpoints.filter(({ slack }) => slack < 0);
    const paths = endpoints.slice(0, PATHS_PER_CLOCK).map(pathTo);
    return {
      clock: rules.clocks[clock]?.name,
      periodPs: rules.clocks[clock]?.period,
      endpoints: endpoints.length,
      worstSlackPs: paths[0]?.slackPs,
      negativeSlackPs: failing.reduce((sum, { slack }) => sum + slack, 0),
      failingEndpoints: failing.length,
      paths,
    };
  });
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

/** One line on a clock: whether it is met, and by how much. */
export function summariseClock({
  clock,
  periodPs,
  endpoints,
  worstSlackPs,
  failingEndpoints,
  paths,
}: ClockTiming): string {
  const subject = clock === undefined ? "Paths that no clock captures" : `Clock ${clock} (${periodPs} ps)`;
  if (paths.length === 0) return `${subject}: no timed path.`;
  if (worstSlackPs === undefined) return `No clock is constrained. Longest path: ${paths[0].delayPs} ps.`;
  const verdict = failingEndpoints === 0 ? "met" : `missed at ${failingEndpoints} of ${endpoints} endpoints`;
  return `${subject}: ${verdict}, worst slack ${worstSlackPs} ps.`;
}

/** The text of timing.txt. */
export function timingText(clocks: ClockTiming[]): string[] {
  const lines = clocks.map(summariseClock);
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
  return lines.map((line) => `${line}\n`);
}
