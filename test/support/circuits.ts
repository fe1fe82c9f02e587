import { Aig } from "../../shared/logic/aig/aig.js";
import { LutNetwork } from "../../shared/netlist/lut-network.js";
import { Random } from "../../shared/util/random.js";

/** Random gates that mostly read recent ones, so that the graph is deep and reconverges. */
export function randomAig(seed, inputs = 8, gates = 100, outputs = 6) {
  const random = new Random(seed);
  const aig = new Aig(inputs);
  const made = Array.from({ length: inputs }, (_, index) => aig.input(index));
  const pick = () => {
    const reach = random.below(3) === 0 ? made.length : Math.min(made.length, 12);
    return made[made.length - 1 - random.below(reach)] ^ random.below(2);
  };
  for (let gate = 0; gate < gates; gate++) {
    const kind = random.below(6);
    made.push(
      kind === 0 ? aig.xor(pick(), pick()) : kind === 1 ? aig.mux(pick(), pick(), pick()) : aig.and(pick(), pick()),
    );
  }
  for (let output = 0; output < outputs; output++) aig.addOutput(pick());
  return aig;
}

/** The outputs of an AIG or a LUT network, by plain evaluation, independent of the simulator. */
export function evaluate(logic, inputs) {
  if (logic instanceof LutNetwork) {
    const values = [...inputs];
    for (let net = logic.inputCount; net < logic.size; net++) {
      let row = 0;
      for (let pin = 0; pin < logic.faninCounts[net]; pin++) row |= values[logic.fanin(net, pin)] << pin;
      values.push(logic.valueAt(net, row));
    }
    return logic.outputs.map((net) => values[net]);
  }
  const values = [0, ...inputs];
  const read = (literal) => values[literal >> 1] ^ (literal & 1);
  for (let node = logic.firstAnd; node < logic.size; node++)
    values.push(read(logic.fanin0[node]) & read(logic.fanin1[node]));
  return logic.outputs.map(read);
}

/** The outputs on every input pattern, one string a pattern. Equal tables mean equal functions. */
export function truthTable(logic) {
  return Array.from({ length: 2 ** logic.inputCount }, (_, row) =>
    evaluate(
      logic,
      Array.from({ length: logic.inputCount }, (_, index) => (row >> index) & 1),
    ).join(""),
  );
}

function addInto(aig, sum, addend, shift) {
  let carry = 0;
  for (let bit = shift; bit < sum.length; bit++) {
    const [a, b] = [sum[bit], addend[bit - shift] ?? 0];
    sum[bit] = aig.xor(aig.xor(a, b), carry);
    carry = aig.or(aig.and(a, b), aig.and(aig.xor(a, b), carry));
  }
}

function operands(aig, width) {
  return [0, width].map((first) => Array.from({ length: width }, (_, bit) => aig.input(first + bit)));
}

export function rippleAdder(width) {
  const aig = new Aig(2 * width);
  const [a, b] = operands(aig, width);
  aig.outputs = [...a, 0];
  addInto(aig, aig.outputs, b, 0);
  return aig;
}

/** An array multiplier. With its operands swapped it is the same function, and shares no inner point. */
export function multiplier(width, swapped = false) {
  const aig = new Aig(2 * width);
  const [a, b] = swapped ? operands(aig, width).reverse() : operands(aig, width);
  aig.outputs = new Array(2 * width).fill(0);
  for (let row = 0; row < width; row++)
    addInto(
      aig,
      aig.outputs,
      a.map((bit) => aig.and(bit, b[row])),
      row,
    );
  return aig;
}
