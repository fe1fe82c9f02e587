/** Minimum-cost circulation by the primal–dual method: shortest paths move the potentials, and blocking flows follow. */
import { IntVector } from "../../../shared/util/int-vector.js";
import { MaxHeap } from "../../../shared/util/max-heap.js";

const NONE = -1;
const UNREACHED = Number.POSITIVE_INFINITY;

export class FlowNetwork {
  private readonly firstArc: Int32Array;
  /** Arcs come in pairs: arc ^ 1 is the reverse of each. */
  private readonly nextArc: number[] = [];
  private readonly heads: number[] = [];
  private readonly costs: number[] = [];
  private readonly residuals: number[] = [];
  private readonly excesses: Float64Array;
  private readonly heap: MaxHeap;

  /** An arc's reduced cost is its cost plus its head's potential less its tail's. No unbounded arc's may be negative. */
  constructor(readonly potentials: Float64Array) {
    this.firstArc = new Int32Array(potentials.length).fill(NONE);
    this.excesses = new Float64Array(potentials.length);
    this.heap = new MaxHeap(potentials.length);
  }

  addArc(tail: number, head: number, capacity: number, cost: number): void {
    const arc = this.heads.length;
    this.nextArc.push(this.firstArc[tail], this.firstArc[head]);
    this.firstArc[tail] = arc;
    this.firstArc[head] = arc + 1;
    this.heads.push(head, tail);
    this.costs.push(cost, -cost);
    this.residuals.push(capacity, 0);
    if (this.reducedCost(arc) >= 0) return;
    if (capacity === UNREACHED) throw new RangeError("The first potentials break a hard constraint");
    this.push(arc, capacity);
  }

  /** Leaves a circulation of least cost, and potentials under which no residual arc has a negative reduced cost. */
  solve(): void {
    for (let backwards = 0; ; backwards ^= 1) {
      // Searching from each side in turn settles far more nodes a phase than searching from one.
      const sign = backwards ? -1 : 1;
      const starts = [...this.excesses.keys()].filter((node) => sign * this.excesses[node] > 0);
      if (starts.length === 0) return;
      const distances = this.distancesFrom(starts, backwards);
      let farthest = 0;
      distances.forEach((distance, node) => {
        if (sign * this.excesses[node] < 0 && distance < UNREACHED) farthest = Math.max(farthest, distance);
      });
      distances.forEach((distance, node) => {
        this.potentials[node] -= sign * Math.min(distance, farthest);
      });
      while (this.blockingFlow());
    }
  }

  /** Shortest residual paths in reduced costs, from the given nodes or, with `backwards`, to them. */
  distancesFrom(starts: number[], backwards: number): Float64Array {
    const { heap, heads, residuals, nextArc } = this;
    const distances = new Float64Array(this.potentials.length).fill(UNREACHED);
    for (const node of starts) {
      distances[node] = 0;
      heap.raise(node, 0);
    }
    while (heap.size > 0) {
      const node = heap.pop();
      for (let arc = this.firstArc[node]; arc !== NONE; arc = nextArc[arc]) {
        if (residuals[arc ^ backwards] === 0) continue;
        const distance = distances[node] + this.reducedCost(arc ^ backwards);
        if (distance >= distances[heads[arc]]) continue;
        distances[heads[arc]] = distance;
        heap.raise(heads[arc], -distance);
      }
    }
    return distances;
  }

  private reducedCost(arc: number): number {
    return this.costs[arc] + this.potentials[this.heads[arc]] - this.potentials[this.heads[arc ^ 1]];
  }

  private isAdmissible(arc: number): boolean {
    return this.residuals[arc] > 0 && this.reducedCost(arc) === 0;
  }

  private push(arc: number, amount: number): void {
    this.residuals[arc] -= amount;
    this.residuals[arc ^ 1] += amount;
    this.excesses[this.heads[arc]] += amount;
    this.excesses[this.heads[arc ^ 1]] -= amount;
  }

  /** Each node's number of admissible arcs from the nearest deficit, or −1. */
  private hopsToDeficits(): Int32Array {
    const { excesses, heads, nextArc } = this;
    const hops = new Int32Array(excesses.length).fill(NONE);
    const queue = new IntVector(excesses.length);
    for (let node = 0; node < excesses.length; node++) {
      if (excesses[node] >= 0) continue;
      hops[node] = 0;
      queue.push(node);
    }
    for (let next = 0; next < queue.length; next++) {
      const node = queue.data[next];
      for (let arc = this.firstArc[node]; arc !== NONE; arc = nextArc[arc]) {
        if (hops[heads[arc]] !== NONE || !this.isAdmissible(arc ^ 1)) continue;
        hops[heads[arc]] = hops[node] + 1;
        queue.push(heads[arc]);
      }
    }
    return hops;
  }

  /** Sends excess to deficits along shortest admissible paths until none is left open. Says whether it sent any. */
  private blockingFlow(): boolean {
    const { excesses, heads, residuals } = this;
    const hops = this.hopsToDeficits();
    const current = this.firstArc.slice();
    const path = new IntVector();
    let sent = false;
    for (let source = 0; source < excesses.length; source++) {
      path.clear();
      for (
        let node = source;
        excesses[source] > 0 && hops[source] > 0;
        node = path.length > 0 ? heads[path.top()] : source
      ) {
        if (excesses[node] < 0) {
          let amount = Math.min(excesses[source], -excesses[node]);
          for (let step = 0; step < path.length; step++) amount = Math.min(amount, residuals[path.data[step]]);
          while (path.length > 0) this.push(path.pop(), amount);
          sent = true;
          continue;
        }
        let arc = hops[node] === 0 ? NONE : current[node];
        while (arc !== NONE && (hops[heads[arc]] !== hops[node] - 1 || !this.isAdmissible(arc)))
          arc = this.nextArc[arc];
        current[node] = arc;
        if (arc !== NONE) path.push(arc);
        else {
          hops[node] = NONE;
          path.length = Math.max(path.length - 1, 0);
        }
      }
    }
    return sent;
  }
}
