/** A binary heap of small integers, the greatest key first. It knows where each entry is, so a key can be raised. */
export class MaxHeap {
  size: number = 0;
  private readonly entries: Int32Array;
  private readonly keys: Float64Array;
  /** One more than the entry's place; 0 while it is out. */
  private readonly places: Int32Array;

  constructor(capacity: number) {
    this.entries = new Int32Array(capacity);
    this.keys = new Float64Array(capacity);
    this.places = new Int32Array(capacity);
  }

  has(entry: number): boolean {
    return this.places[entry] !== 0;
  }

  /** Adds an entry, or raises its key. A lower key than it has is ignored. */
  raise(entry: number, key: number): void {
    const { entries, keys, places } = this;
    let at = places[entry] - 1;
    if (at < 0) at = this.size++;
    else if (key <= keys[at]) return;
    for (let parent = (at - 1) >> 1; at > 0 && keys[parent] < key; parent = (at - 1) >> 1) {
      entries[at] = entries[parent];
      keys[at] = keys[parent];
      places[entries[at]] = at + 1;
      at = parent;
    }
    entries[at] = entry;
    keys[at] = key;
    places[entry] = at + 1;
  }

  pop(): number {
    const { entries, keys, places } = this;
    const first = entries[0];
    const size = --this.size;
    const last = entries[size];
    const key = keys[size];
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && keys[child + 1] > keys[child]) child++;
      if (keys[child] <= key) break;
      entries[at] = entries[child];
      keys[at] = keys[child];
      places[entries[at]] = at + 1;
      at = child;
    }
    entries[at] = last;
    keys[at] = key;
    places[last] = at + 1;
    places[first] = 0;
    return first;
  }

  clear(): void {
    while (this.size > 0) this.places[this.entries[--this.size]] = 0;
  }
}
