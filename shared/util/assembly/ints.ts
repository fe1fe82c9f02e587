// AssemblyScript. Arrays and lists of 32-bit integers. Indices are not checked.
import { allocateMany, allocateZeros } from "./arena";

/** In entries. It keeps the entries aligned for SIMD. */
const HEADER: i32 = 4;

/** The object's address is that of its first entry, and its length lies just before. */
@unmanaged
export class Ints {
  @inline get address(): usize {
    return changetype<usize>(this);
  }

  @inline get length(): i32 {
    return load<i32>(this.address - 4);
  }

  @inline @operator("[]") get(index: i32): i32 {
    return load<i32>(this.address + 4 * usize(index));
  }

  @inline @operator("[]=") set(index: i32, value: i32): void {
    store<i32>(this.address + 4 * usize(index), value);
  }

  /** Entries 2 × index and the next, as one. */
  @inline pair(index: i32): u64 {
    return load<u64>(this.address + 8 * usize(index));
  }

  @inline setPair(index: i32, value: u64): void {
    store<u64>(this.address + 8 * usize(index), value);
  }

  fill(value: i32, from: i32 = 0): Ints {
    for (let index = from, end = this.length; index < end; index++) this[index] = value;
    return this;
  }

  /** A copy with room for at least `length` entries. It doubles, so that growth stays linear. */
  grown(length: i32, filler: i32 = 0): Ints {
    const larger = zeros(max(length, 2 * this.length));
    memory.copy(larger.address, this.address, 4 * usize(this.length));
    return filler === 0 ? larger : larger.fill(filler, this.length);
  }
}

function intsAt(start: usize, length: i32): Ints {
  store<i32>(start, length, 4 * HEADER - 4);
  return changetype<Ints>(start + 4 * HEADER);
}

export function zeros(length: i32): Ints {
  return intsAt(allocateZeros(length + HEADER, 4), length);
}

/** Its entries may hold anything. */
export function ints(length: i32): Ints {
  return intsAt(allocateMany(length + HEADER, 4), length);
}

/** A growable list, also used as a stack. */
@unmanaged
export class Vector {
  data: Ints;
  length: i32 = 0;

  constructor(capacity: i32 = 16) {
    this.data = ints(capacity);
  }

  @inline @operator("[]") get(index: i32): i32 {
    return this.data[index];
  }

  @inline @operator("[]=") set(index: i32, value: i32): void {
    this.data[index] = value;
  }

  @inline push(value: i32): void {
    const length = this.length;
    if (length === this.data.length) this.data = this.data.grown(length + 1);
    this.data[length] = value;
    this.length = length + 1;
  }

  @inline pop(): i32 {
    this.length--;
    return this.data[this.length];
  }

  @inline clear(): void {
    this.length = 0;
  }

  includes(value: i32): bool {
    for (let index = 0; index < this.length; index++) if (this.data[index] === value) return true;
    return false;
  }
}
