// AssemblyScript: what `../kernel.ts` calls. Nodes cross by number, and cuts as rows of integers.
import { enumerate } from "./cuts";
import { Cut, cutLimit, idOf, MAX_LEAVES, nodeAt, nodeOf } from "./records";

export { setWalking } from "./cone";
export { backward, clearCover, demand, forbidDuplication, forward } from "./passes";
export { addGate, bytesFor, open } from "./records";

/** A row is a cut's leaf count, the two words of its table, and its leaves. */
const ROW_BYTES: usize = usize(4 * (3 + MAX_LEAVES));
const MAX_ROWS: i32 = 16;
const ROWS: usize = memory.data(i32(ROW_BYTES) * MAX_ROWS, 8);

export function rowsStart(): usize {
  return ROWS;
}

function writeRow(row: usize, cut: Cut): void {
  store<i32>(row, cut.size);
  store<u64>(row, cut.truth, 4);
  for (let pin = 0; pin < cut.size; pin++) store<i32>(row + 4 * usize(pin), idOf(cut.leaf(pin)), 12);
}

/** Takes the first row as the node's LUT in a known mapping. */
export function know(id: i32): void {
  const cut = nodeAt(id).cut(cutLimit);
  nodeAt(id).isKnown = true;
  cut.size = load<i32>(ROWS);
  cut.truth = load<u64>(ROWS, 4);
  for (let pin = 0; pin < cut.size; pin++) cut.setLeaf(pin, nodeAt(load<i32>(ROWS + 4 * usize(pin), 12)));
}

export function describeEdges(id: i32, delay0: i32, delay1: i32, fanout: i32, isHidden: bool): void {
  const node = nodeAt(id);
  node.delay0 = u16(delay0);
  node.delay1 = u16(delay1);
  node.fanout = fanout;
  node.isHidden = isHidden;
}

export function setArrival(id: i32, arrival: i32): void {
  nodeAt(id).arrival = arrival;
}

export function arrivalOf(id: i32): i32 {
  return nodeAt(id).arrival;
}

/** If the node is in the cover, puts its cut in the first row. */
export function readChosen(id: i32): bool {
  if (nodeAt(id).references > 0) writeRow(ROWS, nodeAt(id).chosen);
  return nodeAt(id).references > 0;
}

/** Enumerates one node's cuts by the summed costs of their leaves, given those of its fanins. */
export function enumerateByCost(id: i32, cost0: f64, cost1: f64): void {
  const node = nodeAt(id);
  nodeOf(node.fanin0).flow = cost0;
  nodeOf(node.fanin1).flow = cost1;
  enumerate(node, false, false);
}

/** Puts the node's cuts in the rows, and counts them. */
export function readCuts(id: i32): i32 {
  const count = min(i32(nodeAt(id).cutCount), MAX_ROWS);
  for (let index = 0; index < count; index++) writeRow(ROWS + ROW_BYTES * usize(index), nodeAt(id).cut(index));
  return count;
}
