/** Whether a set of literals can all be true. `unknown` means that the solver ran out of conflicts. */
export type Verdict = "satisfiable" | "unsatisfiable" | "unknown";
