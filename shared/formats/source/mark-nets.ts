/** Finds what attributes and constraints say of a flat module's nets, and cuts the nets that must outlive synthesis. */
import type { Design } from "../../netlist/design.js";
import { addMark, CUT, type Hold, type Mark } from "../../netlist/marks.js";
import { matches, type NamedObjects, pathsOf } from "../../netlist/name-patterns.js";
import type { OrderedGates } from "./elaborate.js";
import type { Module, Note, Wire } from "./module.js";

/** A note, with whether it concerns a net of logic too, or only a port, register or box. */
interface Demand extends Note {
  cuts: boolean;
}

function matcher(patterns: string[]): (paths: string[]) => boolean {
  const exact = new Set(patterns);
  const wild = [...exact].filter((pattern) => /[*?]/.test(pattern));
  return (paths) => paths.some((path) => exact.has(path) || wild.some((pattern) => matches(pattern, path)));
}

function demandsOf({ module, nameOf }: OrderedGates, { registers, nets, untouchable }: NamedObjects): Demand[] {
  const demands = module.notes.flatMap((note): Demand[] => (note.hold ? [{ ...note, cuts: true }] : []));
  if (registers.length + nets.length + untouchable.length === 0) return demands;
  const [isEnd, isNet, isUntouchable] = [registers, nets, untouchable].map(matcher);
  const consider = (note: Note): void => {
    if (!note.name) return;
    const paths = pathsOf(note.name, true);
    // `u/*` must not find the register that feeds `u`.
    if (note.isInput && !isNet(paths) && !paths.some((path) => untouchable.includes(path))) return;
    const hold: Hold = isUntouchable(paths) ? "keep" : "named";
    const cuts = hold === "keep" || isNet(paths);
    if (cuts || isEnd(paths)) demands.push({ ...note, hold, cuts });
  };
  for (let wire = 0; wire < module.wires.size; wire++) {
    const name = nameOf(wire);
    if (name[0] !== "$") consider({ wire, name });
  }
  for (const note of module.notes) consider(note);
  return demands;
}

/** Puts a box between a wire and its sinks, or its driver, and returns the new wire between the two. */
function addCut(module: Module, name: string, wire: Wire, side: "driver" | "sinks"): Wire {
  const fresh = module.wires.fresh();
  const [from, to] = side === "driver" ? [fresh, wire] : [wire, fresh];
  const [inputs, outputs] = [[{ name: "A", wire: from }], [{ name: "Y", wire: to }]];
  module.boxes.push({ name, type: CUT, inputs, outputs, parameters: new Map(), position: module.position });
  return fresh;
}

/** Returns the design's marks. It adds a box of type `CUT` to the module for each marked net that logic drives. */
export function markNets(design: Design<OrderedGates>, named: NamedObjects): Map<string, Mark> {
  const { library, module, sources, nameOf } = design.logic;
  const marks = new Map<string, Mark>();
  const demands = demandsOf(design.logic, named);
  if (demands.length === 0) return marks;
  const gates = new Int32Array(module.wires.size).fill(-1);
  for (let gate = 0; gate < module.gateCount; gate++) gates[module.gateOutputs.data[gate]] = gate;
  const bounds = module.faninBounds.data;
  const luts = new Set(demands.flatMap(({ wire, isLut, hold }) => (isLut && hold !== "named" ? [wire] : [])));
  const behindBuffers = (first: Wire): Wire => {
    let wire = first;
    while (gates[wire] >= 0 && module.gateCovers.data[gates[wire]] === library.covers.buffer && !luts.has(wire))
      wire = module.fanins.data[bounds[gates[wire]]];
    return wire;
  };
  const shell = [design.inputs, design.registers, ...design.boxes.map(({ outputs }) => outputs)].flat();
  const shellNames = new Map(shell.map(({ name, source }) => [sources[source], name]));
  const ports = new Set(design.inputs.map(({ source }) => sources[source]));

  const cuts = new Map<Wire, Mark>();
  for (const { wire, name, hold, cuts: mayCut } of demands) {
    const root = behindBuffers(wire);
    const mark = { aliases: name ? [name] : [], hold: ports.has(root) ? undefined : hold, staysLut: luts.has(root) };
    const owner = shellNames.get(root);
    if (owner !== undefined) addMark(marks, owner, mark);
    else if (mayCut && gates[root] >= 0) addMark(cuts, luts.has(root) ? root : wire, mark);
  }
  for (const [wire, mark] of cuts) {
    const gate = gates[wire];
    addMark(marks, nameOf(wire), mark);
    module.gateOutputs.data[gate] = addCut(module, nameOf(wire), wire, "driver");
    // Cut off on both sides, an instantiated LUT is mapped to just itself.
    for (let at = bounds[gate]; mark.staysLut && at < bounds[gate + 1]; at++)
      module.fanins.data[at] = addCut(module, "", module.fanins.data[at], "sinks");
  }
  return marks;
}
