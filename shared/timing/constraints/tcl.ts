/** The part of Tcl that constraint files use: words, braces, quotes, nested commands, variables and comments. */
import { InputError } from "../../errors.js";

/** Runs one command. A word that is exactly one nested command arrives as that command's result; others are text. */
export type Interpreter<Value> = (words: (string | Value)[], line: number) => string | Value;

/** Far beyond any real file, and well within the stack. */
const MAX_NESTING = 64;

/** A bus index such as `[3]` or `[*]` is text, as it is in every timing tool. */
const BUS_INDEX = /\[[\d*?:]+\]/y;
const VARIABLE = /\$(?:\{([^}]*)\}|(\w+))/y;

class Script<Value> {
  private at: number = 0;
  private line: number = 1;
  private readonly variables: Map<string, string | Value> = new Map();

  constructor(
    private readonly text: string,
    private readonly file: string,
    private readonly interpret: Interpreter<Value>,
  ) {}

  run(): void {
    while (this.at < this.text.length) this.command(0);
  }

  private command(depth: number): string | Value {
    if (depth > MAX_NESTING) this.fail("commands are nested too deeply");
    const words: (string | Value)[] = [];
    let { line } = this;
    for (;;) {
      const char = this.text[this.at];
      if (char === undefined && depth > 0) this.fail("a [ is not closed", line);
      if (char === undefined || (depth > 0 ? char === "]" : char === "\n" || char === ";")) break;
      if (this.skip(/\\\r?\n|\s/y) || (words.length === 0 && this.skip(/#(?:\\\r?\n|[^\n])*/y))) continue;
      if (words.length === 0) line = this.line;
      words.push(char === "{" ? this.braced() : this.word(depth));
    }
    this.advance(1);
    if (words.length === 0) return "";
    if (words[0] !== "set") return this.interpret(words, line);
    if (words.length !== 3 || typeof words[1] !== "string") this.fail("set takes a name and a value", line);
    this.variables.set(words[1], words[2]);
    return words[2];
  }

  private braced(): string {
    const { at: start, line } = this;
    for (let open = 0; this.at < this.text.length; ) {
      const char = this.text[this.at];
      this.advance(char === "\\" ? 2 : 1);
      open += char === "{" ? 1 : char === "}" ? -1 : 0;
      if (open === 0) return this.text.slice(start + 1, this.at - 1).replace(/\\\r?\n/g, " ");
    }
    return this.fail("a { is not closed", line);
  }

  private word(depth: number): string | Value {
    const { line } = this;
    const isQuoted = this.skip(/"/y) !== undefined;
    const end = isQuoted ? /"/y : depth > 0 ? /(?=[\s\]]|\\\r?\n|$)/y : /(?=[\s;]|\\\r?\n|$)/y;
    const parts: (string | Value)[] = [];
    while (!this.skip(end)) {
      if (this.at >= this.text.length) this.fail('a " is not closed', line);
      parts.push(this.part(depth));
    }
    if (parts.length === 1) return parts[0];
    if (parts.some((part) => typeof part !== "string")) this.fail("a list of objects cannot be part of a word");
    return parts.join("");
  }

  private part(depth: number): string | Value {
    const index = this.skip(BUS_INDEX);
    if (index) return index[0];
    if (this.skip(/\[/y)) return this.command(depth + 1);
    const variable = this.skip(VARIABLE);
    if (!variable) return (this.skip(/\\?([\s\S])/y) as RegExpExecArray)[1];
    const name = variable[1] ?? variable[2];
    return this.variables.get(name) ?? this.fail(`the variable ${name} is not set`);
  }

  private skip(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text) ?? undefined;
    if (match) this.advance(match[0].length);
    return match;
  }

  private advance(length: number): void {
    for (const end = this.at + length; this.at < end; this.at++) if (this.text[this.at] === "\n") this.line++;
  }

  private fail(cause: string, line: number = this.line): never {
    throw new InputError(cause, { file: this.file, line });
  }
}

export function runTcl<Value>(text: string, file: string, interpret: Interpreter<Value>): void {
  new Script(text, file, interpret).run();
}

/** The value of `+ - * /` and parentheses over numbers, or NaN. As in Tcl, whole numbers divide to a whole number. */
export function arithmetic(expression: string): number {
  const tokens = expression.match(/(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|\S/gi) ?? [];
  let isWhole = true;
  const factor = (): number => {
    const token = tokens.shift() ?? "?";
    if (token === "-") return -factor();
    if (token === "(") return sum() + (tokens.shift() === ")" ? 0 : Number.NaN);
    isWhole &&= /^\d+$/.test(token);
    return Number(token);
  };
  const product = (): number => {
    const before = isWhole;
    isWhole = true;
    let value = factor();
    while (tokens[0] === "*" || tokens[0] === "/") {
      if (tokens.shift() === "*") value *= factor();
      else {
        value /= factor();
        if (isWhole) value = Math.floor(value);
      }
    }
    isWhole &&= before;
    return value;
  };
  const sum = (): number => {
    let value = product();
    while (tokens[0] === "+" || tokens[0] === "-") value += tokens.shift() === "+" ? product() : -product();
    return value;
  };
  const value = tokens.length <= MAX_NESTING ? sum() : Number.NaN;
  return tokens.length === 0 ? value : Number.NaN;
}
