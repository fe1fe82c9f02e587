/** A copy of `array` with room for at least `length` entries. It doubles, so that growth stays linear. */
export function grown<T extends Int32Array | Uint32Array | Float32Array | Float64Array | Uint8Array | Int8Array>(
  array: T,
  length: number,
): T {
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

/** A growable list of 32-bit integers, also used as a stack. */
export class IntVector {
  data: Int32Array;
  length: number = 0;

  constructor(capacity: number = 16) {
    this.data = new Int32Array(capacity);
  }

  push(value: number): void {
    if (this.length === this.data.length) this.data = grown(this.data, this.length + 1);
    this.data[this.length++] = value;
  }

  pop(): number {
    return this.data[--this.length];
  }

  top(): number {
    return this.data[this.length - 1];
  }

  clear(): void {
    this.length = 0;
  }

  /** A window on the entries, valid until the next push. */
  view(): Int32Array {
    return this.data.subarray(0, this.length);
  }

  toArray(): Int32Array {
    return this.data.slice(0, this.length);
  }
}
