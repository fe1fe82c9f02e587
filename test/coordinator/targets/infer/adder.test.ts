import { expect, test } from "vitest";
import { k6frac } from "../../../../coordinator/targets/vpr/built-in.js";
import { compileVerilog, expectAsSource } from "../../../support/hard-blocks.js";

/** Each adder's pins, from the foot of the one chain to its head. */
async function chainOf(formula) {
  const build = await compileVerilog(`module m (input [63:0] a, b, output [63:0] y); assign y = ${formula}; endmodule`);
  await expectAsSource(build);
  const blif = build.read("final.blif").replaceAll("\\\n", " ");
  const adders = [...blif.matchAll(/^\.subckt adder (.*)/gm)].map(([, pins]) =>
    Object.fromEntries([...pins.matchAll(/([a-z]+)\S*=(\S+)/g)].map(([, port, net]) => [port, net])),
  );
  const chain = [adders.find(({ cin }) => !cin)];
  while (chain.length < adders.length) chain.push(adders.find(({ cin }) => cin === chain.at(-1).cout));
  return chain;
}

const idleIn = (chain) => chain.filter(({ cin, sumout }) => cin && !sumout);

test("idle adders carry a chain on to the next cluster before its operands take every input", async () => {
  const { clusterElements, clusterInputs, carry } = k6frac();
  const perCluster = clusterElements * carry.addersPerElement;
  const chain = await chainOf("a + b");
  expect(idleIn(chain).length).toBeGreaterThan(0);
  for (let first = 0; first < chain.length; first += perCluster) {
    const adders = chain.slice(first, first + perCluster);
    const operands = new Set(adders.flatMap(({ a, b, sumout }) => (sumout ? [a, b] : [])));
    expect(operands.size).toBeLessThan(clusterInputs);
    const idle = idleIn(adders);
    expect(adders.slice(adders.length - idle.length)).toEqual(idle);
  }
});

test("a chain whose operands share nets needs none", async () => {
  expect(idleIn(await chainOf("a + {16{b[3:0]}}"))).toEqual([]);
});
