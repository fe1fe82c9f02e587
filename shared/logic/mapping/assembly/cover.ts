// AssemblyScript. The cover: how often the LUTs that the outputs need read each node, and exact area from those counts.
import { Cut, lutCost, MAX_LEAVES, Node, queueStart } from "./records";

/** Exact area looks this many LUTs far, which keeps a long chain from taking quadratic time. */
const EXACT_REACH: i32 = 24;
/** The nodes whose counts were changed by a lift, and then by a trial. */
const TOUCHED: usize = memory.data(2 * 4 * MAX_LEAVES * (EXACT_REACH + 1), 4);

let touchedEnd: usize = TOUCHED;

/** Steps the counts of a cut's leaves, and on through each LUT that this brings in or drops, until past `most` area. */
function spread(start: Cut, step: i32, most: f64): f64 {
  const turning = i32(step > 0);
  const first = queueStart();
  let end = first;
  let touched = touchedEnd;
  let area: f64 = 0;
  let next = first;
  for (let cut = start; ; cut = load<Node>(next - 4).chosen) {
    const size = cut.size;
    area += lutCost(size);
    for (let pin = 0; pin < size; pin++) {
      const leaf = cut.leaf(pin);
      const references = leaf.references + step;
      leaf.references = references;
      store<Node>(touched, leaf);
      touched += 4;
      store<Node>(end, leaf);
      end += 4 * usize(i32(references === turning) & i32(leaf.isAnd));
    }
    if (next === end || next === first + 4 * usize(EXACT_REACH) || area > most) break;
    next += 4;
  }
  touchedEnd = touched;
  return area + f64((end - next) >> 2);
}

function undo(mark: usize, step: i32): void {
  for (let at = mark; at < touchedEnd; at += 4) load<Node>(at).references -= step;
  touchedEnd = mark;
}

/** The area that a cut would add to the cover, or something over `most` if it is more. */
export function exactArea(cut: Cut, most: f64): f64 {
  const mark = touchedEnd;
  const area = spread(cut, 1, most);
  undo(mark, 1);
  return area;
}

/** Takes a node's LUT out of the counts, with those that only it needs, until `restore`. */
export function lift(node: Node): void {
  spread(node.chosen, -1, f64.POSITIVE_INFINITY);
}

export function restore(): void {
  undo(TOUCHED, -1);
}

/** Steps the counts for good, however far that reaches. */
export function count(start: Cut, step: i32): void {
  const first = queueStart();
  for (let cut = start, end = first; ; cut = load<Node>(end).chosen) {
    for (let pin = 0; pin < cut.size; pin++) {
      const leaf = cut.leaf(pin);
      leaf.references += step;
      if (leaf.references !== i32(step > 0) || !leaf.isAnd) continue;
      store<Node>(end, leaf);
      end += 4;
    }
    if (end === first) return;
    end -= 4;
  }
}
