/** Structural choices (Chatterjee et al., ICCAD 2005): several structures of one function, swept into one graph. */
import { Aig } from "../../../shared/logic/aig/aig.js";
import { type Literal, type NodeId, translate, translateAll } from "../../../shared/logic/aig/literal.js";
import { withoutDeadNodes } from "../../../shared/logic/aig/traverse.js";
import type { KnownMapping } from "../../../shared/logic/mapping/known-cover.js";
import { ConeChecker } from "../../../shared/logic/sat/cone-checker.js";
import { type Equivalence, Prover } from "../../../shared/logic/sat/prover.js";
import { Sweeper } from "../../../shared/logic/sat/sweeper.js";
import type { Patterns } from "../../../shared/logic/simulation/patterns.js";
import type { Mapping } from "../../../shared/netlist/lut-builder.js";
import type { LutNetwork } from "../../../shared/netlist/lut-network.js";
import { buildLuts } from "../../../shared/netlist/to-aig.js";
import { IntVector } from "../../../shared/util/int-vector.js";
import type { Derived } from "./restructure.js";

/** A pair that takes longer would also make the final proof slow. */
const MAX_CONFLICTS = 40;
/** Several times what ordinary logic needs. It stops deep arithmetic, whose signals all look constant, from stalling. */
const WORK_PER_NODE = 300;
const NONE = -1;

export interface ChoiceGraph {
  aig: Aig;
  /** As the mapper takes them. */
  choices: Int32Array;
  known?: KnownMapping;
  /** By node: its literal in the set's swept graph, or −1 for an alternative. */
  sources: Int32Array;
}

/** Puts a swept graph in an order where each node follows its alternatives, leaving out those that need it. */
class ChoiceSorter {
  readonly graph: Pick<ChoiceGraph, "aig" | "choices">;
  /** By swept node: its literal in the graph, or NONE. */
  readonly copies: Int32Array;
  /** Lists of each node's alternatives, as literals equal to it. */
  private readonly firstAlternative: Int32Array;
  private readonly nextAlternative: Int32Array;
  /** For a node on the path: the alternative being tried, its own literal at first, or NONE once all are done. */
  private readonly trying: Int32Array;
  private readonly onPath: Uint8Array;
  private readonly usable: Uint8Array;
  private readonly path: IntVector = new IntVector();

  constructor(
    private readonly swept: Aig,
    merges: IntVector,
  ) {
    this.graph = { aig: new Aig(swept.inputCount, swept.andCount), choices: new Int32Array(swept.size) };
    this.copies = new Int32Array(swept.size).map((_, node) => (swept.isAnd(node) ? NONE : 2 * node));
    this.firstAlternative = new Int32Array(swept.size).fill(NONE);
    this.nextAlternative = new Int32Array(swept.size);
    this.trying = new Int32Array(swept.size);
    this.onPath = new Uint8Array(swept.size);
    this.usable = new Uint8Array(swept.size);
    for (let at = 0; at < merges.length; at += 2) {
      const [node, twin] = [merges.data[at], merges.data[at + 1]];
      this.nextAlternative[node] = this.firstAlternative[twin >> 1];
      this.firstAlternative[twin >> 1] = 2 * node + (twin & 1);
    }
  }

  copy(literal: Literal): Literal {
    const { swept, copies, trying, path } = this;
    if (copies[literal >> 1] === NONE) this.enter(literal >> 1);
    while (path.length > 0) {
      const node = path.top();
      const form = trying[node] >> 1;
      if (trying[node] === NONE) {
        this.finish(node);
        continue;
      }
      const fanin = (copies[swept.fanin0[form] >> 1] === NONE ? swept.fanin0[form] : swept.fanin1[form]) >> 1;
      if (copies[fanin] !== NONE) {
        this.usable[form] = 1;
        this.advance(node);
      } else if (!this.onPath[fanin]) {
        this.enter(fanin);
      } else {
        // A cycle always runs through an alternative, since the nodes' own gates are in order. Drop the latest.
        while (trying[path.top()] >> 1 === path.top()) this.onPath[path.pop()] = 0;
        this.advance(path.top());
      }
    }
    return translate(copies, literal);
  }

  private enter(node: NodeId): void {
    this.path.push(node);
    this.onPath[node] = 1;
    this.trying[node] = 2 * node;
  }

  private advance(node: NodeId): void {
    const form = this.trying[node] >> 1;
    this.trying[node] = form === node ? this.firstAlternative[node] : this.nextAlternative[form];
  }

  private finish(node: NodeId): void {
    const { choices } = this.graph;
    let chain: Literal = 0;
    for (let form = this.firstAlternative[node]; form !== NONE; form = this.nextAlternative[form >> 1]) {
      if (!this.usable[form >> 1]) continue;
      const copy = this.gate(form >> 1);
      if (chain !== 0) choices[copy >> 1] = chain ^ (form & 1);
      chain = copy ^ (form & 1);
    }
    this.copies[node] = this.gate(node);
    choices[this.copies[node] >> 1] = chain;
    this.onPath[this.path.pop()] = 0;
  }

  private gate(node: NodeId): Literal {
    const { swept, copies } = this;
    return this.graph.aig.append(translate(copies, swept.fanin0[node]), translate(copies, swept.fanin1[node]));
  }
}

/** Gathers structures that have the same inputs and outputs. Only nodes that are proved equal are merged. */
export class ChoiceSet {
  private readonly sweeper: Sweeper;
  private readonly outputs: Literal[];
  /** For each structure, its nodes' literals in the sweeper. */
  private readonly added: WeakMap<Aig, Int32Array> = new WeakMap();
  private known?: KnownMapping;
  private sorted?: ChoiceGraph;

  constructor(
    readonly first: Aig,
    patterns: Patterns,
  ) {
    const options = {
      patterns,
      maxConflicts: MAX_CONFLICTS,
      workPerNode: WORK_PER_NODE,
      expectedAnds: 3 * first.andCount + 64,
    };
    this.sweeper = new Sweeper(first.inputCount, options);
    const copies = this.sweeper.add(first);
    this.outputs = first.outputs.map((output) => translate(copies, output));
  }

  /** The first structure, with its equal nodes merged. */
  swept(): Aig {
    this.sweeper.aig.outputs = this.outputs;
    return withoutDeadNodes(this.sweeper.aig);
  }

  add(structure: Aig): void {
    this.sorted = undefined;
    if (!this.added.has(structure)) this.added.set(structure, this.sweeper.add(structure));
  }

  addDerived({ aig, source, origins }: Derived): Aig {
    this.sorted = undefined;
    const literals = this.added.get(source) ?? this.sweeper.add(source);
    this.added.set(aig, this.sweeper.add(aig, translateAll(literals, origins)));
    return aig;
  }

  /** Adds a mapping, so that the mapper can take over any of its LUTs. */
  know(network: LutNetwork): void {
    this.sorted = undefined;
    this.known = { network, literals: buildLuts(this.sweeper, network) };
  }

  graph(): ChoiceGraph {
    if (this.sorted) return this.sorted;
    const sorter = new ChoiceSorter(this.sweeper.aig, this.sweeper.merges);
    const { graph, copies } = sorter;
    graph.aig.outputs = this.outputs.map((output) => sorter.copy(output));
    const sources = new Int32Array(graph.aig.size).fill(NONE);
    for (let node = 0; node < copies.length; node++) if (copies[node] !== NONE) sources[copies[node] >> 1] = 2 * node;
    this.sorted = {
      ...graph,
      sources,
      known: this.known && { ...this.known, literals: translateAll(copies, this.known.literals) },
    };
    return this.sorted;
  }

  /** Compares a mapping of one of the set's graphs with the first structure. */
  prove(mapping: Mapping, graph: ChoiceGraph, maxConflicts: number): Equivalence {
    const { aig, guide, standIns } = this.sweeper;
    const prover = new Prover(guide, maxConflicts);
    return prover.compare(this.outputs, prover.sweepMapping(mapping, graph.sources, new ConeChecker(aig, standIns)));
  }
}
