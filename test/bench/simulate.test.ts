import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compareWithSource } from "../../bench/simulate/compare.js";
import { parseSteps, stimulusFor } from "../../bench/simulate/stimulus.js";
import { scratchFolder } from "../support/cli.js";

test("ports are held at given values, pulsed after each reset, and biased", () => {
  const inputs = ["reset_n", "n[0]", "n[1]", "start", "rare"].map((name) => ({ name }));
  const options = {
    held: new Map([["n", parseSteps("1,2@500")]]),
    pulsed: new Map([["start", 2]]),
    biased: new Map([["rare", 0.1]]),
  };
  const lines = stimulusFor({ inputs }, { ...options, cycles: 1200, resetEvery: 12 });
  const [resets, low, high, starts, rare] = inputs.map((_, at) => lines.map((line) => line.at(-1 - at)).join(""));
  expect(resets).toBe("000011111111".repeat(100));
  expect(starts).toBe("000000001100".repeat(100));
  expect(low).toBe("1".repeat(500) + "0".repeat(700));
  expect(high).toBe("0".repeat(500) + "1".repeat(700));
  expect(rare.replaceAll("0", "").length / 1200).toBeCloseTo(0.1, 1);
});

test("a wrong state at power-up is seen though a reset follows, and the cache keeps each side's program", async () => {
  const folder = scratchFolder();
  const [source, netlist, cache] = ["m.v", "m.blif", "cache"].map((name) => join(folder, name));
  writeFileSync(
    source,
    "module m (input clk, rst_n, output reg q = 0); always @(posedge clk) q <= q | !rst_n; endmodule",
  );
  const compare = (initial) => {
    const body = `.latch d q re clk ${initial}\n.names q rst_n d\n01 0`;
    writeFileSync(netlist, `.model m\n.inputs clk rst_n\n.outputs q\n${body}\n.end\n`);
    return compareWithSource(source, netlist, { cycles: 10, cache });
  };
  for (let run = 0; run < 2; run++) {
    expect(await compare(0)).toEqual({ outputs: 1, moved: 1, compared: 10 });
    expect((await compare(1)).difference).toEqual({ cycle: 0, output: "q" });
    expect(readdirSync(cache)).toHaveLength(3);
  }
});
