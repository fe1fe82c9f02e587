// AssemblyScript: what `../kernel.ts` calls. Nodes cross by number, and a cut as a row of integers.
import { Cut, cutLimit, idOf, MAX_LEAVES, nodeAt } from "./records";

export { setWalking } from "./cone";
export { backward, clearCover, coverSize, demand, forbidDuplication, forward } from "./passes";
export { addGate, bytesFor, open } from "./records";

/** A cut's leaf count, the two words of its table, and its leaves. */
const ROW: usize = memory.data(4 * (3 + MAX_LEAVES), 8);

export function rowStart(): usize {
  return ROW;
}

function writeRow(cut: Cut): void {
  store<i32>(ROW, cut.size);
  store<u64>(ROW, cut.truth, 4);
  for (let pin = 0; pin < cut.size; pin++) store<i32>(ROW + 4 * usize(pin), idOf(cut.leaf(pin)), 12);
}

/** Takes the row as the node's LUT in a known mapping. */
export function know(id: i32): void {
  const cut = nodeAt(id).cut(cutLimit);
  nodeAt(id).isKnown = true;
  cut.size = load<i32>(ROW);
  cut.truth = load<u64>(ROW, 4);
  for (let pin = 0; pin < cut.size; pin++) cut.setLeaf(pin, nodeAt(load<i32>(ROW + 4 * usize(pin), 12)));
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

/** If the node is in the cover, puts its cut in the row. */
export function readChosen(id: i32): bool {
  if (nodeAt(id).references > 0) writeRow(nodeAt(id).chosen);
  return nodeAt(id).references > 0;
}
