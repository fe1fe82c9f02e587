/**
 * Tcl's syntax. As in VPR, a comment may also follow a command, and no space is needed in `get_clocks{a}` or
 * `-from[get_clocks a]`.
 */
import { InputError } from "../../../errors.js";

export type Part = string | { variable: string; index?: Part[] } | { script: Command[] };

export interface Word {
  parts: Part[];
  line: number;
  /** After `{*}`. */
  expands?: boolean;
}

export type Command = Word[];

/** Far beyond any real file, and well within the stack. */
export const MAX_NESTING = 64;

const ESCAPE = /\\(?:\n[ \t]*|[\s\S]|$)/y;
const CONTROLS: Map<string, string> = new Map([
  ["n", "\n"],
  ["t", "\t"],
  ["\n", " "],
]);

export class Scanner {
  private at: number = 0;
  private depth: number = 0;

  constructor(
    private readonly text: string,
    private readonly file: string,
    private line: number,
  ) {}

  get isDone(): boolean {
    return this.at >= this.text.length;
  }

  script(isNested: boolean = false): Command[] {
    const { line } = this;
    const commands: Command[] = [[]];
    while (!(isNested ? this.skip(/\]/y) : this.isDone)) {
      if (this.isDone) this.fail("a [ is not closed", line);
      const words = commands[commands.length - 1];
      // Inside brackets a line that starts with an option can only be meant to continue the command.
      if (this.skip(/(?:\\[ \t]*\n|[^\S\n])+/y) || (isNested && this.skip(/\n\s*(?=[-{[])/y))) continue;
      if (this.skip(/[\n;]/y)) commands.push([]);
      else if (!((words.length === 0 || !isNested) && this.skip(/#(?:\\\n|[^\n])*/y)))
        words.push(this.word(isNested, words.length === 0));
    }
    return commands.filter((words) => words.length > 0);
  }

  /** A braced or quoted word, if one starts here. */
  delimited(): Part[] | undefined {
    if (this.text[this.at] === "{") return [this.braced()];
    return this.skip(/"/y) && this.partsUntil(/"/y, '"');
  }

  /** A variable or a nested script, if one starts here. */
  substitution(): Part | undefined {
    if (this.skip(/\[/y)) return { script: this.nested(() => this.script(true)) };
    const name = this.skip(/\$(?:\{([^}]*)\}|((?:\w|::)+))/y);
    if (!name) return undefined;
    const index = name[2] && this.skip(/\(/y) ? this.nested(() => this.partsUntil(/\)/y, "(")) : undefined;
    return { variable: name[1] ?? name[2], index };
  }

  /** The text as a list: its words, with only backslashes substituted. */
  items(): string[] {
    const items: string[] = [];
    for (this.skip(/\s+/y); !this.isDone; this.skip(/\s+/y)) {
      if (this.text[this.at] === "{") {
        items.push(this.braced());
        continue;
      }
      const [bare, quoted] = this.skip(/"((?:[^"\\]|\\[\s\S])*)"|(?:\\[\s\S]|\S)+/y) as RegExpExecArray;
      items.push((quoted ?? bare).replace(/\\([\s\S])/g, "$1"));
    }
    return items;
  }

  nested<Result>(read: () => Result): Result {
    if (++this.depth > MAX_NESTING) this.fail("commands are nested too deeply");
    const result = read();
    this.depth--;
    return result;
  }

  skip(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text) ?? undefined;
    if (match) this.advance(match[0].length);
    return match;
  }

  fail(cause: string, line: number = this.line): never {
    throw new InputError(cause, { file: this.file, line });
  }

  private word(isNested: boolean, isFirst: boolean): Word {
    const { line } = this;
    const joined = this.skip(isFirst ? /\w+(?=\{)/y : /-[a-z_]+(?=[{[])/y);
    if (joined) return { parts: [joined[0]], line };
    const expands = this.skip(/\{\*\}(?=[^\s\];])/y) !== undefined;
    const end = isNested ? /(?=[\s;\]]|\\[ \t]*\n|$)/y : /(?=[\s;]|\\[ \t]*\n|$)/y;
    return { parts: this.delimited() ?? this.partsUntil(end, "word"), line, expands };
  }

  private braced(): string {
    const { at: start, line } = this;
    for (let open = 0; !this.isDone; ) {
      const char = this.text[this.at];
      this.advance(char === "\\" ? 2 : 1);
      open += char === "{" ? 1 : char === "}" ? -1 : 0;
      if (open === 0) return this.text.slice(start + 1, this.at - 1);
    }
    return this.fail("a { is not closed", line);
  }

  private partsUntil(end: RegExp, opening: string): Part[] {
    const { line } = this;
    const parts: Part[] = [];
    while (!this.skip(end)) {
      if (this.isDone) this.fail(`a ${opening} is not closed`, line);
      const escaped = this.skip(ESCAPE)?.[0];
      if (escaped) parts.push(CONTROLS.get(escaped[1]) ?? escaped.slice(-1));
      else parts.push(this.substitution() ?? (this.skip(/\w+|[\s\S]/y) as RegExpExecArray)[0]);
    }
    return parts;
  }

  private advance(length: number): void {
    for (const end = this.at + length; this.at < end; this.at++) if (this.text[this.at] === "\n") this.line++;
  }
}

/** The text that reads back as these items. */
export function listText(items: string[]): string {
  const quoted = (item: string): string => {
    if (/^[^\s{}"\\;$#]+$/.test(item)) return item;
    return /[{}\\]/.test(item) ? item.replace(/[\s{}"\\;$#[\]]/g, "\\$&") : `{${item}}`;
  };
  return items.map(quoted).join(" ");
}
