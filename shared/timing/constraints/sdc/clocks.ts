/** The commands that make clocks. */
import { type AtomId, LUT, NONE, OUTPUT_PAD } from "../../../netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../netlist/atoms/atom-netlist.js";
import { faninsOf } from "../../../netlist/atoms/small-lut.js";
import { propagateClocks } from "../clock-network.js";
import { type Edge, noLatency, type Waveform } from "../constraints.js";
import type { ObjectKind, SdcObject } from "../find-objects.js";
import type { Call, SdcCommand } from "./call.js";
import { type Session, untagged } from "./session.js";

const SOURCE_KINDS: ObjectKind[][] = [["net"], ["pin"]];

function clockNets(netlist: AtomNetlist): Set<AtomId> {
  return new Set(netlist.clocks.subarray(0, netlist.size).filter((it) => it !== NONE && !netlist.isConstant(it)));
}

/** As in VPR, a bare `*` means the nets that clock something, and another bare wildcard prefers what leads to them. */
function bareSources(call: Call, session: Session, pattern: string): SdcObject[] {
  const { netlist } = session;
  const nets = clockNets(netlist);
  if (pattern === "*") return [...nets].map((id) => ({ kind: "net", id, name: netlist.names[id] ?? `clock${id}` }));
  const [found = []] = SOURCE_KINDS.map(([kind]) => session.find(kind, pattern)).filter((it) => it.length > 0);
  if (found.length === 0) call.fail(`no port or net matches ${pattern}`);
  if (!/[*?]/.test(pattern)) return found;
  for (const net of nets) if (netlist.kinds[net] === LUT) for (const fanin of faninsOf(netlist, net)) nets.add(fanin);
  return found.some(({ id }) => nets.has(id)) ? found.filter(({ id }) => nets.has(id)) : found;
}

/** Each with the atom where the clock starts. A clock on an output port stays there, for output delays to refer to. */
function sourcesOf(call: Call, session: Session): SdcObject[] {
  if (session.isSurvey) {
    session.note("nets", call.objects(call.rest, ...SOURCE_KINDS));
    return [];
  }
  const items = call.items(call.rest);
  if (call.rest.length > 0 && items.length === 0) call.fail("no port or net matches its source");
  const objects = items.flatMap((item) => (typeof item === "string" ? bareSources(call, session, item) : [item]));
  const sources = objects.map((object) => {
    const { kind, name, id, role } = object;
    const atom = session.netlist.kinds[id] === OUTPUT_PAD ? id : session.finder.netOf(object);
    if (kind === "clock" || id === NONE || atom === NONE || role === "logic")
      call.fail(`the ${kind} ${name} cannot be a source`);
    if (role === "clock") call.warn(`the clock is put on the whole net at ${name}`);
    return { ...object, id: atom };
  });
  return [...new Map(sources.map((source) => [source.id, source])).values()];
}

/** Without `-name`, each source has a clock of its own name. */
function define(call: Call, session: Session, waveform: Waveform, master?: number): void {
  const { clocks } = session.bound;
  const given = untagged(call.get("-name") ?? "");
  if (given === "" && call.rest.length === 0) call.fail("a clock needs a source or a -name");
  const objects = sourcesOf(call, session);
  if (session.isSurvey) return;
  if (given === "" && objects.length === 0) call.leaveOut("nothing is clocked");
  for (const group of given === "" ? objects.map((source) => [source]) : [objects]) {
    const name = given || group[0].name;
    const sources = group.map(({ id }) => id);
    const known = clocks.findIndex((other) => other.name === name);
    if (known >= 0 && known === master) call.fail(`${name} cannot be generated from itself`);
    if (known >= 0) call.warn(`it replaces the clock ${name} of ${clocks[known].place}`);
    for (const other of call.has("-add") ? [] : clocks) {
      const shared = group.find(({ id }) => other.sources.includes(id));
      if (!shared || other.name === name) continue;
      call.warn(`it replaces the clock ${other.name} on ${shared.name}; -add would keep both`);
      other.sources = other.sources.filter((atom) => !sources.includes(atom));
    }
    const clock = { ...waveform, name, sources, master, networkLatency: noLatency(), jitter: 0 };
    clocks[known >= 0 ? known : clocks.length] = { ...clock, place: call.place };
  }
}

const createClock: SdcCommand = (call, session) => {
  call.accept(["-period", "-name", "-waveform"], ["-add"]);
  const period = call.time(call.need("-period"), true);
  if (period < 0) call.fail("the period must not be negative");
  const times = call.get("-waveform");
  const edges = times === undefined ? [0, period / 2] : call.list(times).map((edge) => call.time(edge));
  if (edges.length !== 2) call.fail("-waveform takes one rising and one falling edge");
  define(call, session, { period, rise: edges[0], fall: edges[1] });
};

/** The master's edge on which the net at `-source` rises. */
function masterOf(call: Call, session: Session): Edge {
  const { netlist, bound, finder } = session;
  const objects = call.objects([call.need("-source")], ...SOURCE_KINDS, ["clock"]);
  if (session.isSurvey) {
    session.note("nets", objects);
    return NONE;
  }
  const [source] = objects;
  if (objects.length !== 1 || source.id === NONE) call.fail("-source must name one port, net or pin");
  const edges = propagateClocks(netlist, bound);
  const reaching =
    source.kind === "clock" ? [2 * source.id] : (edges.get(source.id) ?? edges.get(finder.netOf(source)) ?? []);
  const atPin = source.role === "clock" ? (edges.get(finder.netOf(source)) ?? []) : reaching;
  const wanted = call.clocks(call.all("-master_clock"));
  const masters = atPin.filter((edge) => wanted.length === 0 || wanted.includes(edge >> 1));
  if (masters.length === 0)
    call.fail(`${wanted.length > 0 ? "its master does not reach" : "no clock reaches"} ${source.name}`);
  if (masters.some((edge) => edge >> 1 !== masters[0] >> 1))
    call.fail(`several clocks reach ${source.name}: give -master_clock`);
  return masters[0];
}

/** From the master's waveform as it is at the source. */
function generate(call: Call, master: Waveform): Waveform {
  const factor = (option: string): number => {
    const value = call.number(call.get(option) ?? "1");
    return value > 0 ? value : call.fail(`${option} must be positive`);
  };
  const [divisor, multiplier] = [factor("-divide_by"), factor("-multiply_by")];
  // The master's edges count from 1.
  const edgeAt = (edge: number): number =>
    (edge % 2 ? master.rise : master.fall) + Math.floor((edge - 1) / 2) * master.period;
  let { rise } = master;
  let period = (master.period * divisor) / multiplier;
  const isDivided = multiplier === 1 && Number.isInteger(divisor);
  let fall = isDivided ? edgeAt(divisor + 1) : rise + ((master.fall - rise) * divisor) / multiplier;
  if (call.has("-edges", "-edge_shift")) {
    if (call.has("-divide_by", "-multiply_by")) call.fail("-edges takes the place of -divide_by and -multiply_by");
    const edges = call.list(call.need("-edges")).map((edge) => call.number(edge));
    const shifts = call.list(call.get("-edge_shift") ?? "0 0 0").map((shift) => call.time(shift));
    if (edges.length !== 3 || shifts.length !== 3) call.fail("-edges and -edge_shift take three values");
    if (edges.some((edge, at) => !Number.isInteger(edge) || edge < (edges[at - 1] ?? 1)) || edges[0] === edges[2])
      call.fail("-edges takes whole numbers that rise from 1");
    const times = edges.map((edge, at) => edgeAt(edge) + shifts[at]);
    [rise, fall, period] = [times[0], times[1], times[2] - times[0]];
  }
  if (call.has("-duty_cycle")) {
    if (factor("-duty_cycle") >= 100) call.fail("-duty_cycle must be below 100");
    fall = rise + (period * factor("-duty_cycle")) / 100;
  }
  if (call.has("-invert")) [rise, fall] = [fall, rise + period];
  const shift = (period * call.number(call.get("-phase") ?? "0")) / 360 + call.time(call.get("-offset") ?? "0");
  return { period, rise: rise + shift, fall: fall + shift };
}

const createGeneratedClock: SdcCommand = (call, session) => {
  const shape = ["-divide_by", "-multiply_by", "-duty_cycle", "-edges", "-edge_shift", "-phase", "-offset"];
  call.accept(["-name", "-source", "-master_clock", ...shape], ["-add", "-invert", "-combinational"]);
  if (call.rest.length === 0) call.fail("the port, net or pin that carries it is missing");
  const edge = masterOf(call, session);
  const { period, rise, fall } = session.bound.clocks[edge >> 1] ?? { period: 0, rise: 0, fall: 0 };
  const high = fall > rise ? fall : fall + period;
  const waveform = generate(
    call,
    edge & 1 ? { period, rise: high, fall: rise + period } : { period, rise, fall: high },
  );
  if (!session.isSurvey && !(waveform.period >= 0 && Number.isFinite(waveform.period))) call.fail("it has no period");
  define(call, session, waveform, edge >> 1);
};

export const CLOCK_COMMANDS: Record<string, SdcCommand> = {
  create_clock: createClock,
  create_generated_clock: createGeneratedClock,
};
