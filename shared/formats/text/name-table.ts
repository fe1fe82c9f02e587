import { isAscii, isUtf8 } from "node:buffer";
import { InputError } from "../../errors.js";
import { IntVector } from "../../util/int-vector.js";
import { LIMITS, overLimit } from "../limits.js";

/** UTF-8, or else Latin-1, which at least keeps different bytes apart. */
export function decodeName(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start, end);
  return text.includes("\ufffd") && !isUtf8(bytes.subarray(start, end)) ? bytes.toString("latin1", start, end) : text;
}

/** Numbers byte strings from 0 in order of arrival. It lives off the JavaScript heap, where a Map stops at 2²⁴ keys. */
export class NameTable {
  private pool: Buffer = Buffer.allocUnsafe(256);
  /** Name i runs from `bounds[i]` to `bounds[i + 1]` in the pool. */
  private readonly bounds: IntVector = new IntVector();
  /** Open addressing, two words a slot: the id plus one, and the hash. */
  private slots: Int32Array = new Int32Array(32);
  private hashed: number = 0;

  constructor() {
    this.bounds.push(0);
  }

  get size(): number {
    return this.bounds.length - 1;
  }

  get byteCount(): number {
    return this.bounds.top();
  }

  intern(bytes: Uint8Array, start: number, end: number): number {
    let hash = 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193) + 1;
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    hash ^= hash >>> 15;
    const { slots, pool } = this;
    const bounds = this.bounds.data;
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot + 1] !== hash) continue;
      const id = slots[slot] - 1;
      let mine = bounds[id];
      if (bounds[id + 1] - mine !== end - start) continue;
      let at = start;
      while (at < end && pool[mine++] === bytes[at]) at++;
      if (at === end) return id;
    }
    const id = this.append(bytes, start, end);
    slots[slot] = id + 1;
    slots[slot + 1] = hash;
    if (4 * ++this.hashed > slots.length) this.rehash();
    return id;
  }

  internText(text: string): number {
    const bytes = Buffer.from(text);
    return this.intern(bytes, 0, bytes.length);
  }

  /** A new id that no look-up finds, so its name need not be unique and may be empty. */
  fresh(text: string = ""): number {
    if (text === "") return this.append(this.pool, 0, 0);
    const bytes = Buffer.from(text);
    return this.append(bytes, 0, bytes.length);
  }

  bytesOf(id: number): Buffer {
    return this.pool.subarray(this.bounds.data[id], this.bounds.data[id + 1]);
  }

  text(id: number): string {
    return decodeName(this.pool, this.bounds.data[id], this.bounds.data[id + 1]);
  }

  /** As `text`, for the names so far, but several times faster when most of them are wanted. */
  bulkReader(): (id: number) => string {
    const used = this.pool.subarray(0, this.byteCount);
    if (used.length > LIMITS.wholeFileBytes || !isAscii(used)) return (id: number): string => this.text(id);
    const all = used.toString("latin1");
    const bounds = this.bounds.data;
    return (id: number): string => all.slice(bounds[id], bounds[id + 1]);
  }

  isUtf8(): boolean {
    return isUtf8(this.pool.subarray(0, this.byteCount));
  }

  private append(bytes: Uint8Array, start: number, end: number): number {
    let used = this.byteCount;
    const needed = used + end - start;
    if (needed > this.pool.length) {
      if (needed > LIMITS.nameBytes) throw new InputError(`holds ${overLimit("bytes of names", LIMITS.nameBytes)}`);
      const larger = Buffer.allocUnsafe(Math.min(2 * needed, LIMITS.nameBytes));
      this.pool.copy(larger, 0, 0, used);
      this.pool = larger;
    }
    const { pool } = this;
    for (let at = start; at < end; at++) pool[used++] = bytes[at];
    this.bounds.push(used);
    return this.size - 1;
  }

  private rehash(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      let slot = old[from + 1] & mask;
      while (slots[slot] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
