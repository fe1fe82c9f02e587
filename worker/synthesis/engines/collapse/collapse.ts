/** Forgets a cone's gates and starts again from its function: as two-level covers with shared divisors, or as its BDD. */
import type { Aig } from "../../../../shared/logic/aig/aig.js";
import type { Literal } from "../../../../shared/logic/aig/literal.js";
import type { Bdd, Edge } from "../../../../shared/logic/bdd/bdd.js";
import { store } from "../../../../shared/logic/bdd/stored.js";
import { balancedTree } from "../common/balanced-tree.js";
import type { Cone } from "../common/cone.js";
import type { Subject } from "../common/subject.js";
import { TABLE_WIDTH } from "../common/whole-cones.js";
import type { Method, Workbench } from "../common/workbench.js";
import type { Engine } from "../engine.js";
import { type Cube, minimisedCover } from "./cover.js";
import { fastExtract } from "./fast-extract.js";

/** Extraction is quadratic in a cover's cubes. A function with more is left as multiplexers. */
const MAX_CUBES = 1500;

/** Nor is a cover of use that has many more cubes than the BDD has nodes. */
const CUBES_PER_NODE = 8;

/** Builds the first `count` covers. A cover may read any other, so each waits on a stack for those that it reads. */
function buildCovers(bench: Workbench, covers: Cube[][], count: number): Literal[] {
  const { inputCount } = bench.aig;
  const signals: Literal[] = Array.from({ length: inputCount }, (_, input) => bench.aig.input(input));
  const stack = Array.from({ length: count }, (_, index) => inputCount + index);
  for (let variable = stack.pop(); variable !== undefined; variable = stack.pop()) {
    if (signals[variable] !== undefined) continue;
    const cubes = covers[variable - inputCount];
    const missing = cubes.flat().filter((literal) => signals[literal >> 1] === undefined);
    if (missing.length > 0) {
      stack.push(variable, ...missing.map((literal) => literal >> 1));
      continue;
    }
    const factors = cubes.map((cube) => cube.map((literal) => signals[literal >> 1] ^ (literal & 1)));
    const complements = factors.map((cube) => balancedTree(bench, "and", cube) ^ 1);
    signals[variable] = balancedTree(bench, "and", complements) ^ 1;
  }
  return signals.slice(inputCount, inputCount + count);
}

function multiplexers(bdd: Bdd, roots: Edge[], bench: Workbench): Literal[] {
  const { stored, support } = store(bdd, roots);
  return bench.multiplexers(stored, support.map(bench.aig.input));
}

const MULTIPLEXERS: Method = { joint: true, decompose: multiplexers };

const EXTRACTED_COVERS: Method = {
  joint: true,
  decompose(bdd: Bdd, roots: Edge[], bench: Workbench): Literal[] {
    const distinct = [...new Set(roots.map((root) => root & ~1))];
    const covers = distinct.map((f) => minimisedCover(bdd, f, Math.min(MAX_CUBES, CUBES_PER_NODE * (1 + bdd.size(f)))));
    const cubes = covers.map((cover) => cover?.cubes ?? []);
    const sums = buildCovers(bench, fastExtract(cubes, bdd.variableCount, bdd.meter), covers.length);
    const literals = covers.map((cover, index) =>
      cover ? sums[index] ^ cover.phase : multiplexers(bdd, [distinct[index]], bench)[0],
    );
    return roots.map((root) => literals[distinct.indexOf(root & ~1)] ^ (root & 1));
  },
};

export const COLLAPSE: Engine = {
  name: "collapse",
  onWholeCone(subject: Subject, cone: Cone): Aig[] {
    // On a table, covers seldom beat multiplexers.
    const withCovers = subject.isThorough || cone.leaves.length > TABLE_WIDTH;
    const methods = withCovers ? [MULTIPLEXERS, EXTRACTED_COVERS] : [MULTIPLEXERS];
    return methods.flatMap((method) => subject.rebuild([cone], method));
  },
};
