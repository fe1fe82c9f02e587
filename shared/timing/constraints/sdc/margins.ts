/** The commands that say how clocks relate to each other, and ports to clocks. */
import { INPUT_PAD, NONE, OUTPUT_PAD } from "../../../netlist/atoms/atom.js";
import { type Edge, noLatency, type PortDelay } from "../constraints.js";
import { type Call, NO_HOLD_ANALYSIS, NO_OBJECT, type SdcCommand } from "./call.js";

/** An option for one end of a path, and its forms for one edge. */
export function edgeOptions(end: string): string[] {
  return [`-${end}`, `-rise_${end}`, `-fall_${end}`];
}

/** Which edges of a clock each of those forms means. */
export const EDGES_OF_OPTION: number[][] = [[0, 1], [0], [1]];

function edgesOf(call: Call, end: string): Set<Edge> {
  const edges = edgeOptions(end).flatMap((option, form) =>
    call.clocks(call.all(option)).flatMap((clock) => EDGES_OF_OPTION[form].map((edge) => 2 * clock + edge)),
  );
  return new Set(edges);
}

const clockLatency: SdcCommand = (call, { bound, isSurvey }) => {
  call.accept(["-clock"], ["-source", "-early", "-late", "-min", "-max", "-rise", "-fall"], 2);
  const latency = call.time(call.rest[0]);
  const only = call.clocks(call.all("-clock"));
  const clocks = call.clocks([call.rest[1]]).filter((clock) => only.length === 0 || only.includes(clock));
  if (clocks.length === 0 && !isSurvey) return call.leaveOut(NO_OBJECT);
  const [isEarly, isLate] = [call.has("-early", "-min"), call.has("-late", "-max")];
  for (const clock of clocks.map((index) => bound.clocks[index])) {
    if (call.has("-source")) clock.sourceLatency ??= noLatency();
    for (const [edge, times] of ((call.has("-source") && clock.sourceLatency) || clock.networkLatency).entries()) {
      if (edge ? call.hasOnly("-rise", "-fall") : call.hasOnly("-fall", "-rise")) continue;
      if (isEarly || !isLate) times.early = latency;
      if (isLate || !isEarly) times.late = latency;
    }
  }
};

const clockUncertainty: SdcCommand = (call, { bound, isSurvey }) => {
  const [froms, tos] = [edgeOptions("from"), edgeOptions("to")];
  call.accept([...froms, ...tos], ["-setup", "-hold", "-rise", "-fall", "-add", "-enable_same_physical_edge"]);
  const [value = call.fail("the uncertainty is missing"), ...objects] = call.rest;
  const margin = call.time(value);
  if (call.hasOnly("-hold", "-setup")) return call.leaveOut(NO_HOLD_ANALYSIS);
  const edgesOfAll = (clocks: number[]): Set<Edge> => new Set(clocks.flatMap((clock) => [2 * clock, 2 * clock + 1]));
  // As in VPR, an end that is not given means every clock.
  const own = objects.length > 0 ? call.clocks(objects) : [...bound.clocks.keys()];
  const to = call.has(...tos) ? edgesOf(call, "to") : edgesOfAll(own);
  for (const edge of to)
    if (edge & 1 ? call.hasOnly("-rise", "-fall") : call.hasOnly("-fall", "-rise")) to.delete(edge);
  const from = call.has(...froms) ? edgesOf(call, "from") : undefined;
  if (!isSurvey && (to.size === 0 || from?.size === 0)) return call.leaveOut(NO_OBJECT);
  bound.uncertainties.push({ from, to, margin });
};

const clockGroups: SdcCommand = (call, { bound, isSurvey }) => {
  call.accept(
    ["-group", "-name"],
    ["-asynchronous", "-exclusive", "-logically_exclusive", "-physically_exclusive", "-allow_paths"],
    0,
  );
  call.need("-group");
  const groups = call.all("-group").map((group) => new Set(call.clocks([group])));
  if (call.has("-allow_paths")) return call.leaveOut("with -allow_paths it concerns only crosstalk");
  if (!isSurvey && groups.some((group) => group.size === 0)) call.warn("a group has no clock");
  bound.clockGroups.push(groups);
};

function portDelay(direction: "input" | "output"): SdcCommand {
  return (call: Call, { bound, netlist, isSurvey }) => {
    const included = ["-source_latency_included", "-network_latency_included"];
    call.accept(["-clock"], ["-max", "-min", "-rise", "-fall", "-clock_fall", "-add_delay", ...included], 2);
    // Some tools let the ports come first.
    const [time, objects] =
      /^\s*[-+.\d]/.test(call.rest[0]) || !/^\s*[-+.\d]/.test(call.rest[1]) ? call.rest : call.rest.toReversed();
    const delay = call.time(time);
    if (call.hasOnly("-min", "-max")) return call.leaveOut(NO_HOLD_ANALYSIS);
    if (isSurvey) return;
    const clocks = call.clocks(call.all("-clock"));
    if (call.has("-clock") && clocks.length !== 1) call.fail("-clock must name one clock");
    const named = call.objects([objects], ["port"], ["pin"], ["net"]);
    const kind = direction === "input" ? INPUT_PAD : OUTPUT_PAD;
    const ports = new Set(named.filter((it) => it.kind !== "clock" && netlist.kinds[it.id] === kind));
    const other = named.find((it) => !ports.has(it));
    if (ports.size === 0) return other ? call.fail(`${other.name} is not an ${direction}`) : call.leaveOut(NO_OBJECT);
    // VPR's files give every port to both commands.
    const { inputs, outputs } = netlist.boundary;
    if (other && named.length < inputs.length + outputs.length) call.warn(`${other.name} is not an ${direction}`);
    const edge = clocks.length > 0 ? 2 * clocks[0] + Number(call.has("-clock_fall")) : NONE;
    const transitions = (["rise", "fall"] as const).filter((it) => call.has(`-${it}`) || !call.has("-rise", "-fall"));
    const [includesSourceLatency, includesNetworkLatency] = included.map((flag) => call.has(flag));
    const added = transitions.map(
      (transition): PortDelay => ({ edge, transition, delay, includesSourceLatency, includesNetworkLatency }),
    );
    const stays = ({ transition }: PortDelay): boolean => call.has("-add_delay") || !transitions.includes(transition);
    const replaced = [...ports].find(({ id }) =>
      bound.portDelays.get(id)?.some((old) => !stays(old) && old.edge !== edge),
    );
    if (replaced)
      call.warn(`it replaces the delay of ${replaced.name} from another clock edge; -add_delay would keep both`);
    for (const { id } of ports) bound.portDelays.set(id, [...(bound.portDelays.get(id) ?? []).filter(stays), ...added]);
  };
}

export const MARGIN_COMMANDS: Record<string, SdcCommand> = {
  set_clock_latency: clockLatency,
  set_clock_uncertainty: clockUncertainty,
  set_clock_groups: clockGroups,
  set_input_delay: portDelay("input"),
  set_output_delay: portDelay("output"),
  set_input_jitter: (call, { bound }) => {
    call.accept([], [], 2);
    const jitter = call.time(call.rest[1]);
    for (const clock of call.clocks([call.rest[0]])) bound.clocks[clock].jitter = jitter;
  },
  set_system_jitter: (call, { bound }) => {
    call.accept([], [], 1);
    bound.systemJitter = call.time(call.rest[0]);
  },
};
