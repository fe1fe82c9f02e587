/** What `parlut analyse` reports: a design's sizes, and the disjoint-support decomposition of each of its outputs. */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import type { Literal } from "../../../../shared/logic/aig/literal.js";
import { levelsOf, withoutDeadNodes } from "../../../../shared/logic/aig/traverse.js";
import { Bdd, type Edge, ONE } from "../../../../shared/logic/bdd/bdd.js";
import { bddsOfAig } from "../../../../shared/logic/bdd/from-aig.js";
import { supportOf } from "../../../../shared/logic/bdd/inspect.js";
import { Meter } from "../../../../shared/logic/bdd/meter.js";
import { sift } from "../../../../shared/logic/bdd/reorder.js";
import type { AigDesign } from "../../../../shared/netlist/design.js";
import { regionOf } from "../common/cone.js";
import { isXor } from "../common/narrow-logic.js";
import { Decomposition } from "./staccato.js";

export interface OutputDecomposition {
  /** How many inputs the function really depends on. */
  support: number;
  bddNodes: number;
  /** False only if the function is one prime block on its inputs. */
  decomposable: boolean;
  /** The blocks of its tree, without the inputs. */
  blocks: number;
  /** The tree, in `and`, `or`, `xor`, `prime` and `!`. */
  formula: string;
}

export interface OutputAnalysis {
  /** An output port's name, or for a register's data input the register's. */
  name: string;
  kind: "output" | "register";
  /** The AND gates of its cone. */
  ands: number;
  /** Absent if the BDD outgrew the limit. */
  decomposition?: OutputDecomposition;
}

export interface Statistics {
  name: string;
  inputs: number;
  outputs: number;
  registers: number;
  boxes: number;
  ands: number;
  /** Each is three of the ANDs. */
  xors: number;
  /** In AND gates. */
  depth: number;
}

/** Building, sifting and decomposing may take this many steps for each node allowed. */
const STEPS_PER_NODE = 400;

/** The BDD and its tree are walked by recursion, once an input. */
const MAX_INPUTS = 1000;

export function statisticsOf(design: AigDesign): Statistics {
  const aig = withoutDeadNodes(design.logic);
  let xors = 0;
  for (let gate = aig.firstAnd; gate < aig.size; gate++) if (isXor(aig, gate)) xors++;
  return {
    name: design.name,
    inputs: design.inputs.length,
    outputs: design.outputs.length,
    registers: design.registers.length,
    boxes: design.boxes.length,
    ands: aig.andCount,
    xors,
    depth: levelsOf(aig).reduce((deepest, level) => Math.max(deepest, level), 0),
  };
}

function describe(bdd: Bdd, f: Edge, names: readonly string[]): OutputDecomposition {
  const sizes = { support: supportOf(bdd, [f]).length, bddNodes: bdd.size(f) };
  if (f <= ONE) return { ...sizes, decomposable: true, blocks: 0, formula: String(f) };
  const decomposition = new Decomposition(bdd);
  let blocks = 0;
  const print = (g: Edge): string => {
    const { kind, actuals, phase, bottom } = decomposition.blockOf(g);
    const complemented = (g & 1) ^ phase;
    if (kind === "variable") return `${complemented ? "!" : ""}${names[bottom]}`;
    blocks++;
    if (kind === "and" && complemented) return `or(${actuals.map((actual) => print(actual ^ 1)).join(", ")})`;
    // A prime is known only up to the phases of its inputs and output, so it is printed without any.
    const parts = actuals.map((actual) => print(actual));
    return `${complemented && kind === "xor" ? "!" : ""}${kind}(${parts.join(", ")})`;
  };
  const formula = print(f);
  return { ...sizes, decomposable: blocks > 1 || decomposition.blockOf(f).kind !== "prime", blocks, formula };
}

function analyseOutput(
  aig: Aig,
  output: Literal,
  names: readonly string[],
  nodeLimit: number,
): Omit<OutputAnalysis, "name" | "kind"> {
  if (output <= 1) return { ands: 0, decomposition: describe(new Bdd(0), Number(output), []) };
  const { logic, leaves } = regionOf(aig, [output >> 1]);
  if (leaves.length > MAX_INPUTS) return { ands: logic.andCount };
  const meter = new Meter();
  const decomposition = meter.attempt(STEPS_PER_NODE * nodeLimit, () => {
    const bdd = new Bdd(leaves.length, meter, nodeLimit);
    const [f] = bddsOfAig(bdd, logic);
    sift(bdd, [f]);
    // The kernels are never collected, so only the steps limit them.
    bdd.nodeLimit = Infinity;
    const leafNames = leaves.map((leaf) => names[leaf - 1]);
    return describe(bdd, f ^ (output & 1), leafNames);
  });
  return { ands: logic.andCount, decomposition };
}

/** The output ports and then the registers' data inputs, one at a time, since each may take a while. */
export function* analyseOutputs(design: AigDesign, nodeLimit: number): Generator<OutputAnalysis> {
  const { logic } = design;
  const names: string[] = [];
  const sources = [design.inputs, design.registers, ...design.boxes.map((box) => box.outputs)].flat();
  for (const { name, source } of sources) names[source] = name;
  for (const { name, sink } of design.outputs) {
    yield { name, kind: "output", ...analyseOutput(logic, logic.outputs[sink], names, nodeLimit) };
  }
  for (const { name, data } of design.registers) {
    yield { name, kind: "register", ...analyseOutput(logic, logic.outputs[data], names, nodeLimit) };
  }
}
