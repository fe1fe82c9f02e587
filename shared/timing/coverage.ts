/** What the constraints leave untimed, and which of them do nothing. Neither depends on any delay. */
import type { Arch } from "../device/arch.js";
import { type AtomId, endsPaths, INPUT_PAD, NONE, OUTPUT_PAD, PINS } from "../netlist/atoms/atom.js";
import type { AtomNetlist } from "../netlist/atoms/atom-netlist.js";
import { TimingAnalyser } from "./analyser.js";
import { commonStep } from "./constraints/clock-network.js";
import type { Check, PathRules } from "./constraints/path-rules.js";

/** The longest path of one launch into one input of an end. */
export interface PathEnd {
  end: AtomId;
  driver: AtomId;
  launch: number;
  delay: number;
  checks: Check[];
}

export type Untimed = Record<"endpoints" | "inputs", { name: string; reason: string }[]>;

/** Vivado's limit: clocks that do not line up within so many cycles are unrelated in all but name. */
const MOST_CYCLES = 1000;

/** `analyser` has just analysed `delays`. */
export function* pathEnds(
  netlist: AtomNetlist,
  analyser: TimingAnalyser,
  rules: PathRules,
  delays: Float32Array,
): Generator<PathEnd> {
  const { terminals, launches } = analyser;
  for (let end = 0; end < netlist.size; end++) {
    for (let pin = 0; terminals.captureOf[end] !== NONE && pin < netlist.faninCounts[end]; pin++) {
      if (terminals.isDisabled(PINS * end + pin)) continue;
      const driver = netlist.fanin(end, pin);
      for (const [launch, { arrivals }] of launches.entries()) {
        if (arrivals[driver] === -Infinity) continue;
        const delay = arrivals[driver] + delays[PINS * end + pin] + terminals.endDelays[end];
        yield {
          end,
          driver,
          launch,
          delay,
          checks: rules.checks(terminals.launches[launch], terminals.captureAt(end, pin)),
        };
      }
    }
  }
}

/** The ends that some path reaches and none that is timed, and the inputs that start paths and none that is timed. */
export function findUntimed(
  netlist: AtomNetlist,
  arch: Arch,
  rules: PathRules,
  nameOf: (atom: AtomId) => string,
): Untimed {
  const untimed: Untimed = { endpoints: [], inputs: [] };
  if (rules.isUnclocked && rules.bound.exceptions.length + rules.bound.disabled.size === 0) return untimed;
  const delays = new Float32Array(PINS * netlist.size);
  const analyser = new TimingAnalyser(netlist, arch, rules);
  const { slacks } = analyser.analyse(delays);
  const every = new TimingAnalyser(netlist, arch).analyse(delays).slacks;
  const isUnclocked = (atom: AtomId): boolean =>
    !rules.isUnclocked && rules.referencesOf(netlist, atom)[0].edge === NONE;
  const isLeftOut = (connections: number[]): boolean =>
    connections.some((at) => every[at] < Infinity) && connections.every((at) => slacks[at] === Infinity);
  const fromUnclocked = new Set<AtomId>();
  for (const { end, checks } of pathEnds(netlist, analyser, rules, delays))
    if (checks.some(({ launch, exceptions }) => launch === NONE && exceptions.length === 0)) fromUnclocked.add(end);
  for (let atom = 0; atom < netlist.size; atom++) {
    const kind = netlist.kinds[atom];
    if (netlist.isPad(atom) && rules.clockSources.has(atom)) continue;
    if (
      endsPaths(kind) &&
      isLeftOut(Array.from({ length: netlist.faninCounts[atom] }, (_, pin) => PINS * atom + pin))
    ) {
      const own = kind === OUTPUT_PAD ? "no output delay" : "no clock";
      const others = fromUnclocked.has(atom) ? "its paths start with no clock or input delay" : "its paths are cut";
      untimed.endpoints.push({ name: nameOf(atom), reason: isUnclocked(atom) ? own : others });
    }
    if (kind !== INPUT_PAD) continue;
    const fanouts: number[] = [];
    for (let at = netlist.firstFanouts[atom]; at !== NONE; at = netlist.nextFanouts[at]) fanouts.push(at);
    const reason = isUnclocked(atom) ? "no input delay" : "its paths are cut, or end with no clock or output delay";
    if (isLeftOut(fanouts)) untimed.inputs.push({ name: nameOf(atom), reason });
  }
  return untimed;
}

/** Warns of each exception and clock that does nothing, of clocks that never line up, and of registers with none. */
export function auditConstraints(
  netlist: AtomNetlist,
  arch: Arch,
  rules: PathRules,
  file: string,
  warn: (message: string) => void,
): void {
  const { clocks, exceptions, portDelays } = rules.bound;
  const delays = new Float32Array(PINS * netlist.size);
  const analyser = new TimingAnalyser(netlist, arch, rules);
  analyser.analyse(delays);
  const lists = new Set<Check[]>();
  for (const { checks } of pathEnds(netlist, analyser, rules, delays)) lists.add(checks);
  const checks = [...lists].flat();
  const timed = checks.filter(({ budget }) => budget < Infinity);
  const covering = new Set(checks.flatMap((check) => check.exceptions));
  const applying = new Set(timed.map((check) => check.exceptions[0]));
  const messages = new Set<string>();
  for (const exception of exceptions) {
    if (!covering.has(exception)) messages.add(`${exception.place}: this exception covers no path`);
    else if (exception.rule.kind !== "false" && !applying.has(exception))
      messages.add(`${exception.place}: this exception changes nothing: its paths are not timed, or another one wins`);
  }

  const { launches, captures } = analyser.terminals;
  const references = [...launches, ...captures].flatMap((terminal) => terminal.references);
  const used = new Set([...references, ...[...portDelays.values()].flat()].map(({ edge }) => edge >> 1));
  for (const [index, { name, sources, place }] of clocks.entries()) {
    if (used.has(index) || clocks.some(({ master }) => master === index)) continue;
    const source = netlist.names[sources[0]] ?? name;
    messages.add(
      `${place}: the clock ${name}${source === name ? "" : ` on ${source}`} reaches no register, and no port's delay refers to it`,
    );
  }
  for (const { launch, capture, isOpen, exceptions } of timed) {
    if (isOpen || exceptions.at(0)?.rule.kind === "max") continue;
    const [first, second] = [Math.min(launch, capture), Math.max(launch, capture)].map((edge) => clocks[edge >> 1]);
    if (MOST_CYCLES * commonStep(first.period, second.period) >= Math.min(first.period, second.period)) continue;
    messages.add(
      `${second.place}: ${first.name} and ${second.name} do not line up within ${MOST_CYCLES} cycles, so paths between ` +
        "them get almost no time: derive one from the other, or use set_clock_groups",
    );
  }
  const unclocked = [...netlist.registerTypes.keys()].filter((it) => rules.referencesOf(netlist, it)[0].edge === NONE);
  if (clocks.length > 0 && unclocked.length > 0)
    messages.add(
      `${file}: no create_clock reaches ${netlist.names[unclocked[0]]}; registers that are not timed: ${unclocked.length}`,
    );
  for (const message of messages) warn(message);
}
