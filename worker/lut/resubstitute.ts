/**
 * Resubstitution of mapped LUTs with don't-cares (Mishchenko, Brayton, Jiang and Jang, TRETS 2011). Unlike the paper,
 * simulation proposes each new LUT and SAT only confirms it (Lee et al., TCAD 2022), so there is no window on the
 * input side: every value that the partition cannot produce is a don't-care.
 */
import { Aig } from "../../shared/aig/aig.js";
import { type Literal, TRUE } from "../../shared/aig/literal.js";
import type { Mapping } from "../../shared/netlist/lut-builder.js";
import { type LutNetwork, MAX_LUT_SIZE, type NetId } from "../../shared/netlist/lut-network.js";
import { buildLuts } from "../../shared/netlist/to-aig.js";
import { GuidedSolver } from "../../shared/sat/guided-solver.js";
import type { Patterns } from "../../shared/simulation/patterns.js";
import { recipeFor } from "../../shared/truth/decompose.js";
import { simplestCompletion } from "../../shared/truth/isop.js";
import { buildRecipe } from "../../shared/truth/recipe.js";
import { shrinkSupport } from "../../shared/truth/table.js";
import { popcount } from "../../shared/util/bits.js";
import { EditableLuts } from "./editable-luts.js";
import { Neighbourhood } from "./neighbourhood.js";
import { SupportSearch } from "./support-search.js";

export interface LutResubstitutionOptions {
  lutSize: number;
  arrivals: Int32Array;
  deadlines: Int32Array;
  patterns: Patterns;
  /** Also gives up a second fanin to make room, which finds more and takes longer. */
  thorough: boolean;
}

/** The final proof has to repeat each of these queries, so none may be hard. */
const MAX_CONFLICTS = 100;
/** Guesses that SAT may refute for one fanin. */
const MAX_GUESSES = 8;
/** A LUT with more readers than this is unlikely to lose them all. */
const MAX_SHARED = 3;
/** In deep arithmetic, nearly every guess is both wrong and hard to refute. This bounds what they can waste. */
const WORK_PER_LUT = 2500;
/** In LUTs. Most guesses are wrong at the start, before the patterns have learnt anything. */
const FIRST_CREDIT = 200;
const NO_NET = -1;

/** What a change is good for: it frees a LUT, or only leaves the network sooner or less tangled. */
type Gain = "lut" | "other" | undefined;

class Resubstituter {
  private readonly luts: EditableLuts;
  private readonly aig: Aig;
  private readonly literals: Int32Array;
  private readonly guide: GuidedSolver;
  private readonly around: Neighbourhood;
  private readonly search: SupportSearch;
  private readonly wanted: Int32Array;
  private readonly table: Int32Array = new Int32Array(2);
  private readonly unseen: Int32Array = new Int32Array(2);
  private readonly leaves: Int32Array = new Int32Array(MAX_LUT_SIZE);
  private care: Literal = TRUE;
  /** The solver's work that has been earned so far. */
  private allowance: number = FIRST_CREDIT * WORK_PER_LUT;

  constructor(
    source: LutNetwork,
    private readonly options: LutResubstitutionOptions,
  ) {
    this.luts = new EditableLuts(source, options.arrivals, options.deadlines);
    this.wanted = source.requiredLevels(options.deadlines);
    this.aig = new Aig(source.inputCount, 8 * source.size);
    this.literals = buildLuts(this.aig, source);
    this.guide = new GuidedSolver(this.aig, options.patterns, this.aig.andCount + 1024);
    this.around = new Neighbourhood(this.luts, this.aig, this.literals);
    this.search = new SupportSearch(this.guide.simulator, this.literals);
  }

  run(): Mapping {
    const { network, fanouts } = this.luts;
    for (let net = network.inputCount; net < network.size; net++) {
      this.allowance += WORK_PER_LUT;
      while (fanouts[net] > 0 && network.faninCounts[net] > 1 && this.improve(net));
    }
    return this.luts.toMapping();
  }

  private improve(net: NetId): boolean {
    const { simulator } = this.guide;
    const mark = this.aig.size;
    this.around.collectDivisors(net);
    this.care = this.around.buildCare(net);
    simulator.extend();
    const before = this.luts.network.faninCounts[net];
    const found = this.findReplacement(net);
    simulator.truncate(mark);
    if (!found) return false;
    const size = shrinkSupport(this.table, 0, this.search.support, 0, this.search.size);
    this.luts.rewire(net, this.search.support, size, this.table);
    if (this.care !== TRUE) this.around.rebuildHidden();
    return found === "lut" || size < before;
  }

  private findReplacement(net: NetId): Gain {
    this.offerDivisors(NO_NET, 0, this.luts.required[net]);
    if (this.attempt(net, 0, 1)) return "lut";
    if (this.luts.levels[net] > this.wanted[net] && this.dropLatestFanins(net)) return "other";
    const before = Math.min(this.luts.required[net], Math.max(this.luts.levels[net], this.wanted[net]));
    if (this.dropPrivateFanin(net, before)) return "lut";
    return this.dropSharedFanin(net, before) ? "other" : undefined;
  }

  private dropLatestFanins(net: NetId): boolean {
    const { network, levels } = this.luts;
    let early = 0;
    for (let pin = 0; pin < network.faninCounts[net]; pin++) {
      if (levels[network.fanin(net, pin)] < levels[net] - 1) early |= 1 << pin;
    }
    this.offerDivisors(NO_NET, 0, levels[net] - 1);
    return this.attempt(net, early, this.options.lutSize - popcount(early));
  }

  private dropPrivateFanin(net: NetId, before: number): boolean {
    const { network, fanouts } = this.luts;
    const count = network.faninCounts[net];
    const room = this.options.lutSize - count + 1;
    for (let pin = 0; pin < count; pin++) {
      const fanin = network.fanin(net, pin);
      if (!network.isLut(fanin) || fanouts[fanin] > 1) continue;
      const others = ((1 << count) - 1) ^ (1 << pin);
      this.offerDivisors(fanin, 0, before);
      if (this.attempt(net, others, room)) return true;
      for (let other = 0; this.options.thorough && other < count; other++) {
        if (other !== pin && this.attempt(net, others ^ (1 << other), room + 1)) return true;
      }
    }
    return false;
  }

  /** Drops a fanin outright, or for a net that has as many readers. That leaves the old one to be freed later. */
  private dropSharedFanin(net: NetId, before: number): boolean {
    const { network, fanouts } = this.luts;
    const count = network.faninCounts[net];
    for (let pin = 0; pin < count; pin++) {
      const fanin = network.fanin(net, pin);
      if (network.isLut(fanin) && fanouts[fanin] === 1) continue;
      const movable = network.isLut(fanin) && fanouts[fanin] <= MAX_SHARED;
      if (movable) this.offerDivisors(fanin, fanouts[fanin], before);
      else this.search.candidates.clear();
      if (this.attempt(net, ((1 << count) - 1) ^ (1 << pin), Number(movable))) return true;
    }
    return false;
  }

  /** Offers the divisors before level `before`, but for `dropped` and LUTs with fewer readers than `leastFanout`. */
  private offerDivisors(dropped: NetId, leastFanout: number, before: number): void {
    const { candidates } = this.search;
    const { divisors } = this.around;
    const { network, fanouts, levels } = this.luts;
    candidates.clear();
    for (let index = 0; index < divisors.length; index++) {
      const net = divisors.data[index];
      if (net === dropped || levels[net] >= before) continue;
      if (fanouts[net] >= leastFanout || !network.isLut(net)) candidates.push(net);
    }
  }

  /** Looks for a proved LUT on the pins in `keptPins` and up to `room` candidates, and leaves it in `table`. */
  private attempt(net: NetId, keptPins: number, room: number): boolean {
    const { search, aig, literals, leaves, table } = this;
    let kept = 0;
    for (let pin = 0; keptPins >> pin !== 0; pin++) {
      if ((keptPins >> pin) & 1) search.support[kept++] = this.luts.network.fanin(net, pin);
    }
    search.start(literals[net], this.care, kept, room);
    for (let guess = 0; guess < MAX_GUESSES && this.guide.solver.work < this.allowance && search.find(); guess++) {
      this.guessTable();
      for (let pin = 0; pin < search.size; pin++) leaves[pin] = literals[search.support[pin]];
      const mark = aig.size;
      const wrong = aig.xor(literals[net], buildRecipe(aig, recipeFor(table[0], table[1]), leaves));
      const verdict = this.guide.solve(this.care, wrong, MAX_CONFLICTS);
      this.guide.simulator.truncate(mark);
      if (verdict !== "satisfiable") return verdict === "unsatisfiable";
    }
    return false;
  }

  /** Rows that no pattern reached are filled to make the simplest function, which is also the likeliest. */
  private guessTable(): void {
    const { table, unseen } = this;
    const { witnesses, size } = this.search;
    table[0] = table[1] = unseen[0] = unseen[1] = 0;
    for (let row = 0; row < 64; row++) {
      const at = 2 * (row & ((1 << size) - 1));
      if (witnesses[at + 1] >= 0) table[row >> 5] |= 1 << row;
      else if (witnesses[at] < 0) unseen[row >> 5] |= 1 << row;
    }
    if ((unseen[0] | unseen[1]) !== 0) simplestCompletion(table, unseen);
  }
}

/** Rewires LUTs so that others can be dropped, and so that late ones come sooner. No deadline that is met is lost. */
export function resubstituteLuts(network: LutNetwork, options: LutResubstitutionOptions): Mapping {
  return new Resubstituter(network, options).run();
}
