// AssemblyScript: what `../circuit-solver.ts` calls. It holds one graph at a time.

import { Ints, ints } from "../../../util/assembly/ints";
import { Gates, Literal } from "../../aig/assembly/aig";
import { CircuitSolver, Verdict } from "./circuit-solver";

export { ints } from "../../../util/assembly/ints";

const gates = new Gates(ints(0), 1, 1);
const solver = new CircuitSolver(gates);

/** The column of fanins, with room for this many nodes. It keeps what it held. */
export function faninsFor(nodes: i32): Ints {
  if (2 * nodes > gates.fanins.length) gates.fanins = gates.fanins.grown(2 * nodes);
  return gates.fanins;
}

export function setShape(firstAnd: i32, size: i32): void {
  gates.firstAnd = firstAnd;
  gates.size = size;
  solver.work = 0;
}

export function solve(a: Literal, b: Literal, maxConflicts: i32): Verdict {
  return solver.solve(a, b, maxConflicts);
}

export function distinguish(a: Literal, b: Literal, maxConflicts: i32): Verdict {
  return solver.distinguish(a, b, maxConflicts);
}

/** Since `setShape`. */
export function work(): f64 {
  return f64(solver.work);
}

export function modelLength(): i32 {
  return solver.model.length;
}

export function modelLiteral(index: i32): Literal {
  return solver.model[index];
}
