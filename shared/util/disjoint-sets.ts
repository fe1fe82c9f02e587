/** Union-find over weighted items. */
export class DisjointSets {
  private readonly parents: Int32Array;
  private readonly weights: Float64Array;

  constructor(weights: Float64Array) {
    this.parents = new Int32Array(weights.length).map((_, item) => item);
    this.weights = weights.slice();
  }

  clone(): DisjointSets {
    const copy = new DisjointSets(this.weights);
    copy.parents.set(this.parents);
    return copy;
  }

  find(item: number): number {
    const { parents } = this;
    let root = item;
    while (parents[root] !== root) {
      parents[root] = parents[parents[root]];
      root = parents[root];
    }
    return root;
  }

  /** The weight of the item's whole set. */
  weightOf(item: number): number {
    return this.weights[this.find(item)];
  }

  join(a: number, b: number): void {
    const first = this.find(a);
    const second = this.find(b);
    if (first === second) return;
    const kept = this.weights[first] > this.weights[second] ? first : second;
    const joined = first + second - kept;
    this.parents[joined] = kept;
    this.weights[kept] += this.weights[joined];
  }
}
