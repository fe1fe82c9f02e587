/** From a mapped netlist and a changed design to a mapped netlist of that design, with as few LUTs touched as can be. */
import type { Aig } from "../../shared/logic/aig/aig.js";
import { FALSE, type Literal, translate } from "../../shared/logic/aig/literal.js";
import { Sweeper } from "../../shared/logic/sat/sweeper.js";
import { Patterns } from "../../shared/logic/simulation/patterns.js";
import { constant, type SmallLut, substituted } from "../../shared/netlist/atoms/small-lut.js";
import type { AigDesign, LutDesign } from "../../shared/netlist/design.js";
import type { LutNetwork } from "../../shared/netlist/lut-network.js";
import { gateOf, sameTable } from "../check/facts.js";
import type { Steps } from "../steps.js";
import { type Alignment, addOldLogic, align, UNMATCHED } from "./align.js";
import { differenceOf } from "./difference.js";
import { Judge } from "./judge.js";
import { Mender } from "./mend.js";
import { type Net, NO_TARGET, Patchwork } from "./patchwork.js";
import { relevantNets } from "./relevance.js";

/** A match between a LUT and a gate is only a help, and most are proved in far fewer conflicts. */
const MAX_CONFLICTS = 200;
const PATTERN_WORDS = 32;

export interface Patch {
  network: LutNetwork;
  alignment: Alignment;
  /** By net of the old netlist: its place in `network`, or −1. */
  netOf: Int32Array;
  /** By net of `network`: the literal of the new design that it should equal, or −1. A hint for the proof. */
  twins: Int32Array;
  differing: string[];
  tally: Tally;
}

export interface Tally {
  lutsChanged: number;
  lutsAdded: number;
  lutsRemoved: number;
  recompiledCones: number;
}

/** Copies the old LUTs, with 0 for each source that has gone, and returns the place of each old net. */
function adopt(work: Patchwork, logic: LutNetwork, sources: Int32Array): Net[] {
  const zero = work.add(constant(0), FALSE);
  const places = Array.from(sources, (source) => (source === UNMATCHED ? zero : source));
  for (let net = logic.inputCount; net < logic.size; net++) {
    const gate = gateOf(logic, net);
    const lut = { ...gate, fanins: gate.fanins.map((fanin) => places[fanin]) };
    places.push(work.add(lut.fanins.includes(zero) ? substituted(lut, zero, constant(0), work.lutSize) : lut, FALSE));
  }
  return places;
}

/** Gives each sink a net whose target is what the sink wants. */
function driveSinks(work: Patchwork, mender: Mender, drivers: Net[], wanted: Literal[]): void {
  const fanouts = new Int32Array(work.luts.length);
  for (const net of [...work.luts.flatMap((lut) => lut?.fanins ?? []), ...drivers]) if (net >= 0) fanouts[net]++;
  work.outputs = drivers.map((net, sink) => {
    if (net >= 0 && work.isAnchor(net) && work.judge.areEqual(work.targets[net], wanted[sink])) return net;
    if (net < 0 || !work.luts[net] || fanouts[net] > 1) return work.add(work.luts[net] ?? constant(0), wanted[sink]);
    work.targets[net] = work.values[net] = wanted[sink];
    mender.settled.delete(net);
    return net;
  });
}

/** `source` is the logic that `old` was mapped from, and is known to equal it. */
export function* patchNetwork(old: LutDesign, source: Aig, design: AigDesign, lutSize: number): Steps<Patch> {
  const alignment = align(old, design);
  const { inputCount, andCount, outputs } = design.logic;
  const patterns = new Patterns(inputCount, PATTERN_WORDS);
  const sweeper = new Sweeper(inputCount, { patterns, maxConflicts: MAX_CONFLICTS, expectedAnds: 4 * andCount + 64 });
  const { guide } = sweeper;
  const had = addOldLogic(sweeper, source, alignment);
  const copies = sweeper.add(design.logic);
  const wanted = outputs.map((literal) => translate(copies, literal));
  const oldSinks = [...alignment.sinks];
  const pairs = oldSinks.flatMap((at, sink): [Literal, Literal][] =>
    at === UNMATCHED ? [] : [[had[at], wanted[sink]]],
  );
  guide.simulator.extend();
  const { counterparts, changes } = differenceOf(sweeper, pairs, copies);

  const work = new Patchwork(new Judge(guide.aig), lutSize);
  const mender = new Mender(work, changes);
  const places = adopt(work, old.logic, alignment.sources);
  const known = new Map(old.logic.outputs.map((net, sink) => [places[net], had[sink]]));
  const drivers = oldSinks.map((at) => (at === UNMATCHED ? UNMATCHED : places[old.logic.outputs[at]]));
  const differing = [...oldSinks.keys()].filter((sink) => had[oldSinks[sink]] !== wanted[sink]);
  const isRelevant = relevantNets(
    work,
    differing.map((sink) => drivers[sink]).filter((net) => net !== UNMATCHED),
    differing.map((sink) => wanted[sink]),
  );
  const twins = [...work.values];
  for (const net of places.slice(old.logic.inputCount)) {
    const built = work.build(work.luts[net] as SmallLut, (fanin) => twins[fanin]);
    if (
      !isRelevant[net] &&
      !known.has(net) &&
      work.faninsOf(net).every((fanin) => work.values[fanin] === twins[fanin])
    ) {
      twins[net] = work.targets[net] = work.values[net] = built;
      continue;
    }
    twins[net] = known.get(net) ?? sweeper.reduce(built);
    mender.oldGates.set(built, twins[net]);
    const hasCounterpart = twins[net] >> 1 < counterparts.length && counterparts[twins[net] >> 1] >= 0;
    work.targets[net] = hasCounterpart ? translate(counterparts, twins[net]) : NO_TARGET;
    work.values[net] = hasCounterpart ? work.targets[net] : work.build(work.luts[net] as SmallLut);
    if (work.targets[net] === twins[net]) mender.settled.set(net, built);
  }
  driveSinks(work, mender, drivers, wanted);
  work.refresh();
  work.revalue();
  yield* mender.run();

  const finished = work.finish();
  const { network } = finished;
  const placeOf = (net: Net): number => finished.netOf[mender.copies.get(net) ?? net];
  const netOf = Int32Array.from(places, (net) => (placeOf(net) < 0 ? finished.netOf[net] : placeOf(net)));
  const literals = new Map<number, Literal>();
  for (let node = copies.length - 1; node > 0; node--) literals.set(copies[node] >> 1, 2 * node + (copies[node] & 1));
  const hints = new Int32Array(network.size).fill(-1);
  for (const net of work.order) {
    const literal = literals.get(work.values[net] >> 1);
    if (literal !== undefined) hints[finished.netOf[net]] = literal ^ (work.values[net] & 1);
  }
  return {
    network,
    alignment,
    netOf,
    twins: hints,
    differing: differing.map((sink) => alignment.labels[sink]),
    tally: {
      ...tally(old.logic, network, netOf),
      recompiledCones: [...mender.recompiled].filter((net) => finished.netOf[net] >= 0).length,
    },
  };
}

function tally(old: LutNetwork, network: LutNetwork, netOf: Int32Array): Omit<Tally, "recompiledCones"> {
  const kept = new Set<Net>();
  let lutsChanged = 0;
  for (let net = old.inputCount; net < old.size; net++) {
    const place = netOf[net];
    if (!network.isLut(place) || kept.has(place) || old.faninCounts[net] === 0 || network.faninCounts[place] === 0)
      continue;
    kept.add(place);
    const [before, after] = [gateOf(old, net), gateOf(network, place)];
    if (!sameTable(before, after) || before.fanins.some((fanin, pin) => netOf[fanin] !== after.fanins[pin]))
      lutsChanged++;
  }
  return { lutsChanged, lutsAdded: network.lutCount() - kept.size, lutsRemoved: old.lutCount() - kept.size };
}
