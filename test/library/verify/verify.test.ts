import { join } from "node:path";
import { expect, test } from "vitest";
import { align } from "../../../library/verify/align.js";
import { verify, verifyDesigns } from "../../../library/verify/verify.js";
import { proveByInduction } from "../../../shared/logic/sequential/induction.js";
import { productOf } from "../../../shared/logic/sequential/product.js";
import { evaluate, randomAig } from "../../support/circuits.js";
import { parlut, scratchFolder } from "../../support/cli.js";
import { readText, saved } from "../../support/netlists.js";

const list = (count, item) => Array.from({ length: count }, (_, index) => item(index));
const compare = (first, second, options) => verify(saved("a.blif", first), saved("b.blif", second), options);

const WIDE = list(40, (index) => `i${index}`).join(" ");
const wideAnd = (output, ...rows) => `.names ${WIDE} ${output}\n${rows.map((row) => `${row} 1\n`).join("")}`;

test("the command proves, prints the one input that differs, and reports ports that do not match", async () => {
  const file = (name, row, inputs = WIDE) => saved(name, `.inputs ${inputs}\n.outputs y\n${wideAnd("y", row)}.end\n`);
  const first = file("a.blif", "1".repeat(40));
  const reordered = file("b.blif", "1".repeat(40), WIDE.split(" ").reverse().join(" "));
  expect(await parlut(["verify", first, reordered])).toMatchObject({
    status: 0,
    stdout: "Equivalent: proved by SAT sweeping.\n",
  });
  const different = await parlut(["verify", first, file("c.blif", `-${"1".repeat(39)}`)]);
  expect(different.status).toBe(1);
  expect(different.stdout).toMatch(
    /^Inputs: i0=0( i\d+=1){39}\nNot equivalent: y is 0 in .*a\.blif and 1 in .*c\.blif/,
  );
  const wider = await parlut(["verify", first, file("d.blif", "1".repeat(40), `${WIDE} spare`)]);
  expect(wider).toMatchObject({ status: 1, stdout: expect.stringMatching(/Not equivalent: .*only one has "spare"/) });
});

/** y is the AND of two delayed inputs; the registers are before the gate, or after it. */
const before = (latch) =>
  `.inputs c k r a b\n.outputs y\n${latch("a", "p", 1)}\n${latch("b", "q", 1)}\n.names p q y\n11 1\n.end`;
const after = (latch, initial = 1) =>
  `.inputs c k r a b\n.outputs y\n.names a b t\n11 1\n${latch("t", "y", initial)}\n.end`;
const on = (control) => (data, output, initial) => `.latch ${data} ${output} ${control} ${initial}`;
const cleared = (data, output, initial) => `.subckt $_DFF_PN0_ C=c R=r D=${data} Q=${output}\n.attr init ${initial}`;

test("a retiming is proved, on any kind of register", async () => {
  for (const latch of [on("re c"), on("fe k"), on("ah c"), on(""), cleared]) {
    expect(await compare(before(latch), after(latch))).toEqual({ verdict: "proved", method: "induction" });
  }
  expect(await compare(before(on("")), after(on("re c")))).toMatchObject({ verdict: "proved" });
});

test("a wrong initial value, clock, edge or reset is shown", async () => {
  const wrong = [after(on("re c"), 0), after(on("re k")), after(on("fe c")), after(on("ah c")), after(cleared)];
  for (const second of wrong) {
    expect(await compare(before(on("re c")), second)).toMatchObject({
      verdict: "different",
      counterexample: { output: "y" },
    });
    const designs = [await readText("a.blif", before(on("re c"))), await readText("b.blif", second)];
    expect(proveByInduction(productOf(align(...designs, false, () => {})), 1e9, 1)).toBe(false);
  }
});

test("a fault that random inputs never reach is found", async () => {
  const design = (...rows) =>
    `.inputs c ${WIDE}\n.outputs y\n${wideAnd("t", ...rows)}.latch t u re c 0\n.latch u y re c 0\n.end`;
  const { counterexample } = await compare(design("10".repeat(20)), design("10".repeat(20), "0110".repeat(10)));
  expect(counterexample.instants.at(-4)).toBe(`0${"0110".repeat(10)}`);
});

test("a fault too deep to find is not called proved", async () => {
  const stages = list(
    24,
    (bit) =>
      `.names q${bit} k${bit} d${bit}\n10 1\n01 1\n.names q${bit} k${bit} k${bit + 1}\n11 1\n.latch d${bit} q${bit} 0`,
  );
  const counter = saved("a.blif", `.outputs k24\n.names k0\n1\n${stages.join("\n")}\n.end`);
  const never = saved("b.blif", ".inputs clk\n.outputs k24\n.names k24\n.end");
  expect(await parlut(["verify", counter, never])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Not proved, only simulated/),
  });
  expect(await parlut(["verify", counter, never, "--require-proof"])).toMatchObject({ status: 1 });
});

function randomMachine(seed, inputCount, registerCount, gates) {
  const logic = randomAig(seed, inputCount + registerCount, gates, registerCount + 1);
  const inputs = list(inputCount, (source) => ({ name: `i${source}`, source }));
  const registers = list(registerCount, (at) => ({
    name: `r${at}`,
    source: inputCount + at,
    data: at,
    trigger: "rising",
    initial: (seed >> at) & 1,
  }));
  return {
    name: "m",
    inputs,
    outputs: [{ name: "y", sink: registerCount }],
    registers,
    boxes: [],
    logic,
    innerNames: new Map(),
  };
}

/** Visits every reachable pair of states. */
function behaveAlike(...machines) {
  const seen = new Set([
    JSON.stringify(machines.map((machine) => machine.registers.map((register) => register.initial))),
  ]);
  for (const states of seen) {
    for (let row = 0; row < 4; row++) {
      const values = JSON.parse(states).map((state, side) =>
        evaluate(machines[side].logic, [row & 1, row >> 1, ...state]),
      );
      if (values[0].pop() !== values[1].pop()) return false;
      seen.add(JSON.stringify(values));
    }
  }
  return true;
}

test("verdicts on mutated machines agree with a search of all their states", () => {
  const counts = { induction: 0, different: 0 };
  for (let seed = 0; seed < 150; seed++) {
    const [first, second] = [randomMachine(seed, 2, 5, 20), randomMachine(seed, 2, 5, 20)];
    second.logic.outputs[seed % 5] = second.logic.and(
      second.logic.outputs[seed % 5],
      2 + (seed % (2 * first.logic.size - 2)),
    );
    const result = verifyDesigns(first, second);
    const isAlike = behaveAlike(first, second);
    expect(result.verdict === "different", `seed ${seed}`).toBe(!isAlike);
    if (!isAlike) expect(proveByInduction(productOf(align(first, second, false, () => {})), 1e9, 1)).toBe(false);
    counts[result.method ?? result.verdict]++;
  }
  expect(Math.min(counts.induction, counts.different)).toBeGreaterThan(20);
});

test("a compile is proved: its mapping by sweeping, and its retiming by induction", async () => {
  const folder = scratchFolder();
  const source = saved(
    "pipe.v",
    `module pipe(input clk, input [6:0] a, b, output reg [13:0] y = 0);
      reg [6:0] p = 3, q = 5;
      reg [13:0] early = 0;
      always @(posedge clk) begin {p, q} <= {a, b}; early <= p * q; y <= early; end
    endmodule`,
  );
  expect(await parlut(["compile", source, "-o", folder, "--effort", "fast"])).toMatchObject({ status: 0 });
  const [mapped, final] = [join(folder, "mapped.blif"), join(folder, "final.blif")];
  expect(await verify(source, mapped)).toEqual({ verdict: "proved", method: "combinational" });
  expect(await verify(mapped, final)).toEqual({ verdict: "proved", method: "induction" });
});
