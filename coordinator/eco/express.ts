/**
 * Re-expresses a LUT over signals that exist (Ling, Brown, Zhu and Safarpour, FPGA 2009). The solver gives no proofs to
 * interpolate, so the dependency function h is enumerated from its models: each model of on ∧ ¬h or off ∧ h adds a
 * row to h, or shows that the basis fails the dependency check. When there are no more, h is proved.
 */
import { Aig } from "../../shared/aig/aig.js";
import type { Literal } from "../../shared/aig/literal.js";
import { appendLogic } from "../../shared/aig/traverse.js";
import { factor } from "../../shared/truth/factor.js";
import { isop } from "../../shared/truth/isop.js";
import { wordsFor } from "../../shared/truth/table.js";
import { type SmallLut, tabulate, tidied, valueAt } from "../physical/small-lut.js";
import { BasisSearch, type Signature } from "./basis.js";
import type { Net, Patchwork } from "./patchwork.js";

/** Enough models to fill a six-input table, with a few changes of basis on the way. */
const MAX_MODELS = 120;
const MAX_BASES = 24;
const MAX_CONFLICTS = 2000;
/** Candidates from the LUT's own fanin cone, and in all. */
const CONE_CANDIDATES = 120;
const CANDIDATES = 400;
/** The widest function that is enumerated. */
const WIDE = 11;
/** A cut with more leaves takes too long to prune. */
const MAX_CUT = 32;
const UNSEEN = -1;

/** Where a net must be 1, and where 0. */
export interface Duty {
  on: Literal;
  off: Literal;
}

/** Logic with one output, on existing nets. */
export interface Cone {
  leaves: Net[];
  logic: Aig;
}

/**
 * The signals to try, in the paper's order: fanins, the fanin cone, then what feeds the same logic. None is in the
 * LUT's fanout, and none comes too late for it.
 */
function candidatesFor(work: Patchwork, net: Net, cut: Net[]): Net[] {
  const barred = work.fanoutOf(net);
  const found = new Set([...work.faninsOf(net), ...cut.slice(0, CONE_CANDIDATES)]);
  for (const at of found) if (found.size < CONE_CANDIDATES) for (const fanin of work.faninsOf(at)) found.add(fanin);
  for (const reader of work.readers[net]) for (const fanin of work.faninsOf(reader)) found.add(fanin);
  for (const at of found) {
    for (const reader of work.readers[at]) if (found.size < CANDIDATES && !barred.has(reader)) found.add(reader);
  }
  const isLater = (at: Net): number => Number(work.levels[at] >= work.levels[net]);
  return [...found].filter((at) => !barred.has(at) && !work.isTooLate(at, net)).sort((a, b) => isLater(a) - isLater(b));
}

export class Expresser {
  readonly candidates: Net[];
  private readonly old: SmallLut;

  /** `cut` holds nets that are known to be enough, if there are any. */
  constructor(
    private readonly work: Patchwork,
    net: Net,
    private readonly duty: Duty,
    private readonly cut: Net[] = [],
  ) {
    this.old = work.luts[net] as SmallLut;
    this.candidates = candidatesFor(work, net, cut);
  }

  /** One LUT that does the duty. Rows that no pattern has reached keep the old LUT's values. */
  asLut(): SmallLut | undefined {
    const { old, work } = this;
    const lutOn = (basis: Net[], rows: Int8Array): SmallLut => {
      const places = old.fanins.map((fanin) => basis.indexOf(fanin));
      const oldRow = (row: number): number =>
        places.reduce((bits, place, pin) => (place < 0 ? bits : bits | (((row >> place) & 1) << pin)), 0);
      return tabulate(basis, (row) => (rows[row] === UNSEEN ? valueAt(old, oldRow(row)) : rows[row]));
    };
    const lut = this.enumerate(work.lutSize, lutOn, (found) => work.build(found));
    return lut && tidied(lut);
  }

  /** The same for a function too wide for one LUT. */
  asCone(): Cone | undefined {
    const { guide, values } = this.work;
    const coneOn = (leaves: Net[], rows: Int8Array): Cone => {
      const [table, dontCare] = [0, 1].map(() => new Int32Array(wordsFor(leaves.length)));
      for (let row = 0; row < 32 * table.length; row++) {
        const value = rows[row % rows.length];
        if (value !== 0) (value === UNSEEN ? dontCare : table)[row >> 5] |= 1 << (row & 31);
      }
      const logic = new Aig(leaves.length);
      const cubes = isop(table, 0, leaves.length, { dontCare, maxCubes: rows.length }) ?? [];
      logic.addOutput(
        factor(
          logic,
          cubes,
          leaves.map((_, index) => logic.input(index)),
        ),
      );
      return { leaves, logic };
    };
    return this.enumerate(
      WIDE,
      coneOn,
      ({ leaves, logic }) =>
        appendLogic(
          guide.aig,
          logic,
          leaves.map((leaf) => values[leaf]),
        )[0],
    );
  }

  private enumerate<Found>(
    width: number,
    complete: (basis: Net[], rows: Int8Array) => Found,
    build: (found: Found) => Literal,
  ): Found | undefined {
    const { guide } = this.work;
    let basis: Net[] = this.old.fanins;
    for (let models = 0, bases = 0; models < MAX_MODELS; models++) {
      let rows = this.rowsOf(basis);
      if (!rows) {
        const chosen = ++bases <= MAX_BASES ? this.chooseBasis(width) : undefined;
        if (!chosen) return undefined;
        basis = chosen;
        rows = this.rowsOf(basis) as Int8Array;
      }
      const found = complete(basis, rows);
      const guess = build(found);
      let verdict = guide.solve(this.duty.on, guess ^ 1, MAX_CONFLICTS);
      if (verdict === "unsatisfiable") verdict = guide.solve(this.duty.off, guess, MAX_CONFLICTS);
      if (verdict !== "satisfiable") return verdict === "unknown" ? undefined : found;
    }
    return undefined;
  }

  private chooseBasis(width: number): Net[] | undefined {
    const { work, duty, candidates, cut } = this;
    const signatures = new Map<Net, Signature>();
    const search = new BasisSearch(this.signature(duty.on), this.signature(duty.off), (net) => {
      if (!signatures.has(net)) signatures.set(net, this.signature(work.values[net]));
      return signatures.get(net) as Signature;
    });
    const own = this.old.fanins;
    const starts = [own, ...(cut.length > 0 && cut.length <= MAX_CUT ? [cut] : []), []];
    for (const start of starts) {
      const grown = search.grow(start, candidates, start.length > 0 ? width / 2 : width + 2);
      const basis = grown && search.prune(grown, Math.min(work.lutSize, start === own ? own.length : width));
      if (basis && basis.length <= width) return basis;
    }
    return undefined;
  }

  private signature(literal: Literal): Signature {
    const { simulator } = this.work.guide;
    simulator.extend();
    return new Int32Array(simulator.words).map((_, word) => simulator.word(literal, word));
  }

  /** What the patterns say of each row of h, or nothing if they ask for both values in one. */
  private rowsOf(basis: Net[]): Int8Array | undefined {
    const rows = new Int8Array(1 << basis.length).fill(UNSEEN);
    const signals = basis.map((net) => this.signature(this.work.values[net]));
    const [on, off] = [this.signature(this.duty.on), this.signature(this.duty.off)];
    for (let pattern = 0; pattern < 32 * on.length; pattern++) {
      const word = pattern >> 5;
      if ((((on[word] | off[word]) >>> pattern) & 1) === 0) continue;
      let row = 0;
      for (let pin = 0; pin < signals.length; pin++) row |= ((signals[pin][word] >>> pattern) & 1) << pin;
      const value = (on[word] >>> pattern) & 1;
      if (rows[row] === 1 - value) return undefined;
      rows[row] = value;
    }
    return rows;
  }
}
