/**
 * Re-expresses a LUT over signals that exist (Ling, Brown, Zhu and Safarpour, FPGA 2009). The solver gives no proofs to
 * interpolate, so the dependency function h is enumerated from its models: each model of on ∧ ¬h or off ∧ h adds a
 * row to h, or shows that the basis fails the dependency check. When there are no more, h is proved.
 */

import { type SmallLut, tabulate, tidied, valueAt } from "../../shared/netlist/atoms/small-lut.js";
import { lowestBit } from "../../shared/util/bits.js";
import { BasisSearch } from "./basis.js";
import type { CareSets, Signature } from "./judge.js";
import type { Net, Patchwork } from "./patchwork.js";

/** Enough models to fill a six-input table, with a few changes of basis on the way. */
const MAX_MODELS = 64;
const MAX_BASES = 8;
/** How many signals may join a basis before it is pruned. */
const ADDITIONS = 3;
/** A cut with more leaves takes too long to prune. */
const MAX_CUT = 16;
const UNSEEN = -1;

/** What the patterns say of each row of h, or nothing if they ask for both values in one. */
function rowsOf(signals: Signature[], on: Signature, off: Signature): Int8Array | undefined {
  const rows = new Int8Array(1 << signals.length).fill(UNSEEN);
  for (let word = 0; word < on.length; word++) {
    if ((on[word] & off[word]) !== 0) return undefined;
    for (let left = on[word] | off[word]; left !== 0; left &= left - 1) {
      const bit = lowestBit(left);
      let row = 0;
      for (let pin = 0; pin < signals.length; pin++) row |= ((signals[pin][word] >>> bit) & 1) << pin;
      const value = (on[word] >>> bit) & 1;
      if (rows[row] === 1 - value) return undefined;
      rows[row] = value;
    }
  }
  return rows;
}

/** Rows that no pattern has reached keep the old LUT's values. */
function lutOn(basis: Net[], rows: Int8Array, old: SmallLut): SmallLut {
  const places = old.fanins.map((fanin) => basis.indexOf(fanin));
  const oldRow = (row: number): number =>
    places.reduce((bits, place, pin) => (place < 0 ? bits : bits | (((row >> place) & 1) << pin)), 0);
  return tabulate(basis, (row) => (rows[row] === UNSEEN ? valueAt(old, oldRow(row)) : rows[row]));
}

/** One LUT that meets the requirements of `net`, on some of `candidates`. `cut` holds nets that are known to be enough. */
export function express(
  work: Patchwork,
  net: Net,
  requirements: CareSets[],
  candidates: Net[],
  cut: Net[] = [],
): SmallLut | undefined {
  const { judge, lutSize, values } = work;
  const old = work.luts[net] as SmallLut;
  const chooseBasis = (on: Signature, off: Signature): Net[] | undefined => {
    const { rows, words } = judge;
    const signatures = new Map<Net, Signature>();
    const search = new BasisSearch(on, off, (at) => {
      if (!signatures.has(at))
        signatures.set(at, rows.subarray((values[at] >> 1) * words, ((values[at] >> 1) + 1) * words));
      return signatures.get(at) as Signature;
    });
    for (const start of [old.fanins, ...(cut.length > 0 && cut.length <= MAX_CUT ? [cut] : []), []]) {
      const grown = search.grow(start, candidates, start.length > 0 ? ADDITIONS : lutSize + 1);
      const basis = grown && search.prune(grown, start === old.fanins ? start.length : lutSize);
      if (basis && basis.length <= lutSize) return basis;
    }
    return undefined;
  };
  let basis: Net[] | undefined = old.fanins;
  for (let models = 0, bases = 0; models < MAX_MODELS && !judge.isSpent; models++) {
    const [on, off] = judge.demands(requirements);
    const rowsOn = (nets: Net[]): Int8Array | undefined =>
      rowsOf(
        nets.map((at) => judge.signature(values[at])),
        on,
        off,
      );
    let rows = rowsOn(basis);
    if (!rows) {
      basis = ++bases <= MAX_BASES ? chooseBasis(on, off) : undefined;
      rows = basis && rowsOn(basis);
    }
    if (!basis || !rows) return undefined;
    const lut = lutOn(basis, rows, old);
    const verdict = judge.refute(requirements, () => work.build(lut));
    if (verdict !== "satisfiable") return verdict === "unknown" ? undefined : tidied(lut);
  }
  return undefined;
}
