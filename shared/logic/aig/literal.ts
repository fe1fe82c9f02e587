// The brands are optional: a number read from a typed array passes as either, but one never passes as the other.

/** A node of an AIG. */
export type NodeId = number & { readonly brand?: "NodeId" };

/** A node and a polarity: twice the node, plus one if complemented. */
export type Literal = number & { readonly brand?: "Literal" };

export const FALSE: Literal = 0;
export const TRUE: Literal = 1;

export function literalOf(node: NodeId, complemented: number = 0): Literal {
  return (node << 1) | complemented;
}

export function nodeOf(literal: Literal): NodeId {
  return literal >> 1;
}

export function not(literal: Literal): Literal {
  return literal ^ 1;
}

/** Carries a literal through a table that gives each node's literal in another graph. */
export function translate(table: Int32Array, literal: Literal): Literal {
  return table[literal >> 1] ^ (literal & 1);
}

/** Carries literals, and the −1 that stands for none, through a table that may itself hold −1. */
export function translateAll(table: Int32Array, literals: Int32Array): Int32Array {
  return literals.map((literal) => (literal < 0 || table[literal >> 1] < 0 ? -1 : translate(table, literal)));
}
