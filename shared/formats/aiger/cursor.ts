import { InputError } from "../../errors.js";
import { quote } from "../messages.js";
import { decodeName } from "../text/name-table.js";

const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const ZERO = 48;

/** Reads AIGER's lines of numbers, and its packed numbers. */
export class Cursor {
  /** The line last read. Lines mean nothing after the binary part, and there it is undefined. */
  line: number | undefined = 0;
  /** The numbers of the line last read. */
  readonly numbers: number[] = [];
  private at: number = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly file: string,
  ) {}

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  text(): string {
    const start = this.at;
    return decodeName(this.bytes, start, this.passLine());
  }

  /** Reads a line of `least` to `most` numbers, and returns how many it has. */
  readNumbers(what: string, least: number, most: number = least): number {
    const { bytes, numbers } = this;
    if (this.remaining === 0) this.fail(`the file is cut short: ${what} is missing`);
    const start = this.at;
    const end = this.passLine();
    let count = 0;
    for (let at = start; at < end && count <= most; at++) {
      if (bytes[at] <= SPACE) continue;
      let value = 0;
      for (; at < end && bytes[at] >= ZERO && bytes[at] < ZERO + 10; at++) value = 10 * value + bytes[at] - ZERO;
      numbers[count++] = value;
      if (at < end && bytes[at] > SPACE) count = most + 1;
    }
    if (count < least || count > most) this.fail(`expected ${what}, and found ${quote(decodeName(bytes, start, end))}`);
    return count;
  }

  /** Seven bits a byte, lowest first; the top bit says that more follow. */
  packedNumber(): number {
    const { bytes } = this;
    let value = 0;
    for (let shift = 0; shift < 28; shift += 7) {
      if (this.at === bytes.length) this.fail("the file is cut short among its AND gates");
      const byte = bytes[this.at++];
      value |= (byte & 127) << shift;
      if (byte < 128) return value;
    }
    return this.fail("an AND gate's fanin is out of range");
  }

  fail(cause: string, line: number | undefined = this.line): never {
    throw new InputError(cause, { file: this.file, line });
  }

  /** Moves to the next line, and returns where this one's text ends. */
  private passLine(): number {
    const { bytes } = this;
    let end = this.at;
    while (end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== RETURN) end++;
    this.at = Math.min(bytes.length, end + (bytes[end] === RETURN && bytes[end + 1] === LINE_FEED ? 2 : 1));
    if (this.line !== undefined) this.line++;
    return end;
  }
}
