import { InputError } from "../../errors.js";
import { openInput, readWhole } from "../../formats/text/input-file.js";
import { type NamedObjects, plainPath } from "../../netlist/name-patterns.js";
import { type Constraints, noConstraints, type ObjectKind, type Query, type Relaxation } from "./constraints.js";
import { arithmetic, runTcl } from "./tcl.js";

type Word = string | Query[];

const PS_PER_NS = 1000;
/** Slacks are 32-bit floats, which hold whole picoseconds up to 16.7 µs. Slower clocks lose only those. */
const MAX_NS = 1e9;

const GETTERS: Map<string, ObjectKind> = new Map([
  ["get_clocks", "clock"],
  ["get_ports", "port"],
  ["get_cells", "net"],
  ["get_nets", "net"],
  ["get_pins", "net"],
  ["get_registers", "register"],
]);
const COLLECTIONS: Map<string, ObjectKind> = new Map([
  ["all_clocks", "clock"],
  ["all_inputs", "input"],
  ["all_outputs", "output"],
  ["all_registers", "register"],
]);

/** One command, split into the options that it knows and the words that remain. */
class Call {
  readonly rest: Word[] = [];
  private readonly options: Map<string, Word[]> = new Map();

  constructor(
    readonly name: string,
    private readonly words: Word[],
    readonly file: string,
    readonly line: number,
  ) {}

  /** `valued` options take a word each, `flags` none, and `count` other words are needed. */
  accept(valued: string[], flags: string[], count?: number): void {
    for (let at = 0; at < this.words.length; at++) {
      const word = this.words[at];
      if (typeof word !== "string" || !/^-[a-z]/i.test(word)) {
        this.rest.push(word);
        continue;
      }
      if (!valued.includes(word) && !flags.includes(word)) this.fail(`the option ${word} is not supported`);
      const value = flags.includes(word) ? "" : (this.words[++at] ?? this.fail(`${word} needs a value`));
      this.options.set(word, [...this.all(word), value]);
    }
    if (count !== undefined && this.rest.length !== count) {
      this.fail(`expected ${count} ${count === 1 ? "argument" : "arguments"} besides options, not ${this.rest.length}`);
    }
  }

  has(option: string): boolean {
    return this.options.has(option);
  }

  all(option: string): Word[] {
    return this.options.get(option) ?? [];
  }

  need(option: string): Word {
    return this.all(option).at(-1) ?? this.fail(`${option} is missing`);
  }

  text(word: Word): string {
    return typeof word === "string" ? word : this.fail("expected text, not a list of objects");
  }

  time(word: Word): number {
    const ns = /^[-+]?[\d.]/.test(this.text(word)) ? Number(this.text(word).replace(/ns$/, "")) : Number.NaN;
    return Math.abs(ns) <= MAX_NS ? Math.round(PS_PER_NS * ns) : this.fail(`"${word}" is not a time in nanoseconds`);
  }

  objects(words: Word[], kind: ObjectKind = "any"): Query[] {
    return words.flatMap((word) =>
      typeof word === "string" ? listOf(word).map((pattern) => ({ kind, pattern, line: this.line })) : word,
    );
  }

  fail(cause: string): never {
    throw new InputError(`${this.name}: ${cause}`, { file: this.file, line: this.line });
  }
}

function listOf(text: string): string[] {
  return (text.match(/\S+/g) ?? []).map((item) => item.replace(/^\{+|\}+$/g, "").replace(/\\(.)/g, "$1"));
}

/** Each returns false if the call concerns only hold times, and so was left out. */
type Command = (call: Call, constraints: Constraints) => boolean;

function createClock(call: Call, { clocks }: Constraints): boolean {
  call.accept(["-period", "-name", "-waveform"], []);
  const period = call.time(call.need("-period"));
  if (period <= 0) call.fail("the period must be positive");
  const edges = call.has("-waveform")
    ? listOf(call.text(call.need("-waveform"))).map((edge) => call.time(edge))
    : [0, Math.round(period / 2)];
  if (edges.length !== 2) call.fail("-waveform takes one rising and one falling edge");
  const sources = call.objects(call.rest);
  const name = call.has("-name") ? call.text(call.need("-name")) : "";
  if (name === "" && sources.length === 0) call.fail("a clock needs a source or a -name");
  clocks.push({ name, period, rise: edges[0], fall: edges[1], sources, line: call.line });
  return true;
}

function portDelay(direction: "input" | "output"): Command {
  return (call, { delays }) => {
    call.accept(["-clock"], ["-max", "-min", "-clock_fall"], 2);
    const delay = call.time(call.rest[0]);
    if (call.has("-min") && !call.has("-max")) return false;
    const clock = call.objects([call.need("-clock")], "clock");
    const ports = call.objects([call.rest[1]], "port");
    delays.push({ direction, clock, isFalling: call.has("-clock_fall"), delay, ports, line: call.line });
    return true;
  };
}

function exception(flags: string[], count: number, ruleOf: (call: Call) => Relaxation): Command {
  return (call, { exceptions }) => {
    call.accept(["-from", "-to"], flags, count);
    if (call.has("-hold") && !call.has("-setup")) return false;
    const [from, to] = ["-from", "-to"].map((end) => (call.has(end) ? call.objects(call.all(end)) : undefined));
    if (!from && !to) call.fail("-from or -to is missing");
    exceptions.push({ from, to, rule: ruleOf(call) });
    return true;
  };
}

function multicycle(call: Call): Relaxation {
  const cycles = Number(call.text(call.rest[0]));
  if (!Number.isInteger(cycles) || cycles < 1) call.fail(`"${call.rest[0]}" is not a number of cycles`);
  return { kind: "multicycle", cycles, ofLaunch: call.has("-start") };
}

function clockGroups(call: Call, constraints: Constraints): boolean {
  call.accept(["-group", "-name"], ["-asynchronous", "-exclusive", "-logically_exclusive", "-physically_exclusive"], 0);
  call.need("-group");
  constraints.clockGroups.push(call.all("-group").map((group) => call.objects([group], "clock")));
  return true;
}

function dontTouch(call: Call, { untouchable }: Constraints): boolean {
  call.accept([], []);
  if (call.rest.length === 0) call.fail("no object is named");
  const setting = call.rest.length > 1 && /^(true|false)$/.test(String(call.rest.at(-1))) ? call.rest.pop() : "true";
  if (setting === "false") call.fail("false is not supported: leave the object out of the list instead");
  untouchable.push(...call.objects(call.rest, "net"));
  return true;
}

const COMMANDS: Map<string, Command> = new Map([
  ["create_clock", createClock],
  ["set_input_delay", portDelay("input")],
  ["set_output_delay", portDelay("output")],
  ["set_false_path", exception(["-setup", "-hold"], 0, () => ({ kind: "false" }))],
  ["set_max_delay", exception(["-datapath_only"], 1, (call) => ({ kind: "max", delay: call.time(call.rest[0]) }))],
  ["set_multicycle_path", exception(["-setup", "-hold", "-start", "-end"], 1, multicycle)],
  ["set_clock_groups", clockGroups],
  ["set_dont_touch", dontTouch],
]);

/** The commands that give a value, or undefined for any other. */
function evaluate(call: Call, words: Word[]): Word | undefined {
  const { name, line } = call;
  if (name === "expr") {
    const expression = words.map((word) => call.text(word)).join(" ");
    const value = arithmetic(expression);
    return Number.isFinite(value) ? String(value) : call.fail(`cannot work out "${expression}"`);
  }
  if (name === "list") return call.objects(words);
  const all = COLLECTIONS.get(name);
  const kind = all ?? GETTERS.get(name);
  if (!kind) return undefined;
  call.accept([], all ? [] : ["-hierarchical", "-quiet"], all ? 0 : undefined);
  if (call.rest.length === 0) return [{ kind, line }];
  const queries = call.objects(call.rest, kind);
  // A register is known by the net that it drives, so its pins stand for it.
  if (name === "get_pins") for (const query of queries) query.pattern = query.pattern?.replace(/[/|](d|q|c|clk)$/i, "");
  return queries;
}

/** Throws an InputError that names any command or option that is not supported. */
export function parseSdc(text: string, file: string, warn: (message: string) => void): Constraints {
  const constraints = noConstraints(file);
  runTcl<Query[]>(text, file, ([head, ...words], line) => {
    const call = new Call(typeof head === "string" ? head : "a list of objects", words, file, line);
    const value = evaluate(call, words);
    if (value !== undefined) return value;
    const command = COMMANDS.get(call.name);
    if (!command) throw new InputError(`${call.name} is not a supported command`, { file, line });
    if (!command(call, constraints)) warn(`${file}:${line}: ${call.name} is left out: hold times are not analysed`);
    return "";
  });
  return constraints;
}

export async function readSdc(path: string, warn: (message: string) => void): Promise<Constraints> {
  const input = await openInput(path);
  return parseSdc((await readWhole(input)).toString(), input.name, warn);
}

/** What a file names, found with no netlist. It refuses a bad file before any long work. */
export async function surveySdc(path: string): Promise<NamedObjects> {
  const { clocks, exceptions, untouchable } = await readSdc(path, (): void => {});
  const patternsOf = (queries: Query[]): string[] =>
    queries.flatMap(({ kind, pattern = "*" }) => (kind === "clock" || pattern === "*" ? [] : [plainPath(pattern)]));
  return {
    registers: patternsOf(exceptions.flatMap(({ from = [], to = [] }) => [...from, ...to])),
    nets: patternsOf(clocks.flatMap(({ sources }) => sources)),
    untouchable: patternsOf(untouchable).flatMap((pattern) => [pattern, `${pattern}/*`]),
  };
}
