/** Yosys's own text format, read just far enough to check a design and to amend it between two runs. */
import type { Spot } from "./outline.js";

/** A module, wire, memory, cell or connection. Its lines are kept as they are, so that writing loses nothing. */
export class Item {
  readonly body: string[] = [];
  readonly items: Item[] = [];
  readonly words: string[];

  constructor(
    head: string,
    /** By name, without its backslash. Values are as RTLIL spells them. */
    readonly attributes: Map<string, string>,
  ) {
    this.words = head.trim().split(" ");
  }

  get kind(): string {
    return this.words[0];
  }

  get name(): string {
    return this.words[this.words.length - 1];
  }

  /** Of a cell. */
  get type(): string {
    return this.words[1];
  }

  /** As the source spells it. */
  get sourceName(): string {
    const name = this.attributes.get("hdlname");
    return fromBytes((name ? textOf(name) : this.name).replace(/^\\/, ""));
  }

  get spot(): Spot | undefined {
    const parts = /^(.*?):(\d+)\.(\d+)/.exec(textOf(this.attributes.get("src") ?? ""));
    return parts ? { path: parts[1], line: Number(parts[2]), column: Number(parts[3]) } : undefined;
  }

  get isBox(): boolean {
    return this.attributes.has("blackbox") || this.attributes.has("whitebox");
  }

  /** Of a wire or a memory. */
  get bits(): number {
    const option = (key: string): number =>
      this.words.includes(key) ? Number(this.words[this.words.indexOf(key) + 1]) : 1;
    return option("width") * option("size");
  }

  /** The value of a cell's parameter, or the signal on its port. */
  field(name: string): string | undefined {
    const line = this.body[this.lineOf(name)];
    return line?.slice(line.indexOf("\\") + name.length + 2);
  }

  setParameter(name: string, value: string): void {
    this.body[this.lineOf(name)] = `    parameter \\${name} ${value}`;
  }

  connect(port: string, signal: string): void {
    this.body[this.lineOf(port)] = `    connect \\${port} ${signal}`;
  }

  private lineOf(name: string): number {
    return this.body.findIndex((line) => line.startsWith(`${name} `, line.indexOf("\\") + 1));
  }
}

/** The file is held as Latin-1, which keeps every byte. */
export function fromBytes(text: string): string {
  return Buffer.from(text, "latin1").toString();
}

/** A string without its quotes and escapes. Any other value is given back as it is. */
export function textOf(value: string): string {
  if (value[0] !== '"') return value;
  const unescaped = (_: string, code: string): string =>
    code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : ({ n: "\n", t: "\t" }[code] ?? code);
  return value.slice(1, -1).replace(/\\([0-7]{3}|.)/g, unescaped);
}

export class Rtlil {
  /** By name. */
  readonly modules: Map<string, Item> = new Map();
  private readonly preamble: string[] = [];

  /** Relies on the indentation that `write_rtlil` gives. */
  constructor(bytes: Buffer) {
    let attributes = new Map<string, string>();
    let module: Item | undefined;
    const newItem = (head: string): Item => {
      const item = new Item(head, attributes);
      attributes = new Map();
      return item;
    };
    for (const line of bytes.toString("latin1").split("\n")) {
      if (line.startsWith("   ") || line === "  end") {
        module?.items[module.items.length - 1].body.push(line);
        continue;
      }
      const attribute = /^ *attribute \\([^ ]+) (.*)$/s.exec(line);
      if (attribute) attributes.set(attribute[1], attribute[2]);
      else if (line.startsWith("module ")) {
        module = newItem(line);
        this.modules.set(module.name, module);
      } else if (!module) this.preamble.push(line);
      else if (line !== "") module.items.push(newItem(line));
    }
  }

  /** The modules that are not black boxes. */
  get bodies(): Item[] {
    return [...this.modules.values()].filter((module) => !module.isBox);
  }

  /** The module that a cell is an instance of, unless that is a black box or one of Yosys's own. */
  bodyOf(item: Item): Item | undefined {
    const module = item.kind === "cell" ? this.modules.get(item.type) : undefined;
    return module?.isBox ? undefined : module;
  }

  toBytes(): Buffer {
    const lines = [...this.preamble];
    const write = (item: Item): void => {
      for (const [name, value] of item.attributes) lines.push(`attribute \\${name} ${value}`);
      lines.push(item.words.join(" "));
      for (const line of item.body) lines.push(line);
      item.items.forEach(write);
    };
    this.modules.forEach(write);
    return Buffer.from(`${lines.join("\n")}\n`, "latin1");
  }
}
