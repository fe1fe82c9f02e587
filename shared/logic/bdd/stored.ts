import { type Bdd, type Edge, ZERO } from "./bdd.js";
import { supportOf } from "./inspect.js";

/** Functions outside any manager, over variables 0 … width − 1 from the top down. Equal functions have equal contents. */
export interface StoredBdd {
  width: number;
  /** Variable, low edge and high edge of nodes 1, 2, …, each after its children. */
  nodes: number[];
  roots: Edge[];
}

export function storedSize(stored: StoredBdd): number {
  return stored.nodes.length / 3;
}

export function keyOf(stored: StoredBdd): string {
  return `${stored.roots}:${stored.nodes}`;
}

/** Each manager node's number in the copy being made. */
let numbers: Int32Array = new Int32Array(0);

/** Copies functions out of a manager. `support` gives the manager's variable for each stored one. */
export function store(bdd: Bdd, roots: readonly Edge[]): { stored: StoredBdd; support: number[] } {
  const support = supportOf(bdd, roots);
  const positions: number[] = [];
  for (let position = 0; position < support.length; position++) positions[support[position]] = position;
  if (numbers.length < bdd.capacity) numbers = new Int32Array(bdd.capacity);
  const copy = (edge: Edge): Edge => 2 * numbers[edge >> 1] + (edge & 1);
  const nodes: number[] = [];
  for (const node of bdd.nodesOf(roots)) {
    nodes.push(positions[bdd.variables[node]], copy(bdd.lows[node]), copy(bdd.highs[node]));
    numbers[node] = nodes.length / 3;
  }
  return { stored: { width: support.length, nodes, roots: roots.map(copy) }, support };
}

/** Evaluates stored functions in any algebra whose values complement by their lowest bit, with 0 as false. */
export function interpret(
  stored: StoredBdd,
  choose: (variable: number, high: number, low: number) => number,
): number[] {
  const { nodes } = stored;
  const values: number[] = [ZERO];
  const read = (edge: Edge): number => values[edge >> 1] ^ (edge & 1);
  for (let at = 0; at < nodes.length; at += 3) values.push(choose(nodes[at], read(nodes[at + 2]), read(nodes[at + 1])));
  return stored.roots.map(read);
}

/** Rebuilds stored functions with `inputs[i]` in place of variable i, which also composes and renames. */
export function load(bdd: Bdd, stored: StoredBdd, inputs?: readonly Edge[]): Edge[] {
  bdd.meter.charge(storedSize(stored));
  return interpret(stored, (variable, high, low) => bdd.ite(inputs?.[variable] ?? bdd.variable(variable), high, low));
}
