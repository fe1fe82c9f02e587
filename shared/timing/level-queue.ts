import { NONE } from "../netlist/atoms/atom.js";
import { grown } from "../util/int-vector.js";

const OUT = -2;

/** Atoms in buckets by level. Each is in the queue at most once. */
export class LevelQueue {
  private heads: Int32Array = new Int32Array(0);
  /** By atom: the next in its bucket, NONE at the end, or OUT. */
  private links: Int32Array = new Int32Array(0);
  private lowest: number = 0;
  private highest: number = -1;

  add(atom: number, level: number): void {
    if (atom >= this.links.length) this.links = grown(this.links, atom + 1).fill(OUT, this.links.length);
    if (this.links[atom] !== OUT) return;
    if (level >= this.heads.length) this.heads = grown(this.heads, level + 1).fill(NONE, this.heads.length);
    this.links[atom] = this.heads[level];
    this.heads[level] = atom;
    if (this.lowest > this.highest) this.lowest = this.highest = level;
    else if (level < this.lowest) this.lowest = level;
    else if (level > this.highest) this.highest = level;
  }

  /** NONE if the queue is empty. */
  takeLowest(): number {
    while (this.lowest <= this.highest && this.heads[this.lowest] === NONE) this.lowest++;
    return this.lowest > this.highest ? NONE : this.take(this.lowest);
  }

  takeHighest(): number {
    while (this.lowest <= this.highest && this.heads[this.highest] === NONE) this.highest--;
    return this.lowest > this.highest ? NONE : this.take(this.highest);
  }

  private take(level: number): number {
    const atom = this.heads[level];
    this.heads[level] = this.links[atom];
    this.links[atom] = OUT;
    return atom;
  }
}
