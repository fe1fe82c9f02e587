/** Runs Tcl. Every value is text, and every command is in `commands`: there is none that writes a file or starts a program. */
import { InputError } from "../../../errors.js";
import { evaluate } from "./expr.js";
import type { Value } from "./numbers.js";
import { type Command, MAX_NESTING, type Part, Scanner } from "./syntax.js";

/** `lines` has the line of each argument. A RangeError is reported as the command's fault, with its place. */
export type Procedure = (args: string[], tcl: Interpreter, lines: number[]) => string | undefined;

/** What `break`, `continue` and `return` throw. */
export class Jump {
  constructor(
    readonly kind: "break" | "continue" | "return",
    readonly value: string = "",
  ) {}
}

/** A limit that was passed. No `catch` in the script hides it. */
export class RunawayError extends InputError {}

export interface Frame {
  /** An array's elements are here as `name(index)`. */
  variables: Map<string, string>;
  globals: Set<string>;
}

/** A few seconds' work, and far more than any file of constraints needs. */
const MAX_STEPS = 500_000;
const MAX_TEXT = 2 ** 27;
/** A bus index such as `[3]`, `[$i]` or `[*]` is text, as it is in every timing tool. */
const BUS_INDEX = /^[\d*?:]+$/;

export class Interpreter {
  readonly frames: Frame[] = [{ variables: new Map(), globals: new Set() }];
  /** Where the running command is. */
  file: string = "";
  line: number = 1;
  private steps: number = 0;
  private depth: number = 0;

  /** `plain` gives a value as messages show it, and as it is compared and taken apart. */
  constructor(
    readonly commands: Map<string, Procedure>,
    readonly plain: (value: string) => string = String,
  ) {}

  runFile(text: string, file: string): string {
    try {
      return this.run(text.replace(/\r\n?/g, "\n"), 1, file);
    } catch (error) {
      if (!(error instanceof Jump)) throw error;
      return error.kind === "return" ? error.value : this.fail(`${error.kind} is not inside a loop`);
    }
  }

  run(text: string, line: number, file: string = this.file): string {
    const outer = this.file;
    this.file = file;
    try {
      return this.script(new Scanner(text, file, line).script(), false);
    } finally {
      this.file = outer || file;
    }
  }

  expr(text: string): Value {
    try {
      return evaluate(new Scanner(text, this.file, this.line), this);
    } catch (error) {
      if (error instanceof RangeError) this.fail(`expr: cannot work out "${text}": ${error.message}`);
      throw error;
    }
  }

  list(text: string): string[] {
    return new Scanner(text, this.file, this.line).items();
  }

  join(parts: Part[]): string {
    const textOf = (part: Part): string => {
      if (typeof part === "string") return part;
      if ("script" in part) return this.script(part.script, true);
      return this.get(part.index ? `${part.variable}(${this.join(part.index)})` : part.variable);
    };
    return parts.map(textOf).join("");
  }

  /** The variables that hold a name, and its key among them. */
  scopeOf(name: string): [Map<string, string>, string] {
    const frame = this.frames[this.frames.length - 1];
    const isGlobal = name.startsWith("::") || frame.globals.has(name.replace(/\(.*/s, ""));
    return [(isGlobal ? this.frames[0] : frame).variables, name.replace(/^::/, "")];
  }

  find(name: string): string | undefined {
    const [variables, key] = this.scopeOf(name);
    return variables.get(key);
  }

  get(name: string): string {
    return this.find(name) ?? this.fail(`the variable ${name} is not set`);
  }

  set(name: string, value: string): string {
    if (value.length > MAX_TEXT) this.stop(`the variable ${name} grows too long`);
    const [variables, key] = this.scopeOf(name);
    variables.set(key, value);
    return value;
  }

  fail(cause: string): never {
    throw new InputError(this.plain(cause), { file: this.file, line: this.line });
  }

  private stop(cause: string): never {
    throw new RunawayError(cause, { file: this.file, line: this.line });
  }

  private script(commands: Command[], isNested: boolean): string {
    const { line } = this;
    if (++this.steps > MAX_STEPS) this.stop("the script does not end");
    if (this.depth >= 2 * MAX_NESTING) this.stop("commands are nested too deeply");
    this.depth++;
    try {
      let result = "";
      for (const command of commands) result = this.invoke(command, isNested);
      this.line = line;
      return result;
    } finally {
      this.depth--;
    }
  }

  private invoke(command: Command, isNested: boolean): string {
    this.line = command[0].line;
    const [words, lines]: [string[], number[]] = [[], []];
    for (const { parts, line, expands } of command) {
      for (const word of expands ? this.list(this.join(parts)) : [this.join(parts)]) {
        words.push(word);
        lines.push(line);
      }
    }
    const [name = "", ...args] = words;
    if (isNested && args.length === 0 && BUS_INDEX.test(name)) return `[${name}]`;
    const procedure = this.commands.get(name.replace(/^::/, "")) ?? this.fail(`${name} is not a supported command`);
    try {
      return procedure(args, this, lines.slice(1)) ?? "";
    } catch (error) {
      if (error instanceof RangeError) this.fail(`${name}: ${error.message}`);
      throw error;
    }
  }
}

/** A procedure that checks how many arguments it gets. */
export function taking(least: number, most: number, procedure: Procedure): Procedure {
  return (args, tcl, lines) => {
    if (args.length >= least && args.length <= most) return procedure(args, tcl, lines);
    throw new RangeError(`there are too ${args.length < least ? "few" : "many"} arguments`);
  };
}
