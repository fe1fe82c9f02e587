/** SAT on an AIG itself. The search is in `assembly/`, where one solver serves all the graphs of a thread in turn. */

import { IntVector } from "../../util/int-vector.js";
import { type Address, GrowingKernel } from "../../util/wasm.js";
import type { Aig, Mirror } from "../aig/aig.js";
import type { Literal } from "../aig/literal.js";
import { VERDICTS, type Verdict } from "./verdict.js";

type Query = (a: Literal, b: Literal, maxConflicts: number) => number;

interface Exports {
  faninsFor(nodes: number): Address;
  setShape(firstAnd: number, size: number): void;
  solve: Query;
  distinguish: Query;
  work(): number;
  modelLength(): number;
  modelLiteral(index: number): Literal;
}

const MAX_CONFLICTS = 2 ** 31 - 2;

const kernel = new GrowingKernel<Exports>("shared/logic/sat");
let fanins: Int32Array = new Int32Array(0);
/** Whose graph is in `fanins`. */
let holder: Mirror | undefined;

export class CircuitSolver {
  /** After a satisfiable query: input literals that are enough to satisfy it. */
  readonly model: IntVector = new IntVector();
  /** Assignments made by all queries so far: a measure of work that does not depend on the machine. */
  work: number = 0;
  private readonly mirror: Mirror;

  constructor(private readonly aig: Aig) {
    this.mirror = aig.addMirror();
  }

  /** Can `a` and `b` both be true? */
  solve(a: Literal, b: Literal, maxConflicts: number): Verdict {
    this.load();
    return this.finish(kernel.calls.solve(a, b, Math.min(maxConflicts, MAX_CONFLICTS)));
  }

  /** Can `a` and `b` differ? */
  distinguish(a: Literal, b: Literal, maxConflicts: number): Verdict {
    if (a === b) return "unsatisfiable";
    this.load();
    return this.finish(kernel.calls.distinguish(a, b, Math.min(maxConflicts, MAX_CONFLICTS)));
  }

  private load(): void {
    const { aig, mirror } = this;
    if (holder !== mirror) mirror.read = aig.firstAnd;
    holder = mirror;
    if (2 * aig.size > fanins.length) fanins = kernel.view(kernel.calls.faninsFor(aig.size));
    aig.copyFanins(fanins, mirror);
    kernel.calls.setShape(aig.firstAnd, aig.size);
  }

  private finish(verdict: number): Verdict {
    const { calls } = kernel;
    this.work += calls.work();
    this.model.clear();
    const length = VERDICTS[verdict] === "satisfiable" ? calls.modelLength() : 0;
    for (let index = 0; index < length; index++) this.model.push(calls.modelLiteral(index));
    return VERDICTS[verdict];
  }
}
