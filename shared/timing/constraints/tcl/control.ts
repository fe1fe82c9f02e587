/** Tcl's commands that run scripts. */
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { InputError } from "../../../errors.js";
import { type Interpreter, Jump, type Procedure, RunawayError, taking } from "./interpreter.js";
import { isTrue, textOf } from "./numbers.js";
import { listText } from "./syntax.js";

/** Runs a loop's body, and says whether the loop goes on. */
function turn(tcl: Interpreter, body: string, line: number): boolean {
  try {
    tcl.run(body, line);
    return true;
  } catch (error) {
    if (error instanceof Jump && error.kind !== "return") return error.kind === "continue";
    throw error;
  }
}

const branch: Procedure = (args, tcl, lines) => {
  const runAt = (at: number): string => tcl.run(args[at] ?? tcl.fail("if: a script is missing"), lines[at]);
  for (let at = 0; ; ) {
    const body = args[at + 1] === "then" ? at + 2 : at + 1;
    if (isTrue(tcl.expr(args[at] ?? ""))) return runAt(body);
    if (body + 1 === args.length) return "";
    if (args[body + 1] !== "elseif") return runAt(args[body + 1] === "else" ? body + 2 : body + 1);
    at = body + 2;
  }
};

const foreach: Procedure = taking(3, Infinity, (args, tcl, lines) => {
  const last = args.length - 1;
  if (last % 2 === 1) throw new RangeError("each list needs its variables");
  const lists = args.slice(0, last).map((text) => tcl.list(text));
  const pairs = lists.flatMap((names, at) => (at % 2 === 0 ? [{ names, values: lists[at + 1] }] : []));
  if (pairs.some(({ names }) => names.length === 0)) throw new RangeError("a variable is missing");
  for (let round = 0; pairs.some(({ names, values }) => round * names.length < values.length); round++) {
    for (const { names, values } of pairs)
      for (const [at, name] of names.entries()) tcl.set(name, values[round * names.length + at] ?? "");
    if (!turn(tcl, args[last], lines[last])) break;
  }
  return "";
});

const define: Procedure = taking(3, 3, ([name, signature, body], tcl, lines) => {
  const { file } = tcl;
  const parameters = tcl.list(signature).map((parameter) => tcl.list(parameter));
  const isOpen = parameters.at(-1)?.[0] === "args" && parameters.pop() !== undefined;
  const least = parameters.findLastIndex((parameter) => parameter.length < 2) + 1;
  const call: Procedure = (args) => {
    const variables = new Map(parameters.map(([key, preset], at) => [key, args[at] ?? preset]));
    if (isOpen) variables.set("args", listText(args.slice(parameters.length)));
    tcl.frames.push({ variables, globals: new Set() });
    try {
      return tcl.run(body, lines[2], file);
    } catch (error) {
      if (error instanceof Jump && error.kind === "return") return error.value;
      throw error;
    } finally {
      tcl.frames.pop();
    }
  };
  tcl.commands.set(name, taking(least, isOpen ? Infinity : parameters.length, call));
  return "";
});

/** A relative path is tried beside the running file, and then in the working folder. */
export const source: Procedure = taking(1, Infinity, (args, tcl) => {
  const given = args[args.length - 1];
  const paths = isAbsolute(given) ? [given] : [join(dirname(tcl.file), given), given];
  const path = paths.find((it) => existsSync(it) && statSync(it).isFile());
  if (path === undefined) throw new RangeError(`there is no file ${given}`);
  return tcl.runFile(readFileSync(path, "utf8"), path);
});

function jump(kind: Jump["kind"]): Procedure {
  return taking(0, kind === "return" ? 1 : 0, ([value]) => {
    throw new Jump(kind, value);
  });
}

/** `onCaught` hears of each error that a `catch` hides. */
export function controlCommands(onCaught: (error: InputError) => void): Record<string, Procedure> {
  const attempt: Procedure = ([script, variable], tcl, lines) => {
    let [status, result] = ["0", ""];
    try {
      result = tcl.run(script, lines[0]);
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof RunawayError) throw error;
      onCaught(error);
      [status, result] = ["1", error.message];
    }
    if (variable !== undefined) tcl.set(variable, result);
    return status;
  };
  return {
    if: branch,
    foreach,
    foreach_in_collection: foreach,
    for: taking(4, 4, ([start, test, next, body], tcl, lines) => {
      tcl.run(start, lines[0]);
      while (isTrue(tcl.expr(test)) && turn(tcl, body, lines[3])) tcl.run(next, lines[2]);
      return "";
    }),
    while: taking(2, 2, ([test, body], tcl, lines) => {
      while (isTrue(tcl.expr(test)) && turn(tcl, body, lines[1]));
      return "";
    }),
    proc: define,
    break: jump("break"),
    continue: jump("continue"),
    return: jump("return"),
    catch: taking(1, 2, attempt),
    error: taking(1, 3, ([message], tcl) => tcl.fail(message)),
    eval: (args, tcl) => tcl.run(args.join(" "), tcl.line),
    expr: (args, tcl) => textOf(tcl.expr(args.join(" "))),
    source,
  };
}
