import { InputError } from "../../errors.js";
import { grown } from "../../util/int-vector.js";
import { LIMITS, overLimit } from "../limits.js";
import type { InputFile } from "./input-file.js";
import { decodeName } from "./name-table.js";

const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const HASH = 35;
const BACKSLASH = 92;

/**
 * Splits a stream into statements of words without making strings, for BLIF, PLA and BENCH.
 * `#` starts a comment, and a backslash after the last word continues the statement on the next line.
 */
export class Statements {
  /** Word i of the current statement is `bytes` from `starts[i]` up to `ends[i]`. */
  bytes: Buffer = Buffer.alloc(0);
  starts: Int32Array = new Int32Array(64);
  ends: Int32Array = new Int32Array(64);
  count: number = 0;
  /** Where the current statement starts. */
  line: number = 1;
  private nextLine: number = 1;

  constructor(private readonly input: InputFile) {}

  /** Calls `visit` with each statement current in turn. */
  async visitAll(visit: () => void): Promise<void> {
    let waiting: Buffer[] = [];
    let size = 0;
    let unfinished = 0;
    for await (const chunk of this.input.chunks) {
      waiting.push(chunk);
      size += chunk.length;
      // An unfinished statement is scanned again only once it has doubled, which keeps the time linear.
      if (size < 2 * unfinished && size <= LIMITS.lineBytes) continue;
      waiting = [this.scan(Buffer.concat(waiting, size), false, visit)];
      size = unfinished = waiting[0].length;
      if (size > LIMITS.lineBytes) this.fail(`the line holds ${overLimit("bytes", LIMITS.lineBytes)}`);
    }
    this.scan(Buffer.concat([...waiting, Buffer.from("\n\n")]), true, visit);
  }

  word(index: number): string {
    return decodeName(this.bytes, this.starts[index], this.ends[index]);
  }

  /** The statement from one word on, with its spacing. */
  rest(index: number): string {
    if (index >= this.count) return "";
    const text = decodeName(this.bytes, this.starts[index], this.ends[this.count - 1]);
    return text.replace(/\\[ \t]*(#[^\r\n]*)?(\r\n?|\n)/g, " ");
  }

  /** From one word to the end of its line, any comment included. */
  restOfLine(index: number): string {
    let end = this.ends[index];
    while (this.bytes[end] !== LINE_FEED && this.bytes[end] !== RETURN) end++;
    return decodeName(this.bytes, this.starts[index], end);
  }

  fail(cause: string): never {
    throw new InputError(cause, { file: this.input.name, line: this.line });
  }

  /** Visits the whole statements in `bytes`, and returns what is left over. */
  private scan(bytes: Buffer, isLast: boolean, visit: () => void): Buffer {
    this.bytes = bytes;
    // Stopping at a line's end spares the inner loops a bounds test. A return may be half of a line's end.
    const limit = 1 + Math.max(bytes.lastIndexOf(LINE_FEED), bytes.length > 1 ? bytes.lastIndexOf(RETURN, -2) : -1);
    let line = this.nextLine;
    let done = 0;
    let count = 0;
    let wordsBefore = 0;
    this.line = line;
    for (let at = 0; at < limit; ) {
      let byte = bytes[at];
      if (byte === HASH) {
        while (byte !== LINE_FEED && byte !== RETURN) byte = bytes[++at];
      } else if (byte > SPACE) {
        if (count === this.starts.length) this.grow();
        this.starts[count] = at;
        while (byte > SPACE && byte !== HASH) byte = bytes[++at];
        this.ends[count++] = at;
      } else if (byte === LINE_FEED || byte === RETURN) {
        at += byte === RETURN && bytes[at + 1] === LINE_FEED ? 2 : 1;
        line++;
        if (count > wordsBefore && bytes[this.ends[count - 1] - 1] === BACKSLASH) {
          if (--this.ends[count - 1] === this.starts[count - 1]) count--;
          wordsBefore = count;
          if (at < limit || !isLast) continue;
        }
        this.count = count;
        if (count > 0) visit();
        count = wordsBefore = 0;
        done = at;
        this.line = this.nextLine = line;
      } else if (byte === 0) {
        this.fail("holds binary data, not text");
      } else at++;
    }
    return bytes.subarray(done);
  }

  private grow(): void {
    this.starts = grown(this.starts, 0);
    this.ends = grown(this.ends, 0);
  }
}
