import { CheckError } from "../../errors.js";
import { IntVector } from "../../util/int-vector.js";
import { type AtomId, type AtomNetlist, LUT, NONE, OUTPUT_PAD, sinkOf } from "./atom-netlist.js";

/** The LUTs, each after the LUTs that it reads. */
export function lutsInOrder(netlist: AtomNetlist): Int32Array {
  const { kinds, faninCounts, firstFanouts, nextFanouts } = netlist;
  const waiting = new Uint8Array(netlist.size);
  const order = new IntVector(netlist.size);
  let luts = 0;
  for (let atom = 0; atom < netlist.size; atom++) {
    if (kinds[atom] !== LUT) continue;
    luts++;
    for (let pin = 0; pin < faninCounts[atom]; pin++) if (kinds[netlist.fanin(atom, pin)] === LUT) waiting[atom]++;
    if (waiting[atom] === 0) order.push(atom);
  }
  for (let next = 0; next < order.length; next++) {
    for (let connection = firstFanouts[order.data[next]]; connection !== NONE; connection = nextFanouts[connection]) {
      const sink = sinkOf(connection);
      if (kinds[sink] === LUT && --waiting[sink] === 0) order.push(sink);
    }
  }
  if (order.length < luts) throw new CheckError("the LUTs form a combinational loop");
  return order.view();
}

/** Marks every atom that an output pad depends on, through data, controls or clocks. */
function liveAtoms(netlist: AtomNetlist): Uint8Array {
  const live = new Uint8Array(netlist.size);
  const stack = new IntVector();
  const reach = (atom: AtomId): void => {
    if (atom === NONE || live[atom]) return;
    live[atom] = 1;
    stack.push(atom);
  };
  for (let atom = 0; atom < netlist.size; atom++) if (netlist.kinds[atom] === OUTPUT_PAD) reach(atom);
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
