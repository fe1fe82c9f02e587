import { expect, test } from "vitest";
import { align } from "../../../library/verify/align.js";
import { compareBetweenRegisters } from "../../../library/verify/combinational.js";
import { searchInstants } from "../../../library/verify/instants.js";
import { searchAtRandom } from "../../../library/verify/traces.js";
import { verify, verifyDesigns } from "../../../library/verify/verify.js";
import { Aig } from "../../../shared/logic/aig/aig.js";
import { appendLogic } from "../../../shared/logic/aig/traverse.js";
import { proveByInduction } from "../../../shared/logic/sequential/induction.js";
import { productOf } from "../../../shared/logic/sequential/product.js";
import { lutsToAig } from "../../../shared/netlist/to-aig.js";
import { Random } from "../../../shared/util/random.js";
import { multiplier, randomAig } from "../../support/circuits.js";
import { mapDesign, saved } from "../../support/netlists.js";

const list = (count, item) => Array.from({ length: count }, (_, index) => item(index));

const WIDE = list(40, (index) => `i${index}`).join(" ");
/** `t` is 1 for one input in 2^40. */
const behindRare = (body) => `.inputs c k e ${WIDE}\n.outputs y\n.names ${WIDE} t\n${"10".repeat(20)} 1\n${body}\n.end`;
const divided = (edge) => `.names h n\n0 1\n.latch n h re c 0\n.latch t y ${edge} h 0`;
const PLAIN = ".latch t y re c 0";

test.each([
  ["edge", PLAIN, ".latch t y fe c 0"],
  ["clock", PLAIN, ".latch t y re k 0"],
  ["latch", PLAIN, ".latch t y ah c 0"],
  ["latch polarity", ".latch t y al c 0", ".latch t y ah c 0"],
  ["kind of reset", ".subckt $_SDFF_PP0_ C=c R=e D=t Q=y", ".subckt $_DFF_PP0_ C=c R=e D=t Q=y"],
  ["gated clock", ".subckt $_DFFE_PP_ C=c E=e D=t Q=y", ".names c e g\n11 1\n.latch t y re g 0"],
  ["divided clock", PLAIN, divided("re")],
  ["edge of a divided clock", divided("fe"), divided("re")],
  ["use of the clock as data", PLAIN, ".latch t q re c 0\n.names q c y\n10 1"],
  [
    "edge, four cycles deep",
    ...["re", "fe"].map((edge) => `.latch t p re c 0\n.latch p q re c 0\n.latch q r re c 0\n.latch r y ${edge} c 0`),
  ],
])("a different %s is found behind a rare condition", async (_, ...bodies) => {
  const files = bodies.map((body) => saved("m.blif", behindRare(body)));
  expect(await verify(...files)).toMatchObject({ verdict: "different", counterexample: { output: "y" } });
});

test("two latches that make a flip-flop, and a safely gated clock, are not called different", async () => {
  const pairs = [
    [PLAIN, ".latch t m al c 0\n.latch m y ah c 0"],
    [".subckt $_DFFE_PP_ C=c E=e D=t Q=y", ".latch e m al c 0\n.names c m g\n11 1\n.latch t y re g 0"],
  ];
  for (const bodies of pairs) {
    expect((await verify(...bodies.map((body) => saved("m.blif", behindRare(body))))).verdict).toBe("simulated");
  }
});

test("one wrong edge is found beside thousands of gates, whether SAT can match those or not", () => {
  const width = 16;
  const design = (trigger, swap = 0) => {
    const logic = new Aig(1 + 4 * width + 1, 0);
    const [inputs, held] = [1, 1 + 2 * width].map((from) => list(2 * width, (at) => logic.input(from + at)));
    const product = appendLogic(logic, multiplier(width), [...held.slice(swap), ...held.slice(0, swap)]);
    const rare = held.reduce((all, bit, at) => logic.and(all, bit ^ (at & 1)), 1);
    logic.outputs = [logic.input(0), ...inputs, rare, ...product, logic.input(1 + 4 * width)];
    const registers = list(2 * width + 1, (at) => ({
      name: `r${at}`,
      source: 1 + 2 * width + at,
      data: 1 + at,
      clock: 0,
      trigger: at < 2 * width ? "rising" : trigger,
      initial: 0,
    }));
    return {
      name: "m",
      inputs: list(1 + 2 * width, (source) => ({ name: `i${source}`, source })),
      outputs: list(2 * width + 1, (at) => ({ name: `o${at}`, sink: 2 + 2 * width + at })),
      registers,
      boxes: [],
      logic,
      innerNames: new Map(),
    };
  };
  const mapped = mapDesign(design("falling"));
  const result = verifyDesigns(design("rising"), { ...mapped, logic: lutsToAig(mapped.logic), innerNames: new Map() });
  expect(result).toMatchObject({ verdict: "different", counterexample: { output: `o${2 * width}` } });
  expect(searchInstants([design("rising"), design("falling", width)])).toMatchObject({ output: `o${2 * width}` });
});

/** Four registers of any kind, on two clock ports, a gated clock and a divided one. */
function randomClocking(seed, changed) {
  const logic = randomAig(seed, 8, 12, 4);
  const [clocks, reset] = [[4, 5, 6, 7], 8];
  logic.outputs.push(logic.input(0), logic.input(1), logic.and(logic.input(0), logic.input(2)), logic.input(4));
  logic.outputs.push(logic.input(3), logic.xor(logic.input(6), logic.input(7)));
  const registers = list(4, (at) => {
    const random = new Random(8 * seed + at + (at === changed ? 4 : 0));
    const trigger = ["rising", "rising", "falling", "high", "low"][random.below(5)];
    // A latch reads only what comes before it, since a loop that never settles has no right value.
    const isLatch = trigger === "high" || trigger === "low";
    const control = { sink: reset, activeHigh: true };
    return {
      name: `r${at}`,
      source: 4 + at,
      data: isLatch ? logic.addOutput(logic.xor(logic.input(2), logic.input(3 + at))) : at,
      initial: (seed >> at) & 1,
      clock: clocks[random.below(at ? 4 : 3)],
      trigger,
      ...[{}, {}, { clear: control }, { preset: control }, { reset: { ...control, value: 0 } }][random.below(5)],
    };
  });
  const inputs = list(4, (source) => ({ name: `i${source}`, source }));
  return { name: "m", inputs, outputs: [{ name: "y", sink: 9 }], registers, boxes: [], logic, innerNames: new Map() };
}

test("with one register of another kind, SAT finds what a short simulation does, and no such pair is proved", () => {
  const counts = { different: 0, proved: 0 };
  for (let seed = 0; seed < 200; seed++) {
    const designs = align(randomClocking(seed), randomClocking(seed, seed % 4), false, () => {});
    const isProved =
      compareBetweenRegisters(designs)?.verdict === "equal" || proveByInduction(productOf(designs), 1e9, 1);
    const found = searchInstants(designs);
    expect(isProved && found !== undefined, `seed ${seed}`).toBe(false);
    if (searchAtRandom(designs, 8, seed)) expect(found, `seed ${seed}`).toBeDefined();
    counts.different += Number(found !== undefined);
    counts.proved += Number(isProved);
  }
  expect(Math.min(counts.different, counts.proved)).toBeGreaterThan(20);
});
