import { IntVector } from "../../util/int-vector.js";

/** What a journal keeps the history of. Each call stores a value and returns the one that it replaced. */
export interface Journalled {
  swapNumber(column: number, index: number, value: number): number;
  swapObject(column: number, index: number, value: unknown): unknown;
}

/** A state that a journal can return to. It holds only the edits since the state before it. */
export interface Version {
  readonly parent?: Version;
  readonly depth: number;
  /** Three numbers an edit: column, index and the other value. A negative column's value is an index of `objects`. */
  readonly edits: Int32Array;
  readonly objects: unknown[];
}

/**
 * The edits of a netlist, so that a trial is undone and not cloned. Saved versions form a tree, and going from one to
 * another costs only the edits between them (Baker's rerooting). Versions that nothing holds are collected.
 */
export class Journal {
  private version: Version = { depth: 0, edits: new Int32Array(0), objects: [] };
  private readonly edits: IntVector = new IntVector();
  private objects: unknown[] = [];

  constructor(private readonly subject: Journalled) {}

  noteNumber(column: number, index: number, old: number): void {
    this.edits.push(column);
    this.edits.push(index);
    this.edits.push(old);
  }

  noteObject(column: number, index: number, old: unknown): void {
    this.noteNumber(~column, index, this.objects.push(old) - 1);
  }

  save(): Version {
    if (this.edits.length === 0) return this.version;
    const { version: parent, objects } = this;
    this.version = { parent, depth: parent.depth + 1, edits: this.edits.toArray(), objects };
    this.edits.clear();
    this.objects = [];
    return this.version;
  }

  restore(wanted: Version): void {
    const ahead: Version[] = [];
    for (let from = this.save(), to = wanted; from !== to; ) {
      if (from.depth >= to.depth) {
        for (let at = from.edits.length - 3; at >= 0; at -= 3) this.swap(from, at);
        from = from.parent as Version;
      } else {
        ahead.push(to);
        to = to.parent as Version;
      }
    }
    for (const version of ahead.reverse()) for (let at = 0; at < version.edits.length; at += 3) this.swap(version, at);
    this.version = wanted;
  }

  private swap({ edits, objects }: Version, at: number): void {
    const column = edits[at];
    const value = edits[at + 2];
    if (column >= 0) edits[at + 2] = this.subject.swapNumber(column, edits[at + 1], value);
    else objects[value] = this.subject.swapObject(~column, edits[at + 1], objects[value]);
  }
}
