import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../shared/errors.js";
import { parseSdc } from "../../../shared/timing/constraints/read-sdc.js";

const parse = (text) => parseSdc(text, "a.sdc");

test("a script says with no netlist what it names", () => {
  const { named } = parse(`
    create_clock -period 5 [get_nets u.ck]
    if {[llength [get_ports d*]] != 8} { error "not eight" }
    set_false_path -from [get_registers {sub:u|q\\[0\\] *}] -through [get_nets m] -to [get_pins v/r/D]
    set_max_delay 1 -from [get_clocks c] -to [get_cells -hier -filter {NAME =~ *sync*}]
    set_dont_touch [get_cells -hierarchical t]
  `);
  expect(named).toEqual({
    registers: ["u/q[0]", "v/r/D", "v/r", "*sync*"],
    nets: ["u/ck", "m"],
    untouchable: ["t", "t/*", "*/t", "*/t/*"],
  });
});

test.each([
  ["set_timing_derate 1.1", "set_timing_derate is not a supported command"],
  ["set_false_path -from [get_things a]", "get_things is not a supported command"],
  ["set_false_path -around a", "set_false_path: the option -around is not supported"],
  ["set_false_path -t a", "set_false_path: -t could be -through or -to"],
  ["set_false_path", "set_false_path: -from, -through or -to is missing"],
  ["create_generated_clock -source a -divide_by 0 b", "create_generated_clock: -divide_by must be positive"],
  ["create_clock clk", "create_clock: -period is missing"],
  ["create_clock clk -period", "create_clock: -period needs a value"],
  ["create_clock -period -1 clk", "create_clock: the period must not be negative"],
  ["create_clock -period fast clk", 'create_clock: "fast" is not a time'],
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

test("any jumble of words is read or refused, and never crashes", () => {
  const word = fc.constantFrom(
    ...'create_clock if foreach proc lindex set_clock_latency get_property set set_max_delay expr list get_ports -period -to 1 a $a [ ] { } " \\ \n ; # ('.split(
      " ",
    ),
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
