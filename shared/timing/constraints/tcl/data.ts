/** Tcl's commands for variables, lists and text. */
import { dirname, join } from "node:path";
import { matches } from "../../../netlist/name-patterns.js";
import { type Interpreter, type Procedure, taking } from "./interpreter.js";
import { format, valueOfText, whole } from "./numbers.js";
import { listText } from "./syntax.js";

function indexOf(text: string, length: number): number {
  const [, base, offset = "0"] = /^(end|-?\d+)([-+]\d+)?$/.exec(text) ?? [];
  if (base === undefined) throw new RangeError(`"${text}" is not an index`);
  return (base === "end" ? length - 1 : Number(base)) + Number(offset);
}

function rangeOf<Items extends string | string[]>(items: Items, first: string, last: string): Items {
  const [start, end] = [indexOf(first, items.length), indexOf(last, items.length) + 1];
  return items.slice(Math.max(0, start), Math.max(0, end)) as Items;
}

function elementsOf(tcl: Interpreter, array: string): [string, string][] {
  const [variables, key] = tcl.scopeOf(array);
  return [...variables].flatMap(([name, value]): [string, string][] =>
    name.startsWith(`${key}(`) ? [[name.slice(key.length + 1, -1), value]] : [],
  );
}

function ensemble(procedures: Record<string, Procedure>): Procedure {
  return taking(1, Infinity, ([name, ...args], tcl, lines) => {
    if (!Object.hasOwn(procedures, name)) throw new RangeError(`${name} is not supported`);
    return procedures[name](name === "set" ? args : args.map(tcl.plain), tcl, lines.slice(1));
  });
}

const bit = (holds: boolean): string => (holds ? "1" : "0");

export const DATA_COMMANDS: Record<string, Procedure> = {
  set: taking(1, 2, ([name, value], tcl) => (value === undefined ? tcl.get(name) : tcl.set(name, value))),
  unset: (names, tcl) => {
    for (const [variables, key] of names.map((name) => tcl.scopeOf(name))) variables.delete(key);
    return "";
  },
  global: (names, tcl) => {
    for (const name of names) tcl.frames[tcl.frames.length - 1].globals.add(name);
    return "";
  },
  incr: taking(1, 2, ([name, step = "1"], tcl) =>
    tcl.set(name, String(whole(valueOfText(tcl.find(name) ?? "0")) + whole(valueOfText(step)))),
  ),
  append: taking(1, Infinity, ([name, ...rest], tcl) => tcl.set(name, (tcl.find(name) ?? "") + rest.join(""))),
  lappend: taking(1, Infinity, ([name, ...rest], tcl) =>
    tcl.set(name, [tcl.find(name), listText(rest)].filter(Boolean).join(" ")),
  ),
  list: listText,
  llength: taking(1, 1, ([list], tcl) => String(tcl.list(list).length)),
  lindex: taking(1, Infinity, ([list, ...path], tcl) =>
    path.reduce((text, index) => tcl.list(text)[indexOf(index, tcl.list(text).length)] ?? "", list),
  ),
  lrange: taking(3, 3, ([list, first, last], tcl) => listText(rangeOf(tcl.list(list), first, last))),
  lsearch: taking(2, 2, ([list, pattern], tcl) =>
    String(tcl.list(list).findIndex((item) => matches(tcl.plain(pattern), tcl.plain(item)))),
  ),
  lassign: taking(1, Infinity, ([list, ...names], tcl) => {
    const items = tcl.list(list);
    for (const name of names) tcl.set(name, items.shift() ?? "");
    return listText(items);
  }),
  concat: (lists) =>
    lists
      .map((list) => list.trim())
      .filter(Boolean)
      .join(" "),
  join: taking(1, 2, ([list, separator = " "], tcl) => tcl.list(list).join(separator)),
  split: taking(1, 2, ([text, separators = " \t\n"]) => {
    if (text === "" || separators === "") return listText([...text]);
    return listText([...separators].reduce((parts, char) => parts.flatMap((part) => part.split(char)), [text]));
  }),
  format: taking(1, Infinity, ([template, ...values]) => format(template, values)),
  puts: () => "",
  array: ensemble({
    set: taking(2, 2, ([name, list], tcl) => {
      const items = tcl.list(list);
      if (items.length % 2 === 1) throw new RangeError("each name needs a value");
      for (let at = 0; at < items.length; at += 2) tcl.set(`${name}(${items[at]})`, items[at + 1]);
      return "";
    }),
    get: taking(1, 1, ([name], tcl) => listText(elementsOf(tcl, name).flat())),
    names: taking(1, 1, ([name], tcl) => listText(elementsOf(tcl, name).map(([key]) => key))),
    size: taking(1, 1, ([name], tcl) => String(elementsOf(tcl, name).length)),
  }),
  info: ensemble({
    exists: taking(1, 1, ([name], tcl) => bit(tcl.find(name) !== undefined || elementsOf(tcl, name).length > 0)),
    commands: taking(1, 1, ([name], tcl) => listText([...tcl.commands.keys()].filter((it) => matches(name, it)))),
    script: (_, tcl) => tcl.file,
  }),
  file: ensemble({ dirname: taking(1, 1, ([path]) => dirname(path)), join: (parts) => join(...parts) }),
  string: ensemble({
    equal: taking(2, 2, ([a, b]) => bit(a === b)),
    match: taking(2, 2, ([pattern, text]) => bit(matches(pattern, text))),
    length: taking(1, 1, ([text]) => String(text.length)),
    range: taking(3, 3, ([text, first, last]) => rangeOf(text, first, last)),
    tolower: taking(1, 1, ([text]) => text.toLowerCase()),
    toupper: taking(1, 1, ([text]) => text.toUpperCase()),
    trim: taking(1, 1, ([text]) => text.trim()),
  }),
};
