import { holdOfAttribute, strongerHold } from "../../netlist/marks.js";
import { quote } from "../messages.js";
import { parameterText, stringParameter } from "../parameters.js";
import type { Connection, Instance, Module, Note, Position } from "../source/module.js";
import type { Statements } from "../text/statements.js";

const EQUALS = "=".charCodeAt(0);

/** `.subckt model pin=net …` */
export function readInstance(words: Statements, module: Module, position: Position): Instance {
  if (words.count < 2) words.fail(`${words.word(0)} takes a model's name`);
  const pins: Connection[] = [];
  for (let index = 2; index < words.count; index++) {
    const word = words.word(index);
    const [start, end] = [words.starts[index], words.ends[index]];
    if (word.indexOf("=") < 1) words.fail(`expected pin=net, and found ${quote(word)}`);
    const net = words.bytes.indexOf(EQUALS, start) + 1;
    if (net === end) continue;
    pins.push({ name: word.slice(0, word.indexOf("=")), wire: module.wires.intern(words.bytes, net, end) });
  }
  return { type: words.word(1), pins, position };
}

export function isDescription(directive: string): boolean {
  return directive === ".cname" || directive === ".param" || directive === ".attr";
}

/** What a description says that holds for a gate or a latch too. */
export function noteOf(words: Statements, directive: string): Pick<Note, "name" | "hold"> {
  if (words.count < 2) words.fail(`${directive} takes a name`);
  if (directive === ".cname") return { name: words.word(1) };
  return { hold: directive === ".attr" ? holdOfAttribute(words.word(1), words.rest(2)) : undefined };
}

export function describeInstance(words: Statements, directive: string, instance: Instance): void {
  const { name = instance.name, hold } = noteOf(words, directive);
  instance.name = name;
  instance.hold = strongerHold(instance.hold, hold);
  if (directive === ".param") {
    instance.parameters ??= new Map();
    instance.parameters.set(words.word(1), parameterValue(words));
  } else if (directive === ".attr" && words.word(1) === "init" && /^0*[01]$/.test(words.rest(2))) {
    instance.initial = words.rest(2).endsWith("1") ? 1 : 0;
  }
}

/** A string may hold `#`, which is no comment there. */
function parameterValue(words: Statements): string {
  if (!words.rest(2).startsWith('"')) return words.rest(2);
  const line = words.restOfLine(2);
  let end = 1;
  while (end < line.length && line[end] !== '"') end += line[end] === "\\" ? 2 : 1;
  if (end >= line.length) words.fail("a string is not closed");
  return stringParameter(parameterText(line.slice(0, end + 1)));
}
