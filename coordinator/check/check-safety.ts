/**
 * Checks what the proof cannot see, since it has no delays. It shares no code with physical synthesis. Invariants:
 *
 * 1. No step of the derivation moves, copies, merges or rewrites a register or a LUT that the rules hold.
 * 2. Where a held register or LUT, an output or a box read a held signal, it reads that very signal still.
 * 3. Whatever the rules said, each path into or out of a new register is an ordinary one of its own clock, and does not
 *    reach a clock, an asynchronous pin or a black box.
 */
import {
  type AtomId,
  boxPadsOf,
  isCombinational,
  NONE,
  PINS,
  REGISTER,
  sinkOf,
} from "../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../shared/netlist/atoms/atom-netlist.js";
import type { WrittenAtoms } from "../../shared/netlist/atoms/to-design.js";
import type { LutDesign } from "../../shared/netlist/design.js";
import type { PathRules, Terminal } from "../../shared/timing/constraints/path-rules.js";
import type { Derivation, Signal, Step } from "./derivation.js";
import { demand, gateOf, storageOf } from "./facts.js";
import { pairPorts } from "./pair-ports.js";

export interface SafetyCase {
  /** The netlist that the derivation starts from, and by its nets, whether each is held. */
  tidied: LutDesign;
  held: Uint8Array;
  netlist: AtomNetlist;
  written: WrittenAtoms;
  derivation: Derivation;
  rules: PathRules;
}

/** The signals that a step gives a stand-in, or takes apart. */
export function signalsChangedBy(step: Step): Signal[] {
  switch (step.kind) {
    case "rewrite":
      return [step.first, ...step.window.map(({ signal }) => signal)];
    case "retime":
      return [...step.registers, step.after, step.before, step.register];
    case "twin":
      return [step.first, step.second];
    case "stuck":
      return step.registers;
    case "open":
      return [step.enabled];
    default:
      return [];
  }
}

export function checkSafety(safety: SafetyCase): void {
  const { held, derivation, netlist, written, tidied, rules } = safety;
  for (const step of derivation.steps)
    demand(
      !signalsChangedBy(step).some((signal) => held[signal]),
      "physical synthesis changed what must stay in place",
    );
  checkHeldPins(safety);
  const kinds = new Map<Terminal, Map<number, AtomId[]>>();
  for (const register of netlist.registerTypes.keys()) {
    if (derivation.signalOfNet[written.netOf[register]] < tidied.logic.size) continue;
    const [terminal, domain] = [rules.terminalOf(netlist, register, "to"), netlist.domainOf(register)];
    const byDomain = kinds.get(terminal) ?? new Map<number, AtomId[]>();
    if (!byDomain.get(domain)?.push(register)) kinds.set(terminal, byDomain.set(domain, [register]));
  }
  for (const byDomain of kinds.values()) for (const alike of byDomain.values()) checkPaths(netlist, rules, alike);
}

function checkHeldPins({ tidied, held, written: { design: final }, derivation: { signalOfNet } }: SafetyCase): void {
  const same = (before: number, after: number): void =>
    demand(!held[before] || signalOfNet[after] === before, "something now stands between a held signal and its sink");
  const [oldPins, newPins] = [tidied, final].map(({ logic, registers }) => {
    const bySource = new Map(registers.map((register): [number, typeof register] => [register.source, register]));
    return (net: number): number[] => {
      const register = bySource.get(net);
      if (!register) return gateOf(logic, net).fanins;
      const pins: number[] = [];
      storageOf(register, (sink) => pins.push(logic.outputs[sink]));
      return pins;
    };
  });
  for (const { before, after } of pairPorts(tidied, final).sinks)
    same(tidied.logic.outputs[before], final.logic.outputs[after]);
  for (let net = 0; net < final.logic.size; net++) {
    if (!held[signalOfNet[net]]) continue;
    const pins = newPins(net);
    for (const [pin, before] of oldPins(signalOfNet[net]).entries()) same(before, pins[pin]);
  }
}

/** `alike` are new registers that have one clock, and that the constraints treat as one. */
function checkPaths(netlist: AtomNetlist, rules: PathRules, alike: AtomId[]): void {
  const { kinds, boundary } = netlist;
  const boxPins = new Set(boxPadsOf(boundary));
  const [launch, capture] = (["from", "to"] as const).map((end) => rules.terminalOf(netlist, alike[0], end));
  const meet = (atom: AtomId, end: "from" | "to", further: Set<AtomId>): void => {
    const fault = (what: string): string =>
      `a moved register is on a path ${what}, at ${netlist.names[atom] ?? "a LUT"}`;
    demand(!rules.innerPoints.has(atom), fault("that an exception covers"));
    if (isCombinational(kinds[atom])) return void further.add(atom);
    demand(!boxPins.has(atom) || rules.hasPortDelay(atom), fault("of a black box"));
    const isOurs = netlist.isPad(atom)
      ? !netlist.drivesClock[atom]
      : netlist.domainOf(atom) === netlist.domainOf(alike[0]);
    demand(isOurs, fault("of another clock"));
    const other = rules.terminalOf(netlist, atom, end);
    const kind = end === "from" ? rules.pathKind(other, capture) : rules.pathKind(launch, other);
    demand(kind === "ordinary", fault("that is not timed as one cycle"));
  };
  const [before, after] = [new Set(alike), new Set(alike)];
  for (const atom of before)
    for (let pin = 0; pin < netlist.faninCounts[atom]; pin++) meet(netlist.fanin(atom, pin), "from", before);
  for (const atom of after) {
    demand(!netlist.drivesClock[atom], "a moved register drives a clock");
    for (let at = netlist.firstFanouts[atom]; at !== NONE; at = netlist.nextFanouts[at]) {
      const sink = sinkOf(at);
      const { clear, preset, load } = kinds[sink] === REGISTER ? netlist.registerType(sink).controls : {};
      demand(
        ![clear, preset, load].some((it) => it?.sink === at % PINS),
        "a moved register drives an asynchronous pin",
      );
      meet(sink, "to", after);
    }
  }
}
