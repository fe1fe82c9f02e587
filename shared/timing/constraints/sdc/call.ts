import type { ObjectKind, SdcObject } from "../find-objects.js";
import type { Interpreter } from "../tcl/interpreter.js";
import { type Session, untagged } from "./session.js";

export type SdcCommand = (call: Call, session: Session) => string | undefined;

const PICOSECONDS: Map<string, number> = new Map(
  Object.entries({ fs: 1e-3, ps: 1, ns: 1e3, us: 1e6, ms: 1e9, s: 1e12 }),
);
const HERTZ: Map<string, number> = new Map(Object.entries({ hz: 1, khz: 1e3, mhz: 1e6, ghz: 1e9 }));
/** Slacks are 32-bit floats, which hold whole picoseconds up to 16.7 µs. Slower clocks lose only those. */
const MAX_PS = 1e12;
const QUANTITY = /^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([a-z]*)\s*$/;
/** Every command takes these. */
const COMMON_FLAGS = ["-quiet", "-verbose"];

/** One command of SDC, split into the options that it knows and the words that remain. */
export class Call {
  readonly rest: string[] = [];
  readonly place: string;
  private readonly options: [string, string][] = [];

  constructor(
    readonly name: string,
    private readonly words: string[],
    private readonly tcl: Interpreter,
    private readonly session: Session,
  ) {
    this.place = `${tcl.file}:${tcl.line}`;
  }

  /** `valued` options take a word each, `flags` none, and `count` other words are needed. An option may be cut short. */
  accept(valued: string[], flags: string[], count?: number): void {
    const takesValue = [...valued, "-comment"];
    const known = [...takesValue, ...flags, ...COMMON_FLAGS];
    for (let at = 0; at < this.words.length; at++) {
      const word = this.words[at];
      if (!/^-[a-z]/i.test(word)) {
        this.rest.push(word);
        continue;
      }
      const [option, other] = known.includes(word) ? [word] : known.filter((it) => it.startsWith(word));
      if (!option) this.fail(`the option ${word} is not supported`);
      if (other) this.fail(`${word} could be ${option} or ${other}`);
      const value = takesValue.includes(option) ? (this.words[++at] ?? this.fail(`${word} needs a value`)) : "";
      this.options.push([option, value]);
    }
    if (count !== undefined && this.rest.length !== count) {
      this.fail(`expected ${count} ${count === 1 ? "argument" : "arguments"} besides options, not ${this.rest.length}`);
    }
  }

  has(...options: string[]): boolean {
    return this.options.some(([option]) => options.includes(option));
  }

  /** Whether it has the first of a pair of flags without the second. */
  hasOnly(flag: string, other: string): boolean {
    return this.has(flag) && !this.has(other);
  }

  all(...options: string[]): string[] {
    return this.options.flatMap(([option, value]) => (options.includes(option) ? [value] : []));
  }

  get(option: string): string | undefined {
    return this.all(option).at(-1);
  }

  need(option: string): string {
    return this.get(option) ?? this.fail(`${option} is missing`);
  }

  list(word: string): string[] {
    return this.tcl.list(word);
  }

  number(word: string): number {
    const [, value, unit] = QUANTITY.exec(word.toLowerCase()) ?? [];
    return unit === "" && Number.isFinite(Number(value)) ? Number(value) : this.fail(`"${word}" is not a number`);
  }

  /** In picoseconds. A period may be given as a frequency. */
  time(word: string, isPeriod: boolean = false): number {
    const [, value, unit] = QUANTITY.exec(word.toLowerCase()) ?? [];
    const hertz = isPeriod ? HERTZ.get(unit) : undefined;
    const scale = unit === "" ? this.session.unit : (PICOSECONDS.get(unit) ?? Number.NaN);
    const time = hertz ? 1e12 / hertz / Number(value) : Number(value) * scale;
    return Math.abs(time) <= MAX_PS ? time : this.fail(`"${word}" is not a time`);
  }

  /** The objects and the bare names in some lists, which may hold further lists. */
  items(words: string[]): (SdcObject | string)[] {
    const flatten = (word: string): (SdcObject | string)[] => {
      const object = this.session.objectOf(word);
      if (object) return [object];
      const items = this.list(word);
      return items.length === 1 && items[0] === word ? [untagged(word)] : items.flatMap(flatten);
    };
    return words.flatMap(flatten);
  }

  /** A bare name is looked for in each group of kinds in turn, until one has it. */
  objects(words: string[], ...groups: ObjectKind[][]): SdcObject[] {
    return this.items(words).flatMap((item) => {
      if (typeof item !== "string") return [item];
      const find = (kinds: ObjectKind[]): SdcObject[] => kinds.flatMap((kind) => this.session.find(kind, item));
      if (this.session.isSurvey) return find(groups.flat());
      for (const kinds of groups) {
        const found = find(kinds);
        if (found.length > 0) return found;
      }
      return this.miss(groups.flat().join(), item);
    });
  }

  /** The indices of the clocks that some words name. */
  clocks(words: string[]): number[] {
    const objects = this.objects(words, ["clock"]);
    if (this.session.isSurvey) return [];
    return objects.flatMap(({ kind, id, name }) => {
      if (kind === "clock") return [id];
      const isSource = (index: number): boolean => this.session.bound.clocks[index].sources.includes(id);
      const clocks = [...this.session.bound.clocks.keys()].filter(isSource);
      return clocks.length > 0 ? clocks : this.fail(`${name} is a ${kind}, not a clock`);
    });
  }

  /** A clock that is not there is an error, since it can only be a mistake; anything else may have been optimised away. */
  miss(kind: string, pattern: string): [] {
    if (this.has("-quiet")) return [];
    if (kind === "clock") this.tcl.fail(`no clock matches ${pattern}`);
    this.session.warn(`${this.place}: nothing matches ${pattern}`);
    return [];
  }

  warn(cause: string): void {
    this.session.warn(`${this.place}: ${this.name}: ${cause}`);
  }

  leaveOut(reason: string): undefined {
    this.session.warn(`${this.place}: ${this.name} is left out: ${reason}`);
  }

  fail(cause: string): never {
    return this.tcl.fail(`${this.name}: ${cause}`);
  }
}

export const NO_HOLD_ANALYSIS = "hold times are not analysed";
export const NO_OBJECT = "it names no object";
