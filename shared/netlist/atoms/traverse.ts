import { CheckError } from "../../errors.js";
import { IntVector } from "../../util/int-vector.js";
import { isKept } from "../marks.js";
import { type AtomId, CELL_INPUT, CELL_OUTPUT, LUT, NONE, OUTPUT_PAD, PINS, sinkOf } from "./atom.js";
import type { AtomNetlist } from "./atom-netlist.js";

/** The atoms whose kinds have their bits in `mask`, each after those of them that it reads. */
function inOrder(netlist: AtomNetlist, mask: number): Int32Array {
  const { kinds, fanins, faninCounts, firstFanouts, nextFanouts, size } = netlist;
  const waiting = new Uint8Array(size);
  const order = new Int32Array(size);
  let [wanted, count] = [0, 0];
  for (let atom = 0; atom < size; atom++) {
    if (((mask >> kinds[atom]) & 1) === 0) continue;
    wanted++;
    for (let at = PINS * atom, end = at + faninCounts[atom]; at < end; at++)
      waiting[atom] += (mask >> kinds[fanins[at]]) & 1;
    if (waiting[atom] === 0) order[count++] = atom;
  }
  for (let next = 0; next < count; next++) {
    for (let connection = firstFanouts[order[next]]; connection !== NONE; connection = nextFanouts[connection]) {
      const sink = sinkOf(connection);
      if ((mask >> kinds[sink]) & 1 && --waiting[sink] === 0) order[count++] = sink;
    }
  }
  if (count < wanted) throw new CheckError("the LUTs form a combinational loop");
  return order.subarray(0, count);
}

/** The LUTs, each after the LUTs that it reads. */
export function lutsInOrder(netlist: AtomNetlist): Int32Array {
  return inOrder(netlist, 1 << LUT);
}

/** The same for all that paths run through, the pins of cells included. */
export function combinationalOrder(netlist: AtomNetlist): Int32Array {
  return inOrder(netlist, (1 << LUT) | (1 << CELL_INPUT) | (1 << CELL_OUTPUT));
}

/** Marks every atom that an output pad or a cell depends on, through data, controls or clocks. */
function liveAtoms(netlist: AtomNetlist): Uint8Array {
  const live = new Uint8Array(netlist.size);
  const stack = new IntVector();
  const reach = (atom: AtomId): void => {
    if (atom === NONE || live[atom]) return;
    live[atom] = 1;
    stack.push(atom);
  };
  for (let atom = 0; atom < netlist.size; atom++)
    if (netlist.kinds[atom] === OUTPUT_PAD || netlist.isCellPin(atom)) reach(atom);
  const { marks, keepsUnread } = netlist.boundary;
  for (const [atom, mark] of marks) if (keepsUnread && isKept(mark)) reach(atom);
  while (stack.length > 0) {
    const atom = stack.pop();
    for (let pin = 0; pin < netlist.faninCounts[atom]; pin++) reach(netlist.fanin(atom, pin));
    reach(netlist.clocks[atom]);
  }
  return live;
}

/** Removes the LUTs and registers that no output depends on. Pairing, wirelength and timing all assume there are none. */
export function removeDeadLogic(netlist: AtomNetlist): void {
  const live = liveAtoms(netlist);
  for (let atom = 0; atom < netlist.size; atom++) if (!live[atom] && netlist.isLogic(atom)) netlist.remove(atom);
}
