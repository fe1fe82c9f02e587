/** Graphs as columns for the wire. Decoding trusts nothing: every index is checked before it is used. */
import { Aig } from "../logic/aig/aig.js";
import { LutNetwork, MAX_LUT_SIZE } from "../netlist/lut-network.js";
import { type Fields, fieldsOf, integerIn, integersIn, malformed } from "./fields.js";

/** Above any design that we read. It bounds what a message can make us allocate for inputs that it only counts. */
const MAX_INPUTS = 2 ** 26;

export function encodeAig(aig: Aig): Fields {
  return {
    inputs: aig.inputCount,
    fanin0: aig.fanin0.slice(aig.firstAnd, aig.size),
    fanin1: aig.fanin1.slice(aig.firstAnd, aig.size),
    outputs: Int32Array.from(aig.outputs),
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
  const { inputCount, size } = network;
  // Each LUT is its fanin count, its fanins, and the two words of its table.
  const luts = new Int32Array((size - inputCount) * (MAX_LUT_SIZE + 3));
  let at = 0;
  for (let net = inputCount; net < size; net++) {
    luts[at++] = network.faninCounts[net];
    for (let pin = 0; pin < network.faninCounts[net]; pin++) luts[at++] = network.fanin(net, pin);
    luts[at++] = network.truths[2 * net];
    luts[at++] = network.truths[2 * net + 1];
  }
  return { inputs: inputCount, luts: luts.slice(0, at), outputs: Int32Array.from(network.outputs) };
}

export function decodeLuts(value: unknown, lutSize: number): LutNetwork {
  const fields = fieldsOf(value, "a LUT network");
  const luts = integersIn(fields, "luts");
  const network = new LutNetwork(integerIn(fields, "inputs", 0, MAX_INPUTS), luts.length >> 2);
  const fanins = new Int32Array(MAX_LUT_SIZE);
  const known = (net: number): number =>
    net >= 0 && net < network.size ? net : malformed("a LUT network reads a net that is not there yet");
  for (let at = 0; at < luts.length; at += 2) {
    const count = luts[at++];
    if (count < 0 || count > lutSize || at + count + 2 > luts.length) malformed(`a LUT claims ${count} inputs`);
    for (let pin = 0; pin < count; pin++) fanins[pin] = known(luts[at++]);
    network.addLut(fanins, count, luts[at], luts[at + 1]);
  }
  network.outputs = Array.from(integersIn(fields, "outputs"), known);
  return network;
}
