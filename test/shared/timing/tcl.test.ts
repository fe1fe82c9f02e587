import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { controlCommands } from "../../../shared/timing/constraints/tcl/control.js";
import { DATA_COMMANDS } from "../../../shared/timing/constraints/tcl/data.js";
import { Interpreter } from "../../../shared/timing/constraints/tcl/interpreter.js";

const run = (text, file = "a.sdc") =>
  new Interpreter(new Map(Object.entries({ ...DATA_COMMANDS, ...controlCommands(() => {}) }))).runFile(text, file);

test.each([
  ["expr 7 / 2", "3"],
  ["expr -7 / 2", "-4"],
  ["expr -7 % 2", "1"],
  ["expr 7 / 2.0", "3.5"],
  ["set p [expr 5.0 * 2]; expr $p / 4", "2.5"],
  ["expr 1e1 / 4", "2.5"],
  ["expr (1 + 2) / 2 * 1.0", "1.0"],
  ["set p 10; expr {$p * 0.5}", "5.0"],
  ["expr {2 ** 3 ** 2 + (1 << 2) + 0x10}", "532"],
  ["expr {double(7) / 2 + int(1.9) + round(-2.5) + max(1, 2) + abs(-1)}", "4.5"],
  ["expr {ceil(1.2)}", "2.0"],
  ["expr {0 && $unset || 1 < 2 ? {yes} : [error no]}", "yes"],
  ['list [expr {1 == 1.0}] [expr {"1" eq "1.0"}] [expr {"b" in {a b}}] [expr !true]', "1 0 1 0"],
  ['llength {a {b c} "d e" f\\ g}', "4"],
  ["lindex [list a [list b {c d}]] end 1", "c d"],
  ['lindex [list "a\\{ b" c] 0', "a{ b"],
  ["set l {}; lappend l 1 {2 3}; join [concat $l {4 5}] -", "1-2 3-4-5"],
  ["lrange [split a.b:c .:] 1 end", "b c"],
  ["list {*}{a b} {*}", "a b *"],
  ["set i 2; list d[3] d[$i] d[*] d[[expr $i + 2]]", "d[3] d[2] d[*] d[4]"],
  ["foreach {a b} {1 2 3 4} c {x y} { append s $a$b$c }; set s", "12x34y"],
  ["for {set i 0} {1} {incr i} { if {$i == 1} continue elseif {$i > 3} break else { incr n $i } }; set n", "5"],
  [
    "set g 2; proc f {a {b 3} args} { global g; return [expr $a * $b * $g * $::g]$args }; list [f 1] [f 1 1 z]",
    "12 4z",
  ],
  ["array set t {a 1}; set k b; set t($k) 2; list $t(a) $t(b) [info exists t(c)]", "1 2 0"],
  ["list [catch {error oh} why] $why", "1 {a.sdc:1: oh}"],
  ["format %s_%02d_%.2f a 3 1", "a_03_1.00"],
  ["# one\rset a 1 # two\r\nset b \\\r $a", "1"],
])("%s gives %s", (script, value) => {
  expect(run(script)).toBe(value);
});

test.each([
  ["if 1 {\n\n  nonsense\n}", "a.sdc:3: nonsense is not a supported command"],
  ["proc f {} {\n set a $b }\nf", "a.sdc:2: the variable b is not set"],
  ["expr 1 +", 'a.sdc:1: expr: cannot work out "1 +"'],
  ["expr 9 ** 9 ** 9", "the number is too large"],
  ["while 1 { catch {} }", "a.sdc:1: the script does not end"],
  ["proc f {} { catch f }; f", "commands are nested too deeply"],
  ["break", "break is not inside a loop"],
  ["exec ls", "exec is not a supported command"],
])("%j is refused", (script, message) => {
  expect(() => run(script)).toThrow(message);
});

test("a sourced file is found beside the script, and its faults have its own name", () => {
  const folder = mkdtempSync(join(tmpdir(), "parlut-tcl-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "more.tcl"), "set p 4\nif {[info exists bad]} oops");
  expect(run("source more.tcl; set p", join(folder, "a.sdc"))).toBe("4");
  expect(() => run("set bad 1; source more.tcl", join(folder, "a.sdc"))).toThrow("more.tcl:2: oops");
});
