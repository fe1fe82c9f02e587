/**
 * AssemblyScript. Resubstitution of mapped LUTs with don't-cares (Mishchenko, Brayton, Jiang and Jang, TRETS 2011).
 * Unlike the paper, simulation proposes each new LUT and SAT only confirms it (Lee et al., TCAD 2022), so there is no
 * window on the input side: every value that the partition cannot produce is a don't-care.
 */
import { Aig, Literal, NONE, TRUE } from "../../../../shared/logic/aig/assembly/aig";
import { Verdict } from "../../../../shared/logic/sat/assembly/circuit-solver";
import { recipeFor } from "../../../../shared/logic/truth/assembly/decompose";
import { simplestCompletion } from "../../../../shared/logic/truth/assembly/isop";
import { packSupport, supportOf } from "../../../../shared/logic/truth/assembly/table";
import { Ints, ints } from "../../../../shared/util/assembly/ints";
import { EditableLuts, MAX_LUT_SIZE, NetId } from "./editable-luts";
import { Guide } from "./guide";
import { Neighbourhood } from "./neighbourhood";
import { SupportSearch } from "./support-search";

/** The final proof has to repeat each of these queries, so none may be hard. */
const MAX_CONFLICTS: i32 = 100;
/** Guesses that SAT may refute for one fanin. */
const MAX_GUESSES: i32 = 8;
/** A LUT with more sinks than this is unlikely to lose them all. */
const MAX_SHARED: i32 = 3;
/** In deep arithmetic, nearly every guess is both wrong and hard to refute. This bounds what they can waste. */
const WORK_PER_LUT: i64 = 2500;
/** In a wide decoder nearly every guess is wrong too, and it is simulating the models that takes the time. */
const REVISITS_PER_LUT: i64 = 50_000;
/** In LUTs. Most guesses are wrong at the start, before the patterns have learnt anything. */
const FIRST_CREDIT: i64 = 200;

/** What a change is good for: it frees a LUT, or only leaves the network sooner or less tangled. */
enum Gain {
  None = 0,
  Lut = 1,
  Other = 2,
}

/** A table of `size` variables, repeated to make one of six. */
function repeated(table: u64, size: i32): u64 {
  let full = table;
  for (let width = 1 << size; width < 64; width *= 2) full |= full << width;
  return full;
}

@unmanaged
class Resubstituter {
  private readonly around: Neighbourhood;
  private readonly search: SupportSearch;
  private readonly leaves: Ints = ints(MAX_LUT_SIZE);
  private table: u64 = 0;
  private care: Literal = TRUE;
  /** The LUTs whose share of the work has been earned so far. */
  private credit: i64 = FIRST_CREDIT;

  constructor(
    private readonly luts: EditableLuts,
    private readonly wanted: Ints,
    private readonly aig: Aig,
    private readonly literals: Ints,
    private readonly guide: Guide,
    private readonly lutSize: i32,
    private readonly thorough: bool,
  ) {
    this.around = new Neighbourhood(luts, aig, literals);
    this.search = new SupportSearch(guide, literals);
  }

  run(): void {
    const luts = this.luts;
    for (let net = luts.inputCount; net < luts.size; net++) {
      this.credit++;
      while (luts.fanouts[net] > 0 && luts.faninCounts[net] > 1 && this.improve(net));
    }
  }

  private isInCredit(): bool {
    return this.guide.solver.work < this.credit * WORK_PER_LUT && this.guide.revisited < this.credit * REVISITS_PER_LUT;
  }

  private improve(net: NetId): bool {
    const mark = this.aig.size;
    this.around.collectDivisors(net);
    this.care = this.around.buildCare(net);
    this.guide.extend();
    const before = this.luts.faninCounts[net];
    const gain = this.findReplacement(net);
    this.guide.truncate(mark);
    if (gain === Gain.None) return false;
    const size = popcnt(supportOf(this.table));
    this.luts.rewire(net, this.search.support, size, packSupport(this.table, this.search.support));
    if (this.care !== TRUE) this.around.rebuildHidden();
    return gain === Gain.Lut || size < before;
  }

  private findReplacement(net: NetId): Gain {
    const luts = this.luts;
    this.offerDivisors(NONE, 0, luts.required[net]);
    if (this.attempt(net, 0, 1)) return Gain.Lut;
    if (luts.levels[net] > this.wanted[net] && this.dropLatestFanins(net)) return Gain.Other;
    const before = min(luts.required[net], max(luts.levels[net], this.wanted[net]));
    if (this.dropPrivateFanin(net, before)) return Gain.Lut;
    return this.dropSharedFanin(net, before) ? Gain.Other : Gain.None;
  }

  private dropLatestFanins(net: NetId): bool {
    const luts = this.luts;
    let early = 0;
    for (let pin = 0; pin < luts.faninCounts[net]; pin++) {
      if (luts.levels[luts.fanin(net, pin)] < luts.levels[net] - 1) early |= 1 << pin;
    }
    this.offerDivisors(NONE, 0, luts.levels[net] - 1);
    return this.attempt(net, early, this.lutSize - popcnt(early));
  }

  private dropPrivateFanin(net: NetId, before: i32): bool {
    const luts = this.luts;
    const count = luts.faninCounts[net];
    const room = this.lutSize - count + 1;
    for (let pin = 0; pin < count; pin++) {
      const fanin = luts.fanin(net, pin);
      if (!luts.isLut(fanin) || luts.fanouts[fanin] > 1) continue;
      const others = ((1 << count) - 1) ^ (1 << pin);
      this.offerDivisors(fanin, 0, before);
      if (this.attempt(net, others, room)) return true;
      for (let other = 0; this.thorough && other < count; other++) {
        if (other !== pin && this.attempt(net, others ^ (1 << other), room + 1)) return true;
      }
    }
    return false;
  }

  /** Drops a fanin outright, or for a net that has as many sinks. That leaves the old one to be freed later. */
  private dropSharedFanin(net: NetId, before: i32): bool {
    const luts = this.luts;
    const count = luts.faninCounts[net];
    for (let pin = 0; pin < count; pin++) {
      const fanin = luts.fanin(net, pin);
      if (luts.isLut(fanin) && luts.fanouts[fanin] === 1) continue;
      const movable = luts.isLut(fanin) && luts.fanouts[fanin] <= MAX_SHARED;
      if (movable) this.offerDivisors(fanin, luts.fanouts[fanin], before);
      else this.search.candidates.clear();
      if (this.attempt(net, ((1 << count) - 1) ^ (1 << pin), i32(movable))) return true;
    }
    return false;
  }

  /** Offers the divisors before level `before`, but for `dropped` and LUTs with fewer sinks than `leastFanout`. */
  private offerDivisors(dropped: NetId, leastFanout: i32, before: i32): void {
    const luts = this.luts;
    const candidates = this.search.candidates;
    const divisors = this.around.divisors;
    let count = 0;
    for (let index = 0; index < divisors.length; index++) {
      const net = divisors[index];
      const isShared = i32(luts.fanouts[net] >= leastFanout) | i32(!luts.isLut(net));
      candidates[count] = net;
      count += i32(net !== dropped) & i32(luts.levels[net] < before) & isShared;
    }
    candidates.length = count;
  }

  /** Looks for a proved LUT on the pins in `keptPins` and up to `room` candidates, and leaves it in `table`. */
  private attempt(net: NetId, keptPins: i32, room: i32): bool {
    const search = this.search;
    let kept = 0;
    for (let rest = keptPins; rest !== 0; rest &= rest - 1, kept++) {
      search.support[kept] = this.luts.fanin(net, ctz(rest));
    }
    search.start(this.literals[net], this.care, kept, room);
    for (let guess = 0; guess < MAX_GUESSES && this.isInCredit() && search.find(); guess++) {
      // Rows that no pattern reached are filled to make the simplest function, which is also the likeliest.
      const unseen = ~repeated(search.zeros | search.ones, search.size);
      this.table = repeated(search.ones, search.size);
      if (unseen !== 0) this.table = simplestCompletion(this.table, unseen);
      for (let pin = 0; pin < search.size; pin++) this.leaves[pin] = this.literals[search.support[pin]];
      const mark = this.aig.size;
      const wrong = this.aig.xor(this.literals[net], recipeFor(this.table).build(this.aig, this.leaves));
      const verdict = this.guide.solve(this.care, wrong, MAX_CONFLICTS, mark);
      if (verdict !== Verdict.Satisfiable) return verdict === Verdict.Unsatisfiable;
    }
    return false;
  }
}

/** `wanted` holds the level at which each net would meet the deadlines, and `patterns` the rows of the inputs. */
export function resubstituteLuts(
  luts: EditableLuts,
  wanted: Ints,
  patterns: Ints,
  words: i32,
  lutSize: i32,
  thorough: bool,
): void {
  const aig = new Aig(luts.inputCount, 8 * luts.size);
  const literals = ints(luts.size);
  for (let net = 0; net < luts.size; net++)
    literals[net] = luts.isLut(net) ? luts.build(aig, net, literals) : 2 * net + 2;
  new Resubstituter(luts, wanted, aig, literals, new Guide(aig, patterns, words), lutSize, thorough).run();
}
