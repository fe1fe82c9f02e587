/** Merges the signals that induction proves always equal or constant, and drops the registers that this leaves unread. */

import { PRIMITIVES, WORD_CELLS } from "../../../shared/formats/source/primitives.js";
import { type Literal, translate } from "../../../shared/logic/aig/literal.js";
import { findEqualRegisters } from "../../../shared/logic/sequential/equal-registers.js";
import { findCorrespondence } from "../../../shared/logic/sequential/induction.js";
import { type Product, productOf } from "../../../shared/logic/sequential/product.js";
import type { AigDesign, BlackBox, Register } from "../../../shared/netlist/design.js";
import { isKept } from "../../../shared/netlist/marks.js";
import { rewireRegister } from "../../../shared/netlist/rewire.js";
import { Draft } from "./draft.js";

/** The work is in nodes simulated, and lasts a few seconds. A larger design would spend it all and prove nothing. */
const SEARCHES = [
  { find: findEqualRegisters, work: 1e9, mostNodes: 600_000 },
  { find: findCorrespondence, work: 6e8, mostNodes: 25_000 },
];

/** The registers, sums, products and RAMs that an output or a black box depends on, once nodes are their `copies`. */
function partsRead(design: AigDesign, draft: Draft, copies: Int32Array): Set<Register | BlackBox> {
  const { logic, registers, boxes, outputs } = design;
  const drivers = new Map<number, Register | BlackBox>(registers.map((it) => [logic.input(it.source) >> 1, it]));
  for (const box of boxes) for (const { source } of box.outputs) drivers.set(logic.input(source) >> 1, box);
  const read = new Set<Register | BlackBox>();
  const pending: Literal[] = [];
  const need = (sink: number): number => pending.push(translate(copies, logic.outputs[sink]));
  const keep = (part?: Register | BlackBox): void => {
    if (!part || read.has(part)) return;
    read.add(part);
    if ("trigger" in part) rewireRegister(part, 0, need);
    else for (const { sink } of part.inputs) need(sink);
  };
  for (const { sink } of outputs) need(sink);
  for (const box of boxes) if (!WORD_CELLS.has(box.type) && !PRIMITIVES.has(box.type)) keep(box);
  for (const register of registers) if (isKept(design.marks?.get(register.name))) keep(register);
  const { aig } = draft;
  const seen = new Uint8Array(aig.size);
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) {
    const node = value >> 1;
    if (seen[node]) continue;
    seen[node] = 1;
    if (aig.isAnd(node)) pending.push(aig.fanin0[node], aig.fanin1[node]);
    else keep(drivers.get(node));
  }
  return read;
}

function merged(design: AigDesign, product: Product, leaders: Int32Array): AigDesign {
  const { logic } = design;
  const draft = new Draft(design);
  const copies = new Int32Array(logic.size).fill(-1, 1);
  const byLeader = new Map<number, Literal>([[0, 0]]);

  for (let node = 1; node < logic.size; node++) {
    if (product.copies[0][node] < 0) continue;
    const leader = translate(leaders, product.copies[0][node]);
    if (!byLeader.has(leader >> 1)) {
      const [a, b] = [logic.fanin0[node], logic.fanin1[node]];
      const own = logic.isAnd(node) ? draft.aig.and(translate(copies, a), translate(copies, b)) : 2 * node;
      byLeader.set(leader >> 1, own ^ (leader & 1));
    }
    copies[node] = (byLeader.get(leader >> 1) as Literal) ^ (leader & 1);
  }
  const read = partsRead(design, draft, copies);
  const [boxes, registers] = [design.boxes.filter((it) => read.has(it)), design.registers.filter((it) => read.has(it))];
  return draft.finish(copies, boxes, new Map(), registers);
}

/** A marked register counts as an input, so that nothing rests on its being equal to anything. */
function machineOf(design: AigDesign): Product {
  const isMarked = ({ name }: Register): boolean => design.marks?.get(name)?.hold !== undefined;
  const inputs = [...design.inputs, ...design.registers.filter(isMarked)];
  return productOf([{ ...design, inputs, registers: design.registers.filter((register) => !isMarked(register)) }]);
}

/** The design must be prepared. */
export function mergeSignals(design: AigDesign): AigDesign {
  return SEARCHES.reduce((before, { find, work, mostNodes }) => {
    if (before.registers.length === 0 || before.logic.size > mostNodes) return before;
    const product = machineOf(before);
    const leaders = find(product, work);
    return leaders ? merged(before, product, leaders) : before;
  }, design);
}
