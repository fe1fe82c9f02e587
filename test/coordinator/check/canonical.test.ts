import { expect, test } from "vitest";
import { Canonical } from "../../../coordinator/check/canonical.js";
import { Random } from "../../../shared/util/random.js";

test("LUTs on the same variables get one literal exactly when brute force finds them equal", () => {
  const random = new Random(1);
  const canonical = new Canonical(20_000);
  const variables = Array.from({ length: 7 }, () => canonical.variable());
  const [literals, functions] = [new Map(), new Map()];
  const add = (fanins, table) => {
    const words = [0, 32].map((from) => table.slice(from, from + 32).reduce((word, bit, at) => word | (bit << at), 0));
    const literal = canonical.lut(Int32Array.from(fanins), fanins.length, ...words);
    const values = Array.from({ length: 128 }, (_, row) => {
      const bitOf = (fanin) => ((fanin < 2 ? 0 : row >> variables.indexOf(fanin & ~1)) ^ fanin) & 1;
      return table[fanins.reduce((own, fanin, pin) => own | (bitOf(fanin) << pin), 0)];
    }).join("");
    expect([literals.get(values) ?? literal, functions.get(literal) ?? values]).toEqual([literal, values]);
    literals.set(values, literal);
    functions.set(literal, values);
    return literal;
  };
  for (let trial = 0; trial < 1500; trial++) {
    const count = random.below(7);
    const first = random.below(7);
    const fanins = Array.from({ length: count }, (_, pin) =>
      trial % 2 ? random.below(16) : variables[(first + pin) % 7] + random.below(2),
    );
    const read = trial % 3 ? 63 : random.below(64);
    const bits = Array.from({ length: 64 }, () => random.below(2));
    const table = bits.map((_, row) => bits[row & read]);
    const literal = add(fanins, table);
    const mirrored = (row) => fanins.reduce((own, _, pin) => own | (((~row >> pin) & 1) << (count - 1 - pin)), 0);
    const opposite = table.map((_, row) => 1 - table[mirrored(row)]);
    expect(add(fanins.map((fanin) => fanin ^ 1).reverse(), opposite)).toBe(literal ^ 1);
    table[random.below(1 << count)] ^= 1;
    add(fanins, table);
  }
  expect(literals.size).toBeGreaterThan(1000);
});
