/** The kernels answer with a place in this list. */
export const VERDICTS = ["satisfiable", "unsatisfiable", "unknown"] as const;

/** Whether a set of literals can all be true. `unknown` means that the solver ran out of conflicts. */
export type Verdict = (typeof VERDICTS)[number];
