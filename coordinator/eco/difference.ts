/**
 * The structural difference of two designs: the few gates that were edited, and for every old gate the new one that
 * does its job. A gate on the counterparts of its fanins is found by hashing. Where that fails there is an edit nearby,
 * and the explanation is taken that lets most of the gates after it be found again. A wrong one only enlarges a patch.
 */
import type { Aig } from "../../shared/logic/aig/aig.js";
import { type Literal, type NodeId, translate } from "../../shared/logic/aig/literal.js";
import { liveNodes } from "../../shared/logic/aig/traverse.js";
import type { Sweeper } from "../../shared/logic/sat/sweeper.js";
import { guessCounterparts } from "./counterparts.js";

const NONE = -1;
/** A suspected edit is judged by this many gates after it, or by its sinks if they are more. */
const WINDOW = 24;
const MAX_FANOUTS = 200;
/** The most gates that are weighed as its counterpart. */
const MAX_RIVALS = 48;
/** Chance alone lets a gate or two be found. An output that is found counts as this many. */
const CONVINCING = 4;
/** A design with more was rewritten, and the guesses from its outputs have to do. */
const MAX_SEARCHES = 200;
/** The most edited gates that are offered to a correction, and how many of the gates after each. */
const MAX_CHANGES = 24;
const FOLLOWERS = 4;

export interface Difference {
  /** By node of the old design: the literal that takes its place, or −1. */
  counterparts: Int32Array;
  /** For each edited gate and the first few after it, a literal that is true where the edit changes its value. */
  changes: Literal[];
}

/** The gates that read each node, of those that are `inside`. */
class Sinks {
  private readonly first: Int32Array;
  private readonly next: Int32Array;

  constructor(
    private readonly aig: Aig,
    inside: Uint8Array,
  ) {
    this.first = new Int32Array(aig.size).fill(NONE);
    this.next = new Int32Array(2 * aig.size);
    for (let edge = 2 * aig.size - 1; edge >= 2 * aig.firstAnd; edge--) {
      if (!inside[edge >> 1]) continue;
      this.next[edge] = this.first[this.literalOn(edge) >> 1];
      this.first[this.literalOn(edge) >> 1] = edge;
    }
  }

  /** Each gate with the literal by which it reads the node, and its other fanin. */
  *of(node: NodeId): Iterable<[gate: NodeId, own: Literal, other: Literal]> {
    for (let edge = this.first[node]; edge !== NONE; edge = this.next[edge])
      yield [edge >> 1, this.literalOn(edge), this.literalOn(edge ^ 1)];
  }

  private literalOn(edge: number): Literal {
    return (edge & 1 ? this.aig.fanin1 : this.aig.fanin0)[edge >> 1];
  }
}

class Differ {
  readonly counterparts: Int32Array;
  readonly edits: Set<NodeId> = new Set();
  private readonly aig: Aig;
  /** The old gates of the outputs that differ. */
  private readonly isOld: Uint8Array;
  /** The new design's own gates; and those with the old gates under any that sweeping merged with an old one. */
  private readonly isNew: Uint8Array;
  private readonly isKept: Uint8Array;
  private readonly oldFanouts: Sinks;
  private readonly newFanouts: Sinks;
  private readonly guesses: Int32Array;
  /** By old node that drives an output: what that output is now. */
  private readonly outputs: Map<NodeId, Literal>;

  constructor(
    private readonly sweeper: Sweeper,
    pairs: [Literal, Literal][],
    copies: Int32Array,
  ) {
    const { aig, guide } = sweeper;
    this.aig = aig;
    this.isOld = liveNodes(
      aig,
      pairs.flatMap(([old, fresh]) => (old === fresh ? [] : old)),
    );
    this.isKept = liveNodes(aig, copies);
    this.isKept.fill(1, 0, aig.firstAnd);
    this.isOld.fill(1, 0, aig.firstAnd);
    this.isNew = new Uint8Array(aig.size);
    for (const literal of copies) this.isNew[literal >> 1] = 1;
    this.oldFanouts = new Sinks(
      aig,
      liveNodes(
        aig,
        pairs.map(([old]) => old),
      ),
    );
    this.newFanouts = new Sinks(aig, this.isNew);
    this.guesses = guessCounterparts(guide.simulator, pairs, this.isOld, this.isKept);
    this.counterparts = this.guesses.slice();
    this.outputs = new Map(pairs.map(([old, fresh]) => [old >> 1, fresh ^ (old & 1)]));
  }

  run(): void {
    const { aig, counterparts, edits } = this;
    // Kept gates have an allowance of their own: there are many where the same logic was merely written another way.
    const searches = [0, 0];
    for (let node = aig.firstAnd; node < aig.size; node++) {
      if (!this.isOld[node] || edits.has(node)) continue;
      counterparts[node] = this.hashed(node);
      const output = this.outputs.get(node) ?? counterparts[node];
      if (counterparts[node] !== NONE && counterparts[node] === output) continue;
      const edit = searches[this.isKept[node]]++ < MAX_SEARCHES ? this.explain(node) : undefined;
      if (edit) [node] = edit;
      counterparts[node] = edit ? edit[1] : this.guesses[node];
      if (edit || counterparts[node] !== 2 * node) edits.add(node);
    }
  }

  /** The new design's gate on the counterparts of a node's fanins. */
  private hashed(node: NodeId): Literal {
    const { aig, counterparts } = this;
    const [a, b] = [aig.fanin0[node], aig.fanin1[node]];
    if (counterparts[a >> 1] === NONE || counterparts[b >> 1] === NONE) return NONE;
    const gate = aig.find(translate(counterparts, a), translate(counterparts, b));
    const literal = gate === NONE ? NONE : translate(this.sweeper.standIns, gate);
    return literal >= 0 && this.isNew[literal >> 1] ? literal : NONE;
  }

  /** The edit, at a node or up to two gates before it, after which most gates are found. */
  private explain(node: NodeId): [NodeId, Literal] | undefined {
    const { aig, counterparts, edits } = this;
    const faninsOf = (at: NodeId): NodeId[] => (aig.isAnd(at) ? [aig.fanin0[at] >> 1, aig.fanin1[at] >> 1] : []);
    const suspects = [...new Set([node, ...faninsOf(node), ...faninsOf(node).flatMap(faninsOf)])].filter(
      (at) => aig.isAnd(at) && !edits.has(at),
    );
    const window = [...new Set(suspects.flatMap((suspect) => this.gatesAfter(suspect)))]
      .filter((at) => !edits.has(at))
      .sort((a, b) => a - b);
    const saved = window.map((at) => counterparts[at]);
    const scoreOf = (suspect: NodeId, rival: Literal): number => {
      let score = 0;
      for (const at of window) {
        counterparts[at] = at === suspect ? rival : this.hashed(at);
        if (!this.outputs.has(at)) score += Number(counterparts[at] !== NONE);
        else if (counterparts[at] === this.outputs.get(at)) score += CONVINCING;
      }
      for (const [index, at] of window.entries()) counterparts[at] = saved[index];
      return score;
    };
    let best: [NodeId, Literal] | undefined;
    let most = Math.max(scoreOf(NONE, NONE) + CONVINCING - 1, scoreOf(node, this.guesses[node]));
    for (const suspect of suspects) {
      for (const rival of this.rivalsFor(suspect)) {
        const score = scoreOf(suspect, rival);
        if (score > most) [best, most] = [[suspect, rival], score];
      }
    }
    return best;
  }

  private gatesAfter(node: NodeId): NodeId[] {
    const reached = new Set([node]);
    for (const at of reached) {
      for (const [gate] of this.oldFanouts.of(at)) {
        if (reached.size > (at === node ? MAX_FANOUTS : WINDOW)) break;
        reached.add(gate);
      }
    }
    return [...reached];
  }

  /** What may stand for a node: the guess, and whatever the new design combines with the node's old partners. */
  private rivalsFor(node: NodeId): Literal[] {
    const rivals = new Set([this.outputs.get(node) ?? NONE, this.guesses[node]]);
    for (const [gate, own, other] of this.oldFanouts.of(node)) {
      const guess = this.guesses[gate] >> 1;
      if (this.aig.isAnd(guess)) rivals.add(this.aig.fanin0[guess] ^ (own & 1)).add(this.aig.fanin1[guess] ^ (own & 1));
      const partner = translate(this.counterparts, other);
      for (const [, read, rival] of partner < 0 ? [] : this.newFanouts.of(partner >> 1)) {
        if (rivals.size >= MAX_RIVALS) break;
        if (read === partner) rivals.add(rival ^ (own & 1));
      }
      if (rivals.size >= MAX_RIVALS) break;
    }
    return [...rivals].filter((rival) => rival !== NONE);
  }
}

function changesOf(aig: Aig, { counterparts, edits }: Differ): Literal[] {
  const changes: Literal[] = [];
  /** By old gate near an edit: its value in the new design without that edit. */
  const unedited = new Map<NodeId, { literal: Literal; edit: { followers: number } }>();
  for (let node = aig.firstAnd; node < counterparts.length && changes.length < MAX_CHANGES * FOLLOWERS; node++) {
    const fanins = [aig.fanin0[node], aig.fanin1[node]];
    const near = fanins.map((fanin) => unedited.get(fanin >> 1));
    const edit = edits.has(node) ? { followers: 0 } : (near[0] ?? near[1])?.edit;
    if (!edit || edit.followers > FOLLOWERS) continue;
    if (counterparts[node] === NONE || fanins.some((fanin) => counterparts[fanin >> 1] === NONE)) continue;
    const [a, b] = fanins.map((fanin, pin) =>
      near[pin] ? near[pin].literal ^ (fanin & 1) : translate(counterparts, fanin),
    );
    edit.followers++;
    unedited.set(node, { literal: aig.and(a, b), edit });
    changes.push(aig.xor(aig.and(a, b), counterparts[node]));
  }
  return changes;
}

/** Both designs lie in the sweeper's graph. `pairs` holds their matching outputs, old first, and `copies` the new gates. */
export function differenceOf(sweeper: Sweeper, pairs: [Literal, Literal][], copies: Int32Array): Difference {
  const differ = new Differ(sweeper, pairs, copies);
  differ.run();
  return { counterparts: differ.counterparts, changes: changesOf(sweeper.aig, differ) };
}
