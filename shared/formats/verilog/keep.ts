/**
 * Stops Yosys from merging or folding what the user wants kept. Yosys heeds only `keep`, so that is added to everything
 * held. Where it is no word of the user's, `parlut_named` says so; where it is, `dont_touch` repeats it.
 */
import { holdOfAttribute } from "../../netlist/marks.js";
import type { NamedObjects } from "../../netlist/name-patterns.js";
import type { ModuleOutline } from "./outline.js";
import { Item, type Rtlil, textOf } from "./rtlil.js";

/** A buffer that Yosys cannot see through. */
export const KEEP_BUFFER = "module parlut_keep (input A, output Y); endmodule\n";

const REGISTERS = /^\$\w*(ff|latch)/;

const MARK = "setattr -set keep 1 -set parlut_named 1";

/** On what has an attribute of its own, and not merely its module's. */
const OWN = "parlut_own";

const FLIP_FLOPS = ["dff", "dffe", "sdff", "sdffe", "sdffce", "adff", "adffe"];

/**
 * Takes registers into memories' read ports. `memory_dff` heeds no `keep`, so it is not shown those that have such an
 * attribute of their own. One that is only named, or in a kept module, is not worth the loss of a RAM.
 */
export const READ_REGISTERS = `${FLIP_FLOPS.map((type) => `chtype -map $${type} parlut_${type} a:${OWN}`).join("\n")}
memory_dff
${FLIP_FLOPS.map((type) => `chtype -map parlut_${type} $${type}`).join("\n")}
setattr -unset keep -unset dont_touch w:$ffmerge_disconnected* %ci1:+[Q]`;

/** Turns the comments that ask for a hold, which Yosys passes over, into attributes. */
export function applyPragmas(design: Rtlil, outlines: ModuleOutline[]): void {
  const byName = new Map(outlines.map((outline) => [outline.name, outline.pragmas]));
  for (const module of design.bodies) {
    for (const { target, text } of byName.get(module.sourceName) ?? []) {
      for (const [, name, quoted, plain] of text.matchAll(/(\w+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([\w']+)))?/g)) {
        const hold = holdOfAttribute(name, quoted ?? plain ?? "1");
        if (!hold) continue;
        const isTarget = (item: Item): boolean =>
          /^(wire|cell)$/.test(item.kind) && (item.name === `\\${target}` || item.name.endsWith(`.${target}`));
        for (const item of target === module.sourceName ? [module] : module.items.filter(isTarget)) {
          item.attributes.set(hold, "1");
        }
      }
    }
  }
}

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
  for (const item of held) item.attributes.set(OWN, "1");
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

/** An `always` block reads the expression that drives a wire, and so would pass a kept wire by. This has it read the wire. */
function readThroughWires({ items }: Item): void {
  const kept = new Set(items.filter(({ attributes }) => attributes.has("keep")).map(({ name }) => name));
  const joins = items.filter(({ words }) => /^connect \\\S+ \$\S+( \[(\d+:)?0\])?$/.test(words.join(" ")));
  /** By the result of an expression: the wire that has its lowest bits, up to `top`. */
  const wires = new Map<string, { name: string; top: number }>();
  const topOf = (range: string = ""): number => Number(/\d+/.exec(range)?.[0] ?? Infinity);
  const wireFor = (net: string, range?: string): string => {
    const wire = wires.get(net);
    return wire && topOf(range) <= wire.top ? wire.name : net;
  };
  for (const { words } of joins.sort((a, b) => Number(kept.has(b.words[1])) - Number(kept.has(a.words[1])))) {
    const [, name, net, range] = words;
    if (wires.has(net)) words[2] = wireFor(net, range);
    else wires.set(net, { name, top: topOf(range) });
  }
  for (const { name, body } of items) {
    for (const [at, line] of /^\$(auto\$)?proc/.test(name) ? body.entries() : []) {
      if (!/^ *connect \\(?![YQ] )/.test(line)) continue;
      body[at] = line.replace(/(?<= )(\$\S+)( \[[\d:]+\])?/g, (_, net, range = "") => wireFor(net, range) + range);
    }
  }
}

/** Gives each register's data a wire of its own, since a buffer can only be put where two wires are joined. */
function separateData(module: Item): void {
  const registers = module.items.filter((item) => item.kind === "cell" && REGISTERS.test(item.type) && item.field("D"));
  const wires = registers.map((cell, index) => {
    const name = `$parlut_data$${index}`;
    module.items.splice(-1, 0, new Item(`connect ${name} ${cell.field("D")}`, new Map()));
    cell.connect("D", name);
    return new Item(`wire width ${cell.field("WIDTH")} ${name}`, new Map());
  });
  const firstWire = module.items.findIndex(({ kind }) => kind === "wire");
  for (const wire of wires) module.items.splice(firstWire, 0, wire);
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

/**
 * Marks the design, and gives the commands to run once it is flat and before any optimisation; none if nothing is held.
 * A kept register gets a buffer on its data, or Yosys would merge its equals into it. One that `READ_REGISTERS` may
 * take into a RAM gets none.
 */
export function keepCommands(design: Rtlil, { registers, nets, untouchable }: NamedObjects): string {
  if (!markHeld(design) && registers.length + nets.length + untouchable.length === 0) return "";
  design.bodies.forEach(readThroughWires);
  design.bodies.forEach(separateData);
  const wires = [...nets, ...untouchable, ...untouchable.map((instance) => `${instance}/*`)];
  return `
read_verilog -lib keep.v
tribuf
${MARK} ${selection("w", wires)}
${MARK} ${selection("c", untouchable)}
select -set kept w:* a:keep %i
${MARK} ${selection("w", registers)} @kept %u %a %ci1:+[Q] t:$*ff* t:$*latch* %u %i
setattr -set ${OWN} 1 w:* a:${OWN} %i %a %ci1:+[Q] c:* %i
select -set stored t:$*ff* t:$*latch* %u %co1:+[Q] w:* %i %a
select -set floating t:$tribuf %co1:+[Y] w:* %i i:* o:* %i %u %a
insbuf -buf parlut_keep A Y @kept @stored %d @floating %d i:* %a s:1 %i %d
select -set reads t:$memrd* %co*:+$memrd,$memrd_v2,$mux,$pmux[DATA,A,B,Y] a:${OWN} %ci1:+[D] %d
insbuf -buf parlut_keep A Y t:$*ff* t:$*latch* %u a:keep %i %ci1:+[D] w:$* %i @reads %d
opt_expr -keepdc`;
}
