// AssemblyScript. Small AIGs with one output, to be built on other leaves.

import { Ints, zeros } from "../../../util/assembly/ints";
import { Aig, Literal, translate } from "../../aig/assembly/aig";
import { MAX_FACTORED_ANDS } from "./factor";
import { MAX_VARIABLES } from "./isop";

export const MAX_RECIPE_NODES: i32 = 1 + MAX_VARIABLES + MAX_FACTORED_ANDS;
const HEAD_BYTES: usize = 6;

const copies = zeros(MAX_RECIPE_NODES);

/** Nodes are numbered as in an `Aig`. Two fanin literals a gate follow the fields. */
@unmanaged
export class Recipe {
  inputCount: u16;
  output: u16;
  gateCount: u16;

  /** `edge` is 2 × gate + pin, counting the gates from 0. */
  @inline fanin(edge: i32): Literal {
    return load<u16>(changetype<usize>(this) + 2 * usize(edge), HEAD_BYTES);
  }

  @inline addGate(a: Literal, b: Literal): void {
    store<u32>(changetype<usize>(this.next), a | (b << 16));
    this.gateCount++;
  }

  /** The one that lies just after it. */
  @inline get next(): Recipe {
    return changetype<Recipe>(changetype<usize>(this) + recipeBytes(this.gateCount));
  }

  /** Becomes the cone of a literal. */
  copyCone(aig: Aig, output: Literal): Recipe {
    for (let node = 0; node < aig.size; node++) copies[node] = aig.isAnd(node) ? 0 : 2 * node;
    if (aig.isAnd(output >> 1)) copies[output >> 1] = 1;
    for (let edge = 2 * aig.size - 1; edge >= 2 * aig.firstAnd; edge--) {
      if (copies[edge >> 1] && aig.isAnd(aig.fanins[edge] >> 1)) copies[aig.fanins[edge] >> 1] = 1;
    }
    this.inputCount = u16(aig.firstAnd - 1);
    this.gateCount = 0;
    for (let node = aig.firstAnd; node < aig.size; node++) {
      if (!copies[node]) continue;
      copies[node] = 2 * (aig.firstAnd + this.gateCount);
      this.addGate(translate(copies, aig.fanin0(node)), translate(copies, aig.fanin1(node)));
    }
    this.output = u16(translate(copies, output));
    return this;
  }

  build(aig: Aig, leaves: Ints): Literal {
    let node = 1;
    for (; node <= i32(this.inputCount); node++) copies[node] = leaves[node - 1];
    for (let edge = 0; edge < 2 * i32(this.gateCount); edge += 2, node++) {
      copies[node] = aig.and(translate(copies, this.fanin(edge)), translate(copies, this.fanin(edge + 1)));
    }
    return translate(copies, this.output);
  }
}

export function recipeBytes(gates: i32): usize {
  return HEAD_BYTES + 4 * usize(gates);
}
