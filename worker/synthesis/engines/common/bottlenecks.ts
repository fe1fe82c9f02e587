/** Finds where many gates hang on a few inner signals, as a table does on its address, by a minimum vertex cut. */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import type { NodeId } from "../../../../shared/logic/aig/literal.js";
import { IntVector } from "../../../../shared/util/int-vector.js";

/** A search that visits more than this is in deep logic, not in a table. */
const MAX_VISITS = 8000;

const UNUSED = 0;
const SOURCE = -1;

/** A node has two states, its top at twice its id and its bottom after that, and one path may pass between them. */
export class BottleneckFinder {
  /** For each node on a path, the node above it. */
  private readonly above: Int32Array;
  private readonly parents: Int32Array;
  private readonly visits: Int32Array;
  private visit: number = 0;
  private readonly stack: IntVector = new IntVector();
  private readonly reached: IntVector = new IntVector();

  constructor(private readonly aig: Aig) {
    this.above = new Int32Array(aig.size);
    this.parents = new Int32Array(2 * aig.size);
    this.visits = new Int32Array(2 * aig.size);
  }

  /** The fewest nodes that part `sources` from the inputs, nearest the sources, if there are at most `width`. */
  below(sources: readonly NodeId[], width: number): NodeId[] | undefined {
    const { above, parents, visits } = this;
    const used: NodeId[] = [];
    let cut: NodeId[] | undefined;
    for (let paths = 0; paths <= width; paths++) {
      const end = this.search(sources);
      if (end === undefined) {
        const tops = [...this.reached.view()].filter((state) => visits[state | 1] !== this.visit);
        if (this.reached.length < MAX_VISITS) cut = tops.map((state) => state >> 1);
        break;
      }
      for (let state = end; state !== SOURCE; state = parents[state]) {
        if (state & 1) continue;
        above[state >> 1] = parents[state] === state + 1 ? UNUSED : parents[state] >> 1;
        used.push(state >> 1);
      }
    }
    for (const node of used) above[node] = UNUSED;
    return cut;
  }

  /** Looks depth first for one more path to an input, rerouting the others where it must. Returns where it ends. */
  private search(sources: readonly NodeId[]): number | undefined {
    const { aig, above, stack, reached } = this;
    this.visit++;
    stack.clear();
    reached.clear();
    for (const source of sources) this.reach(2 * source, SOURCE);
    while (stack.length > 0 && reached.length < MAX_VISITS) {
      const state = stack.pop();
      const node = state >> 1;
      if ((state & 1) === 0) {
        if (above[node] !== SOURCE) this.reach(2 * (above[node] || node) + 1, state);
        continue;
      }
      if (!aig.isAnd(node)) return state;
      if (above[node] !== UNUSED) this.reach(2 * node, state);
      this.reach(aig.fanin1[node] & ~1, state);
      this.reach(aig.fanin0[node] & ~1, state);
    }
    return undefined;
  }

  private reach(state: number, parent: number): void {
    if (this.visits[state] === this.visit) return;
    this.visits[state] = this.visit;
    this.parents[state] = parent;
    this.stack.push(state);
    this.reached.push(state);
  }
}
