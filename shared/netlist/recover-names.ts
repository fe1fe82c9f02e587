import type { Aig } from "../logic/aig/aig.js";
import { translate } from "../logic/aig/literal.js";
import { copyInto } from "../logic/aig/traverse.js";
import { Sweeper } from "../logic/sat/sweeper.js";
import { Patterns } from "../logic/simulation/patterns.js";
import type { AigDesign } from "./design.js";
import type { LutNetwork, NetId } from "./lut-network.js";
import { matchInWindows } from "./match-windows.js";
import { buildLut } from "./to-aig.js";

/** Up to this size SAT sweeping takes no time that anyone would notice. */
const ALWAYS_SWEPT_LUTS = 300;
/** Nets that are equal at all are mostly proved so in a few conflicts. */
const MAX_CONFLICTS = 50;
/** Names are not worth a long search in deep arithmetic. */
const WORK_PER_NODE = 300;
const PATTERN_WORDS = 16;

/**
 * The user's names for the LUTs of a mapped netlist, whose first inputs are those of `source`. A LUT gets a name only
 * once it is proved to have that net's function. `thorough` finds more names in a large design, in ten times the time.
 */
export function recoverNames(source: AigDesign, mapped: LutNetwork, thorough: boolean = false): Map<NetId, string> {
  const names = new Map<NetId, string>();
  if (source.innerNames.size === 0) return names;
  const sweeps = thorough || mapped.lutCount() <= ALWAYS_SWEPT_LUTS;
  const matches = sweeps ? matchBySweeping(source.logic, mapped) : matchInWindows(source.logic, mapped);
  const isUsed = new Uint8Array(2 * source.logic.size);
  for (let net = mapped.inputCount; net < mapped.size; net++) {
    const name = source.innerNames.get(matches[net]);
    if (name === undefined || isUsed[matches[net]]) continue;
    isUsed[matches[net]] = 1;
    names.set(net, name);
  }
  return names;
}

/** For each net, a literal of `aig` that is proved equal to it, or a negative number. */
function matchBySweeping(aig: Aig, mapped: LutNetwork): Int32Array {
  const sweeper = new Sweeper(mapped.inputCount, {
    patterns: new Patterns(mapped.inputCount, PATTERN_WORDS),
    maxConflicts: MAX_CONFLICTS,
    workPerNode: WORK_PER_NODE,
    expectedAnds: 3 * aig.andCount + 64,
  });
  const copies = copyInto(sweeper.aig, aig);
  sweeper.admitAll();
  const literals = new Int32Array(mapped.size);
  for (let net = 0; net < mapped.size; net++) {
    const isLut = mapped.isLut(net);
    literals[net] = isLut ? sweeper.reduce(buildLut(sweeper.aig, mapped, net, literals)) : sweeper.aig.input(net);
  }
  const originals = new Int32Array(sweeper.aig.size).fill(-2);
  for (let node = 0; node < aig.size; node++) {
    if (copies[node] >= 0) originals[copies[node] >> 1] = 2 * node + (copies[node] & 1);
  }
  return literals.map((literal) => translate(originals, literal));
}
