/**
 * Stops Yosys from merging or folding what the user wants kept. Yosys heeds only `keep`, so that is added to everything
 * held. Where it is no word of the user's, `parlut_named` says so; where it is, `dont_touch` repeats it.
 */
import { holdOfAttribute } from "../../netlist/marks.js";
import type { NamedObjects } from "../../netlist/name-patterns.js";
import { type Item, type Rtlil, textOf } from "./rtlil.js";

/** A buffer that Yosys cannot see through. */
export const KEEP_BUFFER = "module parlut_keep (input A, output Y); endmodule\n";

const REGISTERS = /^\$\w*(ff|latch)/;

const MARK = "setattr -set keep 1 -set parlut_named 1";

/** Removes the attributes that Yosys would misread, and tells whether any asked for the item to be held. */
function takeHold({ attributes }: Item): boolean {
  const isHeld = [...attributes].some(([name, value]) => holdOfAttribute(name, textOf(value)));
  attributes.delete("keep");
  attributes.delete("keep_hierarchy");
  return isHeld;
}

/** Respells every tool's attributes for Yosys. Those of a module or an instance pass to its ports and registers. */
function markHeld(design: Rtlil): boolean {
  const held = new Set(design.bodies.flatMap((module) => [module, ...module.items]).filter(takeHold));
  for (const item of held) {
    const body = design.bodyOf(item);
    if (body) held.add(body);
    else if (item.kind === "module") {
      const isPort = ({ kind, words }: Item): boolean =>
        kind === "wire" && words.some((word) => /^(in|out)put$/.test(word));
      for (const inner of item.items)
        if ((inner.kind === "cell" && REGISTERS.test(inner.type)) || isPort(inner)) held.add(inner);
    } else item.attributes.set("keep", "1").set("dont_touch", "1");
  }
  return held.size > 0;
}

/** Patterns of Yosys's that match at least what these do. They hold nothing that a script could take for a command. */
function selection(kind: "w" | "c", patterns: string[]): string {
  const spellings = patterns.flatMap((pattern) => {
    const bus = pattern.replace(/~reg0$/, "").replace(/\[[^[]*\]$/, "");
    return [pattern, bus, bus.replace(/_reg\*?$/, "")];
  });
  const safe = spellings.filter(Boolean).map((text) => text.replace(/[^\0-~]+/g, "*").replace(/[^\w*]/g, "?"));
  // Yosys's own names begin with `$`.
  return `${kind}:$* ${[...new Set(safe)].map((text) => `${kind}:${text} %u`).join(" ")} ${kind}:$* %d`;
}

/** Marks the design, and gives the commands to run once it is flat and before any optimisation; none if nothing is held. */
export function keepCommands(design: Rtlil, { registers, nets, untouchable }: NamedObjects): string {
  if (!markHeld(design) && registers.length + nets.length + untouchable.length === 0) return "";
  const wires = [...nets, ...untouchable, ...untouchable.map((instance) => `${instance}/*`)];
  return `
read_verilog -lib keep.v
tribuf
${MARK} ${selection("w", wires)}
${MARK} ${selection("c", untouchable)}
select -set kept w:* a:keep %i
${MARK} ${selection("w", registers)} @kept %u %a %ci1:+[Q] t:$*ff* t:$*latch* %u %i
select -set stored t:$*ff* t:$*latch* %u %co1:+[Q] w:* %i %a
select -set floating t:$tribuf %co1:+[Y] w:* %i i:* o:* %i %u %a
insbuf -buf parlut_keep A Y @kept @stored %d @floating %d i:* %a s:1 %i %d
opt_expr -keepdc`;
}
