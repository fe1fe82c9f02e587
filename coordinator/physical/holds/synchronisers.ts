/** Finds, by their shape, the registers that may be bringing an asynchronous signal into their clock. */
import {
  type AtomId,
  endsPaths,
  INPUT_PAD,
  LUT,
  NONE,
  PINS,
  REGISTER,
  sinkOf,
} from "../../../shared/netlist/atoms/atom.js";
import type { AtomNetlist } from "../../../shared/netlist/atoms/atom-netlist.js";
import type { Paths } from "./paths.js";

/** A design in which more registers of one clock sample an input already counts on its being synchronous. */
const MOST_SAMPLERS = 4;
/** Between two stages there may be a reset and an enable. */
const MOST_LEVELS = 2;

/** The register that alone reads this one, apart from itself, or NONE. */
export function nextStage(netlist: AtomNetlist, stage: AtomId): AtomId {
  const { kinds, firstFanouts, nextFanouts } = netlist;
  const levels = new Map([[stage, 0]]);
  let register = NONE;
  for (const [atom, level] of levels) {
    for (let at = firstFanouts[atom]; at !== NONE; at = nextFanouts[at]) {
      const sink = sinkOf(at);
      if (levels.has(sink) || sink === register || netlist.isPad(sink)) continue;
      if (kinds[sink] === LUT && level < MOST_LEVELS) levels.set(sink, level + 1);
      else if (kinds[sink] === REGISTER && register === NONE) register = sink;
      else return NONE;
    }
  }
  return register;
}

/** The clocked pins that a net reaches. A domain with too many is listed in their place, as its complement. */
type Samplers = readonly number[];

function united(netlist: AtomNetlist, a: Samplers | undefined, b: Samplers): Samplers {
  if (!a || a === b) return b;
  const crowdOf = (member: number): number => (member < 0 ? member : ~netlist.domainOf(member));
  const added = b.filter((member) => !a.includes(member) && !a.includes(crowdOf(member)));
  if (added.length === 0) return a;
  const all = [...a, ...added];
  const crowds = all.map(crowdOf);
  const isCrowd = (crowd: number): boolean =>
    all.includes(crowd) || crowds.filter((other) => other === crowd).length > MOST_SAMPLERS;
  return [...new Set(all.map((member, at) => (isCrowd(crowds[at]) ? crowds[at] : member)))];
}

/** The registers that are among the few of their clock to sample some input, or that start a chain straight from one. */
export function inputSamplers(netlist: AtomNetlist, paths: Paths): AtomId[] {
  const { kinds, fanins, faninCounts, size } = netlist;
  const reached: (Samplers | undefined)[] = new Array(size);
  const passBack = (atom: AtomId, samplers?: Samplers): void => {
    if (!samplers || !paths.followsPort(atom)) return;
    for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++) {
      const driver = fanins[at];
      if (kinds[driver] === INPUT_PAD || paths.followsPort(driver))
        reached[driver] = united(netlist, reached[driver], samplers);
    }
  };
  for (let atom = 0; atom < size; atom++) if (endsPaths(kinds[atom]) && !netlist.isPad(atom)) passBack(atom, [atom]);
  for (const atom of paths.order.toReversed()) passBack(atom, reached[atom]);
  const few = netlist.boundary.inputs.flatMap((port) => reached[port] ?? []).filter((it) => kinds[it] === REGISTER);
  const startsChain = (it: AtomId): boolean =>
    kinds[netlist.fanin(it, 0)] === INPUT_PAD && nextStage(netlist, it) !== NONE;
  return [...few, ...[...netlist.registerTypes.keys()].filter(startsChain)];
}
