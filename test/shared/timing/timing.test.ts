import { expect, test } from "vitest";
import { K6N10 } from "../../../shared/device/built-in.js";
import { LUT, OUTPUT_PAD, PINS, REGISTER } from "../../../shared/netlist/atoms/atom.js";
import { constrainedAnalysers, longestPathAnalyser } from "../../../shared/timing/analyser.js";
import { PathRules } from "../../../shared/timing/constraints/path-rules.js";
import { parseSdc } from "../../../shared/timing/constraints/read-sdc.js";
import { reportTiming } from "../../../shared/timing/timing-report.js";
import { Random } from "../../../shared/util/random.js";
import { AND, circuitOf, designFrom, NOT, randomPipeline, XOR } from "../../support/sequential.js";

function rulesOf(netlist, text, warn = () => {}) {
  return new PathRules(netlist, parseSdc(text, "a.sdc", warn), warn);
}

const { netlist, placement } = circuitOf(
  designFrom({
    inputs: ["clk", "clk2", "d[0]", "d[1]"],
    outputs: ["out"],
    registers: {
      a: { data: "d[0]" },
      b: { data: "not_a" },
      slow: { data: "b", clock: "clk2" },
      fall: { data: "a", trigger: "falling" },
      inverted: { data: "a", clock: "not_clk" },
      gated: { data: "a", clock: "gate" },
    },
    luts: {
      not_a: [NOT, "a"],
      not_clk: [NOT, "clk"],
      gate: [AND, "clk", "d[1]"],
      out: [XOR, "slow", "fall", "inverted", "gated"],
    },
  }),
).circuit;
const CLOCKS = "create_clock -period 4 clk; create_clock -period 6 clk2\n";

test.each([
  ["", "a", "b", 4000],
  ["", "b", "slow", 2000],
  ["", "a", "fall", 2000],
  ["", "a", "inverted", 2000],
  ["", "a", "gated", 4000],
  ["", "d[0]", "a", Infinity],
  ["set_input_delay -clock clk 1 d", "d[0]", "a", 4000],
  ["create_clock -name io -period 4 -waveform {1 3}; set_input_delay -clock io 0 d*", "d[0]", "a", 3000],
  ["set_max_delay 1.5 -from [all_inputs]", "d[0]", "a", 1500],
  ["set_clock_groups -asynchronous -group clk -group clk2", "b", "slow", Infinity],
  ["set_clock_groups -asynchronous -group clk2", "b", "slow", Infinity],
  ["set_clock_groups -asynchronous -group {clk clk2}", "b", "slow", 2000],
  ["set_false_path -from clk2 -to clk", "b", "slow", 2000],
  ["set_false_path -from clk -to clk2", "b", "slow", Infinity],
  ["set_multicycle_path 3 -to slow", "b", "slow", 14000],
  ["set_multicycle_path 3 -start -to slow", "b", "slow", 10000],
  ["set_multicycle_path 2 -from a; set_multicycle_path 3 -from clk", "a", "b", 8000],
  ["set_max_delay 1 -from clk; set_multicycle_path 2 -from a -to b", "a", "b", 1000],
  ["set_false_path -to [all_registers]; set_max_delay 1 -from a -to b", "a", "b", Infinity],
])("under '%s' the path from %s to %s may take %d ps", (text, from, to, budget) => {
  const rules = rulesOf(netlist, CLOCKS + text);
  const terminal = (name, end) => rules.terminalOf(netlist, netlist.names.indexOf(name), end);
  expect(rules.budget(terminal(from, "from"), terminal(to, "to"))).toBe(budget);
});

test.each([
  ["create_clock -period 1 nowhere", "a.sdc:2: create_clock: no port or net matches nowhere"],
  ["create_clock -period 1 -name other clk", "a.sdc:2: create_clock: clk already has a clock"],
  ["create_clock -period 1 -name clk", "a.sdc:2: create_clock: the clock clk is defined twice"],
  ["set_input_delay -clock nowhere 1 d", "a.sdc:2: no clock matches nowhere"],
  ["set_input_delay -clock clk 1 out", "a.sdc:2: set_input_delay: out is not an input"],
])("'%s' is refused", (text, message) => {
  expect(() => rulesOf(netlist, CLOCKS + text)).toThrow(message);
});

test("a name that matches nothing, an exception on inner nets and registers with no clock are warned of", () => {
  const warnings = [];
  rulesOf(netlist, "create_clock -period 4 clk\nset_false_path -to typo\nset_false_path -from not_a", (it) =>
    warnings.push(it),
  );
  expect(warnings).toEqual([
    "a.sdc:2: nothing matches typo",
    "a.sdc:3: paths start and end only at ports and registers, so this covers none",
    "a.sdc: no create_clock reaches slow; registers that are not timed: 1",
  ]);
});

test("the report gives each clock's slack, and its worst path under the user's names", () => {
  const rules = rulesOf(netlist, `${CLOCKS}set_input_delay -clock clk 3.9 {d[0]}`);
  const [fast, slow] = reportTiming({ netlist, placement, arch: K6N10, nameOf: (atom) => netlist.names[atom] }, rules);
  const { inputPad, clockToOutput, feedback, lut, setup } = K6N10.delays;
  const late = 4000 - (3900 + inputPad + feedback + lut + setup);
  expect(fast).toMatchObject({
    clock: "clk",
    endpoints: 5,
    failingEndpoints: 1,
    worstSlackPs: late,
    negativeSlackPs: late,
  });
  expect(fast.paths[0].points.map(({ name }) => name)).toEqual(["d[0]", "a"]);
  expect(fast.paths[4].points.map(({ name }) => name)).toContain("a");
  expect(slow).toMatchObject({ clock: "clk2", worstSlackPs: 2000 - (clockToOutput + feedback + lut + setup) });
  expect(slow.paths).toMatchObject([{ launchClock: "clk", points: [{ name: "b" }, { name: "slow" }] }]);
});

test("every slack is what walking every path gives, and with no constraints what the plain analyser gives", () => {
  const text = `${CLOCKS}set_input_delay -clock clk 2 in_0; set_output_delay -clock clk2 1 [all_outputs]
    set_multicycle_path 2 -from r0_0; set_false_path -from r0_1 -to r1_0; set_max_delay 3 -from clk -to r2_*`;
  const { delays: fixed } = K6N10;
  for (let seed = 0; seed < 10; seed++) {
    const random = new Random(seed);
    const kindOf = () => ({ clock: random.below(3) ? "clk" : "clk2" });
    const { netlist } = circuitOf(randomPipeline(seed, { width: 3, lutSize: 3, kindOf })).circuit;
    const delays = new Float32Array(PINS * netlist.size).map(() => random.below(500));
    const rules = rulesOf(netlist, text);
    const slacks = new Float32Array(delays.length).fill(Infinity);
    const walk = (end, atom, path, delay) => {
      if (path.length > 0 && netlist.kinds[atom] !== LUT) {
        const launch =
          netlist.kinds[atom] === REGISTER ? fixed.clockToOutput : fixed.inputPad + rules.outsideDelay(atom);
        const budget = rules.budget(rules.terminalOf(netlist, atom, "from"), rules.terminalOf(netlist, end, "to"));
        for (const at of path) slacks[at] = Math.min(slacks[at], budget - launch - delay);
        return;
      }
      const through = path.length > 0 ? fixed.lut + fixed.lutOutput : 0;
      for (let at = PINS * atom; at < PINS * atom + netlist.faninCounts[atom]; at++) {
        walk(end, netlist.fanins[at], [...path, at], delay + through + delays[at]);
      }
    };
    for (const [end, kind] of netlist.kinds.entries()) {
      if (kind === REGISTER) walk(end, end, [], fixed.setup);
      if (kind === OUTPUT_PAD) walk(end, end, [], fixed.outputPad + rules.outsideDelay(end));
    }
    const worst = Math.min(...slacks);
    const analyse = (its) => constrainedAnalysers(netlist, K6N10, its)(netlist, K6N10).analyse(delays);
    expect(analyse(rules).slacks).toEqual(slacks.map((slack) => slack - worst));

    const { period, slacks: plain } = longestPathAnalyser(netlist, K6N10).analyse(delays);
    expect(analyse(rulesOf(netlist, ""))).toMatchObject({ period, slacks: plain });
  }
});
