/** The last resort for a pair of literals that the circuit solver cannot settle: exhaustive simulation, or CaDiCaL. */
import { Cadical, loadCadical } from "cadical-wasm";
import { lowestBit } from "../../util/bits.js";
import type { IntVector } from "../../util/int-vector.js";
import { Aig } from "../aig/aig.js";
import { FALSE, type Literal, type NodeId } from "../aig/literal.js";
import { Simulator } from "../simulation/simulator.js";
import { variableWord } from "../truth/table.js";
import type { Verdict } from "./verdict.js";

/** Gates × words. The kernel does about this much in the time that CaDiCaL takes for a thousand conflicts. */
const MAX_EXHAUSTIVE_WORK = 2 ** 28;
const BLOCK_WORDS = 64;

const cadical = await loadCadical();

interface Miter {
  aig: Aig;
  output: Literal;
  /** The original node of each input. */
  inputs: NodeId[];
}

function miterOf(source: Aig, a: Literal, b: Literal): Miter {
  const cone = new Set<NodeId>([0, a >> 1, b >> 1]);
  for (const node of cone) if (source.isAnd(node)) cone.add(source.fanin0[node] >> 1).add(source.fanin1[node] >> 1);
  const nodes = Int32Array.from(cone).sort();
  const inputs = [...nodes.filter((node) => node > 0 && !source.isAnd(node))];
  const aig = new Aig(inputs.length, nodes.length);
  const copies = new Map<NodeId, Literal>();
  const copy = (literal: Literal): Literal => (copies.get(literal >> 1) ?? FALSE) ^ (literal & 1);
  nodes.forEach((node, index) => {
    copies.set(node, source.isAnd(node) ? aig.and(copy(source.fanin0[node]), copy(source.fanin1[node])) : 2 * index);
  });
  return { aig, output: aig.xor(copy(a), copy(b)), inputs };
}

function enumerate({ aig, output, inputs }: Miter, model: IntVector): Verdict {
  const simulator = new Simulator(aig, BLOCK_WORDS);
  for (let first = 0; first < 2 ** (inputs.length - 5); first += BLOCK_WORDS) {
    for (let input = 0; input < inputs.length; input++) {
      const row = simulator.inputRow(input);
      for (let word = 0; word < BLOCK_WORDS; word++) simulator.rows[row + word] = variableWord(input, first + word);
    }
    simulator.run();
    for (let word = 0; word < BLOCK_WORDS; word++) {
      const hits = simulator.word(output, word);
      if (hits === 0) continue;
      inputs.forEach((node, input) => {
        model.push(2 * node + ((~variableWord(input, first + word) >>> lowestBit(hits)) & 1));
      });
      return "satisfiable";
    }
  }
  return "unsatisfiable";
}

function search({ aig, output, inputs }: Miter, conflicts: number, model: IntVector): Verdict {
  const dimacs = (literal: Literal): number => (literal & 1 ? -1 : 1) * ((literal >> 1) + 1);
  const solver = new Cadical(cadical, { quiet: true });
  try {
    solver.ensureVars(aig.size);
    solver.addClauses([[-dimacs(FALSE)], [dimacs(output)]]);
    for (let node = aig.firstAnd; node < aig.size; node++) {
      const [gate, a, b] = [dimacs(2 * node), dimacs(aig.fanin0[node]), dimacs(aig.fanin1[node])];
      solver.addClause([-gate, a]);
      solver.addClause([-gate, b]);
      solver.addClause([gate, -a, -b]);
    }
    const verdict = solver.solve({ conflicts });
    if (verdict !== "satisfiable") return verdict;
    inputs.forEach((node, input) => {
      model.push(2 * node + Number(!solver.value(dimacs(aig.input(input)))));
    });
    return verdict;
  } finally {
    solver.dispose();
  }
}

/** Can `a` and `b` differ? If so, `model` gets input literals that show it. */
export function distinguishHard(aig: Aig, a: Literal, b: Literal, maxConflicts: number, model: IntVector): Verdict {
  const miter = miterOf(aig, a, b);
  model.clear();
  const small = miter.aig.size * 2 ** (miter.inputs.length - 5) <= MAX_EXHAUSTIVE_WORK;
  return small ? enumerate(miter, model) : search(miter, maxConflicts, model);
}
