/** The commands that single out paths. None is made to cover more than it names: what cannot be told apart is left out. */
import {
  type AtomId,
  endsPaths,
  NONE,
  OUTPUT_PAD,
  PINS,
  REGISTER,
  sinkOf,
  startsPaths,
} from "../../../netlist/atoms/atom.js";
import { faninsOf } from "../../../netlist/atoms/small-lut.js";
import type { Points, Relaxation } from "../constraints.js";
import type { ObjectKind, SdcObject } from "../find-objects.js";
import { type Call, NO_HOLD_ANALYSIS, NO_OBJECT, type SdcCommand } from "./call.js";
import { EDGES_OF_OPTION, edgeOptions } from "./margins.js";
import type { Session } from "./session.js";

type Position = "from" | "through" | "to";

const END_KINDS: ObjectKind[][] = [["clock"], ["port", "cell"], ["net"], ["pin"]];
const INNER_KINDS: ObjectKind[][] = [["port"], ["net"], ["pin"], ["cell"]];
const ONE_TRANSITION = "rising and falling data are not timed apart";
const UNFIT: Record<Position, string> = { from: "starts no path", through: "is on no path", to: "ends no path" };

/** Adds an object to `points`, or says why it cannot. */
function add({ netlist, finder }: Session, points: Points, position: Position, object: SdcObject): string | undefined {
  const { kind, id, name, role, pin } = object;
  if (role === "logic") return "is an input of a LUT, which mapping does not keep: name a net";
  if (role === "boundary" && (position === "to" || netlist.fanoutCounts[id] > 1))
    return "is only one branch of a net: name the net or a register";
  if (pin !== undefined) {
    if (position === "from") return UNFIT.from;
    if (netlist.faninCounts[id] > 1 || position === "through") points.pins.add(PINS * id + pin);
    else points.atoms.add(id);
    return undefined;
  }
  const fits = (atom: AtomId): boolean => {
    if (position === "through") return kind !== "clock" && role !== "clock";
    return position === "from"
      ? startsPaths(netlist.kinds[atom])
      : endsPaths(netlist.kinds[atom]) && role === undefined;
  };
  const atoms = (id === NONE ? finder.pinsOfBox(name) : [id]).filter(fits);
  for (const atom of atoms) points.atoms.add(atom);
  if (atoms.length > 0) return undefined;
  return id === NONE ? "is an instance of a module: name what is in it" : UNFIT[position];
}

/** `lists` has the words of the plain option, then those of its rising and falling forms. */
function pointsOf(call: Call, session: Session, position: Position, lists: string[][]): Points {
  const points: Points = { edges: new Set(), atoms: new Set(), pins: new Set() };
  for (const [form, words] of lists.entries()) {
    const objects = call.objects(words, ...(position === "through" ? INNER_KINDS : END_KINDS));
    if (session.isSurvey) {
      session.note(position === "through" ? "nets" : "registers", objects);
      continue;
    }
    // A port and the register behind it may share a name, and then only one of them can fit.
    const [faults, fitting] = [new Map<string, string>(), new Set<string>()];
    for (const object of objects) {
      const isClock = object.kind === "clock" && position !== "through";
      if (isClock) for (const edge of EDGES_OF_OPTION[form]) points.edges.add(2 * object.id + edge);
      const fault = isClock
        ? undefined
        : form > 0
          ? `is left out: ${ONE_TRANSITION}`
          : add(session, points, position, object);
      if (fault) faults.set(object.name, fault);
      else fitting.add(object.name);
    }
    const [first, ...others] = [...faults].filter(([name]) => !fitting.has(name));
    if (first)
      call.warn(
        `-${position} ${first.join(" ")}${others.length > 0 ? `, and ${others.length} more are left out` : ""}`,
      );
  }
  return points;
}

function exception(flags: string[], count: number, ruleOf: (call: Call) => Relaxation): SdcCommand {
  return (call, session) => {
    const options = ["from", "through", "to"].flatMap(edgeOptions);
    call.accept(options, [...flags, "-rise", "-fall"], count);
    if (call.hasOnly("-hold", "-setup")) return call.leaveOut(NO_HOLD_ANALYSIS);
    const rule = ruleOf(call);
    if (!call.has(...options) && rule.kind === "false") call.fail("-from, -through or -to is missing");
    if (call.has("-rise") !== call.has("-fall") || call.has("-rise_through", "-fall_through"))
      return call.leaveOut(ONE_TRANSITION);
    const [from, to] = (["from", "to"] as const).map((end) => {
      const forms = edgeOptions(end);
      return call.has(...forms)
        ? pointsOf(
            call,
            session,
            end,
            forms.map((form) => call.all(form)),
          )
        : undefined;
    });
    const through = call.all("-through").map((word) => pointsOf(call, session, "through", [[word]]));
    if ([from, to, ...through].some((it) => it && it.edges.size + it.atoms.size + it.pins.size === 0))
      return call.leaveOut("it covers no path");
    session.bound.exceptions.push({ from, to, through, rule, place: call.place });
  };
}

function maxDelay(call: Call): Relaxation {
  const ignoresUncertainty = call.has("-datapath_only");
  const ignoresLatency = ignoresUncertainty || call.has("-ignore_clock_latency");
  return { kind: "max", delay: call.time(call.rest[0]), ignoresLatency, ignoresUncertainty };
}

function multicycle(call: Call): Relaxation {
  if (!/^\s*\d{1,9}(\.0*)?\s*$/.test(call.rest[0])) call.fail(`"${call.rest[0]}" is not a number of cycles`);
  return { kind: "multicycle", cycles: Number(call.rest[0]), ofLaunch: call.has("-start") };
}

/** The connections at an object, each as its driver and its sink. */
function connectionsAt({ netlist, finder }: Session, object: SdcObject): [AtomId, AtomId][] {
  const { kind, id, role, pin } = object;
  const isBranch = role === "boundary" && netlist.fanoutCounts[id] > 1;
  if (id === NONE || kind === "clock" || role === "clock" || role === "logic" || isBranch) return [];
  if (pin !== undefined || netlist.kinds[id] === OUTPUT_PAD) return [[finder.netOf(object), id]];
  if (!finder.drives(id) || (kind === "cell" && netlist.kinds[id] !== REGISTER))
    return faninsOf(netlist, id).map((fanin) => [fanin, id]);
  const connections: [AtomId, AtomId][] = [];
  for (let at = netlist.firstFanouts[id]; at !== NONE; at = netlist.nextFanouts[at]) connections.push([id, sinkOf(at)]);
  return connections;
}

/** VPR's form names the two ends of a connection; the usual one names objects. */
const disableTiming: SdcCommand = (call, session) => {
  call.accept(["-from", "-to"], []);
  if (call.rest.length > 0 && call.has("-from", "-to"))
    return call.leaveOut("single arcs of a cell are not told apart");
  const lists = call.rest.length > 0 ? [call.rest] : [[call.need("-from")], [call.need("-to")]];
  const [objects, sinks] = lists.map((words) => call.objects(words, ...INNER_KINDS));
  if (session.isSurvey) return session.note("nets", [...objects, ...(sinks ?? [])]);
  if (objects.length === 0) return call.leaveOut(NO_OBJECT);
  const { disabled } = session.bound;
  const isWanted = ([driver, sink]: [AtomId, AtomId]): boolean =>
    sinks?.some((it) => it.id === sink && (it.pin === undefined || session.finder.netOf(it) === driver)) ?? true;
  const found = objects.map((object) => connectionsAt(session, object).filter(isWanted));
  for (const [driver, sink] of found.flat()) disabled.set(sink, (disabled.get(sink) ?? new Set<AtomId>()).add(driver));
  const idle = objects.find((_, at) => found[at].length === 0);
  if (idle) call.warn(`no connection at ${idle.name} is disabled`);
};

export const EXCEPTION_COMMANDS: Record<string, SdcCommand> = {
  set_false_path: exception(["-setup", "-hold"], 0, () => ({ kind: "false" })),
  set_max_delay: exception(["-datapath_only", "-ignore_clock_latency"], 1, maxDelay),
  set_multicycle_path: exception(["-setup", "-hold", "-start", "-end"], 1, multicycle),
  set_disable_timing: disableTiming,
};
