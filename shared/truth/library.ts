import type { Literal } from "../aig/literal.js";
import { inputLiteral, type NpnTable, npnTable, OUTPUT_BIT } from "./npn.js";
import type { Recipe } from "./recipe.js";
import { STRUCTURES } from "./structures.js";

/** Small structures for every function of four inputs. */
export class StructureLibrary {
  private readonly npn: NpnTable = npnTable();
  private readonly byClass: Recipe[][] = STRUCTURES.map((line) =>
    line.split(" ").map((word) => [4, ...Array.from(word, (digit) => Number.parseInt(digit, 36))]),
  );

  /** The recipes of a 16-bit truth table's class, smallest first. */
  recipes(truth: number): Recipe[] {
    return this.byClass[this.npn.classes[truth]];
  }

  /** Fills `arranged` with the leaves as those recipes take them. Returns 1 if their output must be negated. */
  arrange(truth: number, leaves: ArrayLike<Literal>, arranged: Int32Array): number {
    const transform = this.npn.transforms[truth];
    for (let input = 0; input < 4; input++) {
      const literal = inputLiteral(transform, input);
      arranged[input] = leaves[literal >> 1] ^ (literal & 1);
    }
    return transform >> OUTPUT_BIT;
  }
}

let library: StructureLibrary | undefined;

export function structureLibrary(): StructureLibrary {
  library ??= new StructureLibrary();
  return library;
}
