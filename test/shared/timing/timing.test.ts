import { expect, test } from "vitest";
import { K6N10 } from "../../../shared/device/built-in.js";
import { LUT, OUTPUT_PAD, PINS, REGISTER } from "../../../shared/netlist/atoms/atom.js";
import { constrainedAnalysers, longestPathAnalyser } from "../../../shared/timing/analyser.js";
import { PathRules } from "../../../shared/timing/constraints/path-rules.js";
import { parseSdc } from "../../../shared/timing/constraints/read-sdc.js";
import { auditConstraints, findUntimed } from "../../../shared/timing/coverage.js";
import { reportTiming, timingText } from "../../../shared/timing/timing-report.js";
import { Random } from "../../../shared/util/random.js";
import { AND, circuitOf, designFrom, NOT, randomPipeline, XOR } from "../../support/sequential.js";

function rulesOf(netlist, text, warn = () => {}) {
  return new PathRules(netlist, parseSdc(text, "a.sdc"), warn);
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
netlist.boundary.marks.set(netlist.names.indexOf("b"), { aliases: ["u.second"] });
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
  [
    "set p [expr 1000.0 / 150]; create_clock -period $p clk; create_clock -period [expr 2 * $p] clk2",
    "b",
    "slow",
    6666,
  ],
  ["create_clock -period 150MHz clk; create_clock -period {100 MHz} clk2", "b", "slow", 3333],
  ["set_units -time ps; create_clock -period 700 clk # fast", "a", "b", 700],
  ["create_clock -period 0 *", "a", "b", 0],
  ["create_clock -name quick -period 3 -add clk; set_clock_groups -group quick", "a", "b", 3000],
  ["create_clock -name quick -period 3 -add clk", "a", "b", 1000],
  ["create_clock -period 5 {d[1]}; set_clock_groups -group {d[1]}; set_false_path -to clk", "gated", "gated", 5000],
  ["create_generated_clock -source clk -divide_by 3 clk2", "slow", "slow", 12000],
  ["create_generated_clock -source [get_pins a/C] -multiply_by 4 -divide_by 3 clk2", "b", "slow", 1000],
  ["create_generated_clock -source clk -divide_by 1 -invert clk2", "b", "slow", 2000],
  ["create_generated_clock -source not_clk -divide_by 2 clk2", "b", "slow", 2000],
  ["create_generated_clock -source clk -edges {2 3 6} -edge_shift {.5 0 .5} clk2", "b", "slow", 2500],
  ["create_generated_clock -source clk -phase 90 -offset 0.1 clk2", "b", "slow", 1100],
  ["create_generated_clock -source clk clk2; set_clock_latency -source 1 clk", "b", "slow", 4000],
  ["create_generated_clock -source clk clk2; set_false_path -to [get_clocks -include_gen clk]", "b", "slow", Infinity],
  ["set_clock_latency -source 0.5 clk; set_clock_latency 0.2 clk2", "b", "slow", 1700],
  ["set_clock_latency -source -late 1 [get_clocks{*}]", "a", "b", 3000],
  ["set_clock_latency 1 clk; set_max_delay 3 -to slow", "b", "slow", 2000],
  ["set_clock_latency 1 clk; set_max_delay 3 -datapath_only -to slow", "b", "slow", 3000],
  ["set_clock_uncertainty 0.25 clk2", "b", "slow", 1750],
  ["set_clock_uncertainty -from clk -to clk2 0.1; set_clock_uncertainty 0.25 clk2", "b", "slow", 1900],
  ["set_clock_uncertainty -hold 0.25 clk2", "b", "slow", 2000],
  ["set_input_jitter clk 0.2", "a", "b", 3900],
  ["set_input_delay -clock clk 1 d; set_input_delay -clock clk2 0.5 -add_delay d", "d[0]", "a", 2500],
  ["set_input_delay -clock clk2 1 d; set_input_delay -clock clk 0.5 [all_inputs -no_clocks]", "d[0]", "a", 4000],
  ["set_input_delay -clock clk 1 [remove_from_collection [all_inputs] {d[0]}]", "d[0]", "a", Infinity],
  ["set_false_path -fall_to clk", "a", "fall", Infinity],
  ["set_false_path -fall_to clk", "a", "b", 4000],
  ["set_false_path -rise_to b", "a", "b", 4000],
  ["set_false_path -from [get_cells -quiet typo] -to b", "a", "b", 4000],
  ["set_false_path -to [get_pins b/CE]", "a", "b", 4000],
  ["set_false_path -from [get_pins {a.Q\\[0\\]}] -to [get_pins b_reg/D]", "a", "b", Infinity],
  ["set_false_path -to [get_registers {sub:u|second}]", "a", "b", Infinity],
  ["set_false_path -to [get_cells -hier second_reg]", "a", "b", Infinity],
  ["foreach_in_collection r [all_registers -clock clk2] { set_max_delay 1 -to [get_pins $r/D] }", "b", "slow", 1000],
  ["set_max_delay [expr [get_property PERIOD [get_clocks -of [get_pins slow/C]]] / 4] -to b", "a", "b", 1500],
])("under '%s' the path from %s to %s may take %d ps", (text, from, to, budget) => {
  const rules = rulesOf(netlist, CLOCKS + text);
  const terminal = (name, end) => rules.terminalOf(netlist, netlist.names.indexOf(name), end);
  expect(rules.budget(terminal(from, "from"), terminal(to, "to"))).toBe(budget);
});

test.each([
  ["create_clock -period 1 nowhere", "a.sdc:2: create_clock: no port or net matches nowhere"],
  ["create_generated_clock -source a b", "a.sdc:2: create_generated_clock: no clock reaches a"],
  ["set_clock_groups -group [get_ports out]", "a.sdc:2: set_clock_groups: out is a port, not a clock"],
  ["set_input_delay -clock nowhere 1 d", "a.sdc:2: no clock matches nowhere"],
  ["set_input_delay -clock clk 1 out", "a.sdc:2: set_input_delay: out is not an input"],
])("'%s' is refused", (text, message) => {
  expect(() => rulesOf(netlist, CLOCKS + text)).toThrow(message);
});

function warningsOf(text) {
  const warnings = [];
  const warn = (it) => warnings.push(it);
  auditConstraints(netlist, K6N10, rulesOf(netlist, text, warn), "a.sdc", warn);
  return warnings;
}

test.each([
  ["set_false_path -to typo", "nothing matches typo"],
  ["set_false_path -from not_a", "set_false_path: -from not_a starts no path"],
  ["set_false_path -from [get_ports out]", "set_false_path: -from out starts no path"],
  ["set_false_path -from slow -to a", "this exception covers no path"],
  ["set_false_path -through not_a -to slow", "this exception covers no path"],
  ["set_false_path -to b; set_max_delay 1 -to b", "this exception changes nothing"],
  ["set_multicycle_path -hold 1 -to a", "set_multicycle_path is left out: hold times are not analysed"],
  ["set_input_delay -min -clock clk 1 d", "set_input_delay is left out: hold times are not analysed"],
  ["set_input_delay -clock clk 1 {d out}", "set_input_delay: out is not an input"],
  ["set_load 1 out", "set_load is left out"],
  ["create_clock -period 1 -name io [get_ports out]", "the clock io on out reaches no register"],
  ["create_clock -period 1 -name other clk", "create_clock: it replaces the clock clk on clk"],
  ["create_clock -period 1 -name clk", "create_clock: it replaces the clock clk of a.sdc:1"],
  ["create_clock -period 8.001 clk2", "clk and clk2 do not line up"],
  ["set_disable_timing -from a -to slow", "set_disable_timing: no connection at a is disabled"],
  ["catch { set_strange 1 }", "set_strange is not a supported command"],
])("'%s' is warned of with its line", (text, warning) => {
  expect(warningsOf(CLOCKS + text).join("\n")).toContain(`a.sdc:2: ${warning}`);
});

test("commands that take effect get no warning, and registers with no clock get one", () => {
  expect(warningsOf("create_clock -period 4 clk\nset_max_delay 2 -from a -through not_a")).toEqual([
    "a.sdc: no create_clock reaches slow; registers that are not timed: 1",
  ]);
});

test.each([
  ["", "a", "b", "ordinary"],
  ["", "a", "fall", "crossing"],
  ["", "b", "slow", "crossing"],
  ["", "d[0]", "a", "untimed"],
  ["set_multicycle_path 1 -to b", "a", "b", "exception"],
  ["create_clock -name io -period 4; set_input_delay -clock io 0 d", "d[0]", "a", "ordinary"],
  ["create_clock -name io -period 8; set_input_delay -clock io 0 d", "d[0]", "a", "crossing"],
])("under '%s' the path from %s to %s is %s", (text, from, to, kind) => {
  const rules = rulesOf(netlist, CLOCKS + text);
  const terminal = (name, end) => rules.terminalOf(netlist, netlist.names.indexOf(name), end);
  expect(rules.pathKind(terminal(from, "from"), terminal(to, "to"))).toBe(kind);
});

test("only what is asked to be kept is untouchable", () => {
  const text =
    "set_dont_touch {a b}; set_dont_touch b false; set_false_path -to fall; set_property ASYNC_REG TRUE slow";
  const { untouchable, synchronisers } = rulesOf(netlist, text);
  expect([untouchable, synchronisers].map((atoms) => [...atoms].map((it) => netlist.names[it]))).toEqual([
    ["a"],
    ["slow"],
  ]);
});

function textOf(text) {
  const rules = rulesOf(netlist, text);
  const nameOf = (atom) => netlist.names[atom];
  const timing = reportTiming({ netlist, placement, arch: K6N10, nameOf }, rules);
  return timingText(timing, findUntimed(netlist, K6N10, rules, nameOf)).join("");
}

test("a verdict comes with what nothing times", () => {
  const text = textOf("create_clock -period 4 clk; set_false_path -through not_a");
  expect(text).toMatch(
    /^Clock clk \(4000 ps\): met, worst slack \d+ ps. Not timed in the design: 4 endpoints and 1 input.$/m,
  );
  const lines = [
    "a: its paths start with no clock or input delay",
    "b: its paths are cut",
    "slow: no clock",
    "out: no output delay",
  ];
  for (const line of [...lines, "d[0]: no input delay"]) expect(text).toContain(`\n  ${line}\n`);
});

test("each clock of a register has its own verdict, and a period of 0 has none", () => {
  const both = textOf(`${CLOCKS}create_clock -name quick -period 0.1 -add clk; set_clock_groups -group quick`);
  expect(both).toContain("Clock clk (4000 ps): met");
  expect(both).toContain("Clock quick (100 ps): missed at 4 of 4 endpoints");
  const open = textOf("create_clock -period 0 *");
  expect(open).toContain("Clock clk (0 ps): as fast as possible. Longest path: ");
  expect(open).not.toMatch(/met|missed/);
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

test("-through, single pins and disabled connections give what a plain walk of every path gives", () => {
  const { delays: fixed } = K6N10;
  for (let seed = 0; seed < 16; seed++) {
    const random = new Random(seed);
    const { netlist } = circuitOf(randomPipeline(seed, { width: 3, lutSize: 3 })).circuit;
    const ofKind = (kind) => [...Array(netlist.size).keys()].filter((atom) => netlist.kinds[atom] === kind);
    const [luts, registers] = [ofKind(LUT), ofKind(REGISTER)];
    const pick = (atoms) => atoms[random.below(atoms.length)];
    for (const atom of [...luts, ...registers]) netlist.names[atom] = `n${atom}`;
    for (const register of registers) {
      netlist.connect(PINS * register + netlist.faninCounts[register], pick(luts));
      const controls = { enable: { sink: netlist.faninCounts[register]++ } };
      netlist.registerTypes.set(register, { ...netlist.registerType(register), controls });
    }
    const [second, cut, enabled, slow] = [pick(luts), pick(luts), pick(registers), pick(registers)];
    const [first, off] = [netlist.fanin(second, 0), netlist.fanin(cut, 0)];
    const hasThroughs = seed % 2 === 0;
    const rules = rulesOf(
      netlist,
      `create_clock -period 4 clk; set_multicycle_path 2 -to n${slow}/D; set_false_path -to n${enabled}/CE
      set_disable_timing -from ${netlist.names[off]} -to n${cut}
      if ${hasThroughs} { set_max_delay 1 -through ${netlist.names[first]} -through n${second} }`,
    );
    const analyser = constrainedAnalysers(netlist, K6N10, rules)(netlist, K6N10);
    const delays = new Float32Array(PINS * netlist.size).map(() => random.below(500));
    const expected = () => {
      const slacks = new Float32Array(delays.length).fill(Infinity);
      const walk = (path, delay) => {
        const [last, at] = [path[0], path.at(-1)];
        const atom = netlist.fanins[at];
        if (atom === off && at >> 3 === cut) return;
        if (netlist.kinds[atom] === LUT) {
          for (let next = PINS * atom; next < PINS * atom + netlist.faninCounts[atom]; next++)
            walk([...path, next], delay + delays[next] + fixed.lut + fixed.lutOutput);
          return;
        }
        const nets = path.map((it) => netlist.fanins[it]);
        const isLimited = hasThroughs && nets.includes(second) && nets.lastIndexOf(first) > nets.indexOf(second);
        const isClocked = netlist.kinds[atom] === REGISTER && netlist.kinds[last >> 3] === REGISTER;
        const isFalse = last === PINS * enabled + netlist.faninCounts[enabled] - 1;
        if (isFalse || !(isLimited || isClocked)) return;
        const budget = isLimited ? 1000 : last === PINS * slow ? 8000 : 4000;
        const launch = netlist.kinds[atom] === REGISTER ? fixed.clockToOutput : fixed.inputPad;
        for (const it of path) slacks[it] = Math.min(slacks[it], budget - launch - delay);
      };
      for (const end of [...registers, ...ofKind(OUTPUT_PAD)])
        for (let at = PINS * end; at < PINS * end + netlist.faninCounts[end]; at++)
          walk([at], delays[at] + (netlist.kinds[end] === REGISTER ? fixed.setup : fixed.outputPad));
      return slacks;
    };
    const relative = (slacks) => slacks.map((slack) => slack - Math.min(...slacks));
    expect(analyser.analyse(delays).slacks).toEqual(relative(expected()));
    delays[PINS * slow] += 700;
    expect(analyser.update(delays, Int32Array.of(slow), false).slacks).toEqual(relative(expected()));
    const placement = { xs: [], ys: [] };
    const paths = reportTiming({ netlist, placement, arch: K6N10, delays, nameOf: String }, rules).flatMap(
      (it) => it.paths,
    );
    expect(Math.min(...paths.map(({ slackPs }) => slackPs))).toBe(Math.min(...expected()));
  }
});
