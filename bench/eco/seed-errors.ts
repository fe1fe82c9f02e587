import { writeBlif } from "../../shared/formats/blif/writer.js";
import { Aig } from "../../shared/logic/aig/aig.js";
import { type Literal, translate } from "../../shared/logic/aig/literal.js";
import { liveNodes } from "../../shared/logic/aig/traverse.js";
import type { AigDesign } from "../../shared/netlist/design.js";
import { LutNetwork } from "../../shared/netlist/lut-network.js";
import type { Random } from "../../shared/util/random.js";

/** A wrong or extra wire comes from up to this many gates earlier in the file. */
const NEARBY = 64;

type Fault = (aig: Aig, a: Literal, b: Literal, other: Literal) => Literal;

/** A wrong gate of two kinds, a missing inverter, a wrong wire, a missing wire and an extra one. */
const FAULTS: Fault[] = [
  (aig, a, b) => aig.or(a, b),
  (aig, a, b) => aig.xor(a, b),
  (aig, a, b) => aig.and(a ^ 1, b),
  (aig, a, _, other) => aig.and(a, other),
  (_, a) => a,
  (aig, a, b, other) => aig.and(aig.and(a, b), other),
];

function withErrors(source: Aig, count: number, random: Random): Aig {
  const live = liveNodes(source);
  const gates = [...live.keys()].filter((node) => live[node] && source.isAnd(node));
  const sites = new Set<number>();
  while (sites.size < Math.min(count, gates.length)) sites.add(gates[random.below(gates.length)]);
  const aig = new Aig(source.inputCount, source.andCount);
  const copies = new Int32Array(source.size).map((_, node) => 2 * node);
  for (let node = source.firstAnd; node < source.size; node++) {
    const [a, b] = [translate(copies, source.fanin0[node]), translate(copies, source.fanin1[node])];
    const other = (): Literal => copies[Math.max(1, node - 1 - random.below(NEARBY))];
    copies[node] = sites.has(node) ? FAULTS[random.below(FAULTS.length)](aig, a, b, other()) : aig.and(a, b);
  }
  aig.outputs = source.outputs.map((literal) => translate(copies, literal));
  return aig;
}

/** One two-input LUT for each gate, and one more for each inverted output. */
function gateByGate(aig: Aig): LutNetwork {
  const network = new LutNetwork(aig.inputCount, aig.andCount);
  const netOf = (literal: Literal): number => (literal >> 1) - 1;
  for (let node = aig.firstAnd; node < aig.size; node++) {
    const [a, b] = [aig.fanin0[node], aig.fanin1[node]];
    network.addLut([netOf(a), netOf(b)], 2, 1 << (3 ^ (a & 1) ^ (2 * (b & 1))), 0);
  }
  network.outputs = aig.outputs.map((literal) => {
    if (literal <= 1) return network.addLut([], 0, literal, 0);
    return literal & 1 ? network.addLut([netOf(literal)], 1, 1, 0) : netOf(literal);
  });
  return network;
}

/** The design as BLIF, with `count` gates changed and none of its inner names. */
export function blifWithErrors(design: AigDesign, count: number, random: Random): string {
  const logic = gateByGate(withErrors(design.logic, count, random));
  return [...writeBlif({ ...design, logic, innerNames: new Map() })].join("");
}
