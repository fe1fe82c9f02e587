/** The commands that find objects, and those that work on collections of them. */
import { type AtomId, INPUT_PAD, NONE, OUTPUT_PAD, REGISTER } from "../../../netlist/atoms/atom.js";
import { propagateClocks } from "../clock-network.js";
import type { ObjectKind, SdcObject } from "../find-objects.js";
import { listText } from "../tcl/syntax.js";
import type { Call, SdcCommand } from "./call.js";
import { filtered, propertyOf } from "./filter.js";
import { keyOf, type Session } from "./session.js";

/** The last three of these change nothing here: wildcards always cross levels, and nothing is copied before constraints bind. */
const FLAGS = ["-hierarchical", "-nocase", "-nowarn", "-compatibility_mode", "-no_duplicates", "-leaf"];
const ANYTHING: ObjectKind[][] = [["port", "cell"], ["net"], ["pin"], ["clock"]];

function clockObject({ bound }: Session, id: number): SdcObject {
  return { kind: "clock", name: bound.clocks[id].name, id };
}

function isRegister({ netlist, isSurvey }: Session, { id }: SdcObject): boolean {
  return isSurvey || netlist.kinds[id] === REGISTER;
}

/** The objects of a kind that `-of_objects` leads to. */
function relatives(session: Session, kind: ObjectKind, objects: SdcObject[]): SdcObject[] {
  const { netlist, finder } = session;
  if (session.isSurvey) return objects.map((object) => ({ ...object, kind }));
  const edges = kind === "clock" ? propagateClocks(netlist, session.bound) : undefined;
  return objects.flatMap((object): SdcObject[] => {
    if (object.kind === kind) return [object];
    if (object.kind === "clock" || object.id === NONE || kind === "port" || (object.kind === "net" && !edges))
      throw new RangeError(`-of_objects does not lead from the ${object.kind} ${object.name} to a ${kind}`);
    if (kind === "pin") return finder.pinsOf(object);
    const isClocked = object.kind === "cell" && isRegister(session, object);
    const net = isClocked && edges ? netlist.clocks[object.id] : finder.netOf(object);
    if (edges) return (edges.get(object.id) ?? edges.get(net) ?? []).map((edge) => clockObject(session, edge >> 1));
    const id = kind === "net" ? net : object.id;
    return id === NONE ? [] : [{ kind, id, name: netlist.names[id] ?? "" }];
  });
}

function getter(kinds: ObjectKind[], onlyRegisters: boolean = false): SdcCommand {
  return (call, session) => {
    const [kind] = kinds;
    call.accept(["-filter", "-of_objects"], kind === "clock" ? [...FLAGS, "-include_generated_clocks"] : FLAGS);
    const find = (pattern: string): SdcObject[] =>
      (call.has("-hierarchical") && pattern[0] !== "*" ? [pattern, `*/${pattern}`] : [pattern])
        .flatMap((it) => kinds.flatMap((each) => session.find(each, it, call.has("-nocase"))))
        .filter((object) => !onlyRegisters || object.kind !== "cell" || isRegister(session, object));
    const named = (item: SdcObject | string): SdcObject[] => {
      if (typeof item !== "string" && item.kind === kind) return [item];
      const pattern = typeof item === "string" ? item : item.name;
      const found = find(pattern);
      return found.length > 0 || call.has("-nowarn") ? found : call.miss(pattern === "*" ? "" : kind, pattern);
    };
    let objects = call.rest.length > 0 ? call.items(call.rest).flatMap(named) : undefined;
    if (call.has("-of_objects")) {
      const related = relatives(session, kind, call.objects(call.all("-of_objects"), ...ANYTHING));
      const keys = objects && !session.isSurvey ? new Set(objects.map(keyOf)) : undefined;
      objects = related.filter((object) => keys?.has(keyOf(object)) ?? true);
    }
    objects ??= find(kind === "pin" ? "*/*" : "*");
    if (call.has("-include_generated_clocks")) {
      const { clocks } = session.bound;
      for (const { id } of objects)
        for (const [index, { master }] of clocks.entries())
          if (master === id && !objects.some((it) => it.id === index)) objects.push(clockObject(session, index));
    }
    for (const filter of call.all("-filter")) objects = filtered(call, session, objects, filter);
    return session.collection(objects);
  };
}

function allPorts(kind: number): SdcCommand {
  return (call, session) => {
    call.accept([], ["-no_clocks"], 0);
    const { netlist, bound, isSurvey } = session;
    const isClock = (atom: AtomId): boolean => bound.clocks.some(({ sources }) => sources.includes(atom));
    const isWanted = ({ id }: SdcObject): boolean =>
      netlist.kinds[id] === kind && !(call.has("-no_clocks") && isClock(id));
    return session.collection(session.find("port", "*").filter((port) => isSurvey || isWanted(port)));
  };
}

const PIN_FLAGS: [string, string[]][] = [
  ["-data_pins", ["D"]],
  ["-clock_pins", ["C"]],
  ["-output_pins", ["Q"]],
  ["-async_pins", ["CLR", "PRE"]],
];

const allRegisters: SdcCommand = (call, session) => {
  call.accept(["-clock"], ["-cells", "-edge_triggered", "-level_sensitive", ...PIN_FLAGS.map(([flag]) => flag)], 0);
  const { netlist, finder, bound } = session;
  if (session.isSurvey) return session.collection(session.find("cell", "*"));
  const clocks = call.clocks(call.all("-clock"));
  const edges = propagateClocks(netlist, bound);
  const registers = session.find("cell", "*").filter((cell) => {
    if (!isRegister(session, cell)) return false;
    const isLatch = ["high", "low"].includes(netlist.registerType(cell.id).trigger);
    if (
      isLatch
        ? call.hasOnly("-edge_triggered", "-level_sensitive")
        : call.hasOnly("-level_sensitive", "-edge_triggered")
    )
      return false;
    return !call.has("-clock") || edges.get(netlist.clocks[cell.id])?.some((edge) => clocks.includes(edge >> 1));
  });
  const pins = PIN_FLAGS.flatMap(([flag, names]) => (call.has(flag) ? names : []));
  return session.collection(pins.length > 0 ? registers.flatMap((cell) => finder.pinsOf(cell, pins)) : registers);
};

/** The objects of the first argument, and those of the second, whose bare names are of the same kinds. */
function operands(call: Call, flag: string): [SdcObject[], SdcObject[]] {
  call.accept([], [flag], 2);
  const first = call.objects([call.rest[0]], ...ANYTHING);
  const kinds = [...new Set(first.map(({ kind }) => kind))];
  return [first, call.objects([call.rest[1]], kinds, ...ANYTHING)];
}

const namesOf: SdcCommand = (call) => {
  call.accept([], ["-name"], 1);
  const names = call.items(call.rest).map((item) => (typeof item === "string" ? item : item.name));
  return names.length === 1 ? names[0] : listText(names);
};

/** Vivado gives the property first, and the others give it last. */
const getProperty: SdcCommand = (call, session) => {
  call.accept([], [], 2);
  const isFirst = call.items([call.rest[0]]).some((item) => typeof item === "string");
  const [property, objects] = isFirst ? call.rest : call.rest.toReversed();
  return listText(call.objects([objects], ...ANYTHING).map((object) => propertyOf(call, session, object, property)));
};

export const QUERIES: Record<string, SdcCommand> = {
  get_clocks: getter(["clock"]),
  get_ports: getter(["port"]),
  get_cells: getter(["cell"]),
  get_nets: getter(["net"]),
  get_pins: getter(["pin"]),
  get_registers: getter(["cell"], true),
  get_keepers: getter(["cell", "port"], true),
  get_nodes: getter(["net", "port"]),
  all_clocks: (call, session) => {
    call.accept([], [], 0);
    return session.collection(session.find("clock", "*"));
  },
  all_inputs: allPorts(INPUT_PAD),
  all_outputs: allPorts(OUTPUT_PAD),
  all_registers: allRegisters,
  all_ffs: allRegisters,
  add_to_collection: (call, session) => session.collection(operands(call, "-unique").flat()),
  remove_from_collection: (call, session) => {
    const [first, second] = operands(call, "-intersect");
    const keys = new Set(second.map(keyOf));
    return session.collection(first.filter((it) => session.isSurvey || keys.has(keyOf(it)) === call.has("-intersect")));
  },
  filter_collection: (call, session) => {
    call.accept([], [], 2);
    return session.collection(filtered(call, session, call.objects([call.rest[0]], ...ANYTHING), call.rest[1]));
  },
  sizeof_collection: (call) => {
    call.accept([], [], 1);
    return String(call.items(call.rest).length);
  },
  get_clock_info: (call, session) => {
    call.accept([], ["-period", "-name"], 1);
    const property = call.has("-period") ? "period" : "name";
    return listText(call.objects(call.rest, ["clock"]).map((clock) => propertyOf(call, session, clock, property)));
  },
  get_property: getProperty,
  get_attribute: getProperty,
  get_object_name: namesOf,
  get_full_name: namesOf,
  get_node_info: namesOf,
  get_port_info: namesOf,
};
QUERIES.get_collection_size = QUERIES.sizeof_collection;
for (const name of ["clock", "port", "cell", "net", "pin"]) QUERIES[`get_${name}`] = QUERIES[`get_${name}s`];
