import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../shared/errors.js";
import { parseSdc } from "../../../shared/timing/constraints/read-sdc.js";

const parse = (text, warn = () => {}) => parseSdc(text, "a.sdc", warn);

test("variables, arithmetic, comments, continued lines and bus names are read as Tcl tools read them", () => {
  const { clocks, delays, exceptions, untouchable } = parse(`
    # a comment with a [ and a "
    set period 5.0; set ports [get_ports {d[0] d\\[1\\]}]
    create_clock -name "core" -period $period \\\r
      -waveform {1 3} clk
    set_input_delay -clock core -max [expr {1 + 7 / 2}] $ports
    set_output_delay -clock_fall -clock [get_clocks core] [expr -(\${period} / 2)] q[3]
    set_max_delay 1.25ns -from [get_pins a/CLK] -to [list [all_outputs] b]
    set_dont_touch [get_cells {sync*}] true
  `);
  expect(clocks).toMatchObject([
    { name: "core", period: 5000, rise: 1000, fall: 3000, sources: [{ pattern: "clk" }], line: 4 },
  ]);
  expect(delays).toMatchObject([
    { direction: "input", delay: 4000, ports: [{ pattern: "d[0]" }, { pattern: "d[1]" }], line: 6 },
    { direction: "output", delay: -2500, isFalling: true, ports: [{ pattern: "q[3]" }] },
  ]);
  expect(exceptions).toMatchObject([
    { rule: { kind: "max", delay: 1250 }, from: [{ pattern: "a" }], to: [{ kind: "output" }, { pattern: "b" }] },
  ]);
  expect(untouchable).toMatchObject([{ pattern: "sync*" }]);
});

test.each([
  ["set_clock_uncertainty 0.1 clk", "set_clock_uncertainty is not a supported command"],
  ["set_false_path -from [get_keepers a]", "get_keepers is not a supported command"],
  ["set_false_path -through a", "set_false_path: the option -through is not supported"],
  ["set_false_path", "set_false_path: -from or -to is missing"],
  ["create_clock clk", "create_clock: -period is missing"],
  ["create_clock clk -period", "create_clock: -period needs a value"],
  ["create_clock -period 0 clk", "create_clock: the period must be positive"],
  ["create_clock -period fast clk", 'create_clock: "fast" is not a time in nanoseconds'],
  ["create_clock -period $p clk", "the variable p is not set"],
  ["create_clock -period [expr 1/0] clk", 'expr: cannot work out "1/0"'],
  ["set_multicycle_path 1.5 -to a", 'set_multicycle_path: "1.5" is not a number of cycles'],
  ["set_input_delay -clock clk 1", "set_input_delay: expected 2 arguments besides options, not 1"],
  ["set_dont_touch {a\nb", "a { is not closed"],
  ["set_dont_touch [get_cells a\n", "a [ is not closed"],
  ["[".repeat(10000), "commands are nested too deeply"],
])("bad line %# is refused with its place and cause", (line, cause) => {
  expect(() => parse(`\n${line}`)).toThrow(`a.sdc:2: ${cause}`);
});

test("a constraint on hold times alone is named as left out", () => {
  const warnings = [];
  const { exceptions, delays } = parse("set_multicycle_path -hold 1 -to a\nset_input_delay -min -clock c 1 a", (it) =>
    warnings.push(it),
  );
  expect([exceptions, delays]).toEqual([[], []]);
  expect(warnings).toEqual([
    "a.sdc:1: set_multicycle_path is left out: hold times are not analysed",
    "a.sdc:2: set_input_delay is left out: hold times are not analysed",
  ]);
});

test("any jumble of words is read or refused, and never crashes", () => {
  const word = fc.constantFrom(
    ...'create_clock set set_max_delay expr list get_ports -period -to 1 a $a [ ] { } " \\ \n ; # ('.split(" "),
    " ",
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(word, fc.constantFrom("", " "))), (words) => {
      try {
        parse(words.flat().join(""));
        return true;
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { seed: 1, numRuns: 2000 },
  );
});
