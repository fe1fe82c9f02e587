/** Graphs as columns for the wire. Decoding trusts nothing: every index is checked before it is used. */
import { Aig } from "../logic/aig/aig.js";
import { LutNetwork, MAX_LUT_SIZE } from "../netlist/lut-network.js";
import { type Fields, fieldsOf, integerIn, integersIn, malformed } from "./fields.js";

/** Above any design that we read. It bounds what a message can make us allocate for inputs that it only counts. */
const MAX_INPUTS = 2 ** 26;

/** The columns are views of the graph, to be packed before it changes. */
export function encodeAig(aig: Aig): Fields {
  return {
    inputs: aig.inputCount,
    fanin0: aig.fanin0.subarray(aig.firstAnd, aig.size),
    fanin1: aig.fanin1.subarray(aig.firstAnd, aig.size),
    outputs: new Int32Array(aig.outputs),
  };
}

export function decodeAig(value: unknown): Aig {
  const fields = fieldsOf(value, "an AIG");
  const fanin0 = integersIn(fields, "fanin0");
  const fanin1 = integersIn(fields, "fanin1", fanin0.length);
  const aig = new Aig(integerIn(fields, "inputs", 0, MAX_INPUTS), fanin0.length);
  const known = (literal: number): number =>
    literal >= 0 && literal < 2 * aig.size ? literal : malformed("an AIG reads a node that is not there yet");
  for (let index = 0; index < fanin0.length; index++) {
    const expected = 2 * aig.size;
    if (aig.and(known(fanin0[index]), known(fanin1[index])) !== expected) malformed("an AIG has a redundant gate");
  }
  aig.outputs = Array.from(integersIn(fields, "outputs"), known);
  return aig;
}

export function encodeLuts(network: LutNetwork): Fields {
  const { inputCount, size, faninCounts, fanins, truths } = network;
  // Each LUT is its fanin count, its fanins, and the two words of its table.
  let length = 0;
  for (let net = inputCount; net < size; net++) length += faninCounts[net] + 3;
  const luts = new Int32Array(length);
  for (let net = inputCount, at = 0; net < size; net++) {
    const count = faninCounts[net];
    luts[at++] = count;
    for (let pin = 0; pin < count; pin++) luts[at++] = fanins[MAX_LUT_SIZE * net + pin];
    luts[at++] = truths[2 * net];
    luts[at++] = truths[2 * net + 1];
  }
  return { inputs: inputCount, luts, outputs: new Int32Array(network.outputs) };
}

/** Counted first, so that a round's results take no more memory than they need. */
function countLuts(luts: Int32Array, lutSize: number): number {
  let total = 0;
  for (let at = 0; at < luts.length; at += luts[at] + 3, total++) {
    const count = luts[at];
    if (count < 0 || count > lutSize || at + count + 3 > luts.length) malformed(`a LUT claims ${count} inputs`);
  }
  return total;
}

function knownNet(net: number, size: number): number {
  return net >= 0 && net < size ? net : malformed("a LUT network reads a net that is not there yet");
}

export function decodeLuts(value: unknown, lutSize: number): LutNetwork {
  const fields = fieldsOf(value, "a LUT network");
  const luts = integersIn(fields, "luts");
  const network = new LutNetwork(integerIn(fields, "inputs", 0, MAX_INPUTS), countLuts(luts, lutSize));
  const fanins = new Int32Array(MAX_LUT_SIZE);
  for (let at = 0; at < luts.length; at += 2) {
    const count = luts[at++];
    for (let pin = 0; pin < count; pin++) fanins[pin] = knownNet(luts[at++], network.size);
    network.addLut(fanins, count, luts[at], luts[at + 1]);
  }
  const outputs = integersIn(fields, "outputs");
  for (let at = 0; at < outputs.length; at++) network.outputs.push(knownNet(outputs[at], network.size));
  return network;
}
