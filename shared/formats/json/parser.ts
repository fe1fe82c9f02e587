import { InputError } from "../../errors.js";
import { quote } from "../messages.js";
import { decodeName } from "../text/name-table.js";

/** A place in the text to come back to. */
export interface Mark {
  at: number;
  line: number;
}

const code = (character: string): number => character.charCodeAt(0);
const [LINE_FEED, SPACE, QUOTE, BACKSLASH, SLASH, COMMA, COLON] = [...'\n "\\/,:'].map(code);
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = [..."{}[]"].map(code);
const ESCAPES: Map<string, string> = new Map(Object.entries({ b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" }));

/**
 * Pulls values from JSON text one at a time. `JSON.parse` will not do: it puts keys such as "7" first, which would
 * reorder ports, it knows no lines, and it refuses the comments and the escapes that Yosys writes.
 */
export class JsonParser {
  line: number = 1;
  private at: number = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly file: string,
  ) {}

  /** Passes over a value, checking only that its brackets close, and returns where it was. */
  skip(): Mark {
    this.peek();
    const mark = { at: this.at, line: this.line };
    let depth = 0;
    do {
      const byte = this.peek();
      if (byte === undefined) this.unexpected("a value");
      else if (byte === QUOTE) this.passString();
      else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) depth += this.advance(1);
      else if (depth === 0 && this.bareWord() === "") this.unexpected("a value");
      else if (depth === 0) break;
      else depth -= this.advance(byte === CLOSE_OBJECT || byte === CLOSE_ARRAY ? 1 : 0);
    } while (depth > 0);
    return mark;
  }

  seek(mark: Mark): void {
    this.at = mark.at;
    this.line = mark.line;
  }

  /** `member` must read or skip the value of each key. */
  object(member: (key: string) => void): void {
    this.list(OPEN_OBJECT, CLOSE_OBJECT, () => {
      const key = this.string();
      this.expect(COLON);
      member(key);
    });
  }

  /** An object whose values are all strings or numbers. */
  scalars(): Map<string, string | number> {
    const values = new Map<string, string | number>();
    this.object((key) => values.set(key, this.scalar()));
    return values;
  }

  array<T>(item: () => T): T[] {
    const items: T[] = [];
    this.list(OPEN_ARRAY, CLOSE_ARRAY, () => items.push(item()));
    return items;
  }

  /** A string or a number. */
  scalar(): string | number {
    if (this.peek() === QUOTE) return this.string();
    const start = this.at;
    const text = this.bareWord();
    if (text !== "" && Number.isFinite(Number(text))) return Number(text);
    this.at = start;
    return this.unexpected("a string or a number");
  }

  private bareWord(): string {
    const { bytes, at: start } = this;
    let end = start;
    while (bytes[end] > SPACE && bytes[end] !== COMMA && bytes[end] !== CLOSE_ARRAY && bytes[end] !== CLOSE_OBJECT)
      end++;
    this.at = end;
    return bytes.toString("latin1", start, end);
  }

  integer(): number {
    const value = this.scalar();
    return Number.isSafeInteger(value) ? (value as number) : this.fail(`${quote(String(value))} is not a whole number`);
  }

  string(): string {
    if (this.peek() !== QUOTE) this.unexpected("a string");
    const start = this.at + 1;
    const hasEscapes = this.passString();
    if (!hasEscapes) return decodeName(this.bytes, start, this.at - 1);
    // Yosys writes each byte beyond ASCII as \uFFFFFFxx, so the string is put together as bytes.
    const raw = this.bytes.toString("latin1", start, this.at - 1);
    const plain = raw.replace(
      /\\uFFFFFF([\dA-F]{2})|((?:\\u(?!FFFFFF)[\dA-F]{4})+)|\\(.)/gis,
      (_, byte, units, other) => {
        if (byte) return String.fromCharCode(Number.parseInt(byte, 16));
        if (units) return Buffer.from(JSON.parse(`"${units.toLowerCase()}"`)).toString("latin1");
        return ESCAPES.get(other) ?? other;
      },
    );
    return decodeName(Buffer.from(plain, "latin1"), 0, plain.length);
  }

  expectEnd(): void {
    if (this.peek() !== undefined) this.unexpected("the end of the file");
  }

  fail(cause: string): never {
    throw new InputError(cause, { file: this.file, line: this.line });
  }

  private advance(result: number): number {
    this.at++;
    return result;
  }

  private list(open: number, close: number, item: () => void): void {
    this.expect(open);
    while (this.peek() !== close) {
      item();
      if (this.peek() !== close) this.expect(COMMA);
    }
    this.at++;
  }

  /** Returns whether the string has any escape. */
  private passString(): boolean {
    const { bytes } = this;
    let hasEscapes = false;
    let at = this.at + 1;
    for (; bytes[at] !== QUOTE; at++) {
      if (at >= bytes.length || bytes[at] === LINE_FEED) this.fail("a string is not closed");
      if (bytes[at] !== BACKSLASH) continue;
      hasEscapes = true;
      at++;
    }
    this.at = at + 1;
    return hasEscapes;
  }

  /** The next byte that is not in a blank or a comment. */
  private peek(): number | undefined {
    const { bytes } = this;
    for (let commentEnd = 0; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === LINE_FEED) this.line++;
      if (byte <= SPACE || this.at < commentEnd) continue;
      if (byte !== SLASH || bytes[this.at + 1] !== code("*")) return byte;
      commentEnd = bytes.indexOf("*/", this.at + 2) + 2;
      if (commentEnd < 2) this.fail("a comment is not closed");
    }
    return undefined;
  }

  private expect(byte: number): void {
    if (this.peek() !== byte) this.unexpected(String.fromCharCode(byte));
    this.at++;
  }

  private unexpected(wanted: string): never {
    if (this.at >= this.bytes.length) this.fail(`the file is cut short: expected ${wanted}`);
    const [found] = this.bytes.toString("utf8", this.at, this.at + 20).split(/[\r\n]/);
    return this.fail(`expected ${wanted}, and found ${quote(found)}`);
  }
}
