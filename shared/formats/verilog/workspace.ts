import { readdirSync, statSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, extname, isAbsolute, join, posix } from "node:path";
import { InputError } from "../../errors.js";
import { quote } from "../messages.js";
import { openInput, readWhole } from "../text/input-file.js";
import type { Spot } from "./outline.js";

/** Nests each source deep enough that a path such as `../../include/x.vh` stays inside the workspace. */
const PADDING = "_/".repeat(8);

/** A comment, an escaped identifier, or a string with the `include or $readmem before it, if any. */
const TOKENS = /\/\/[^\n]*|\/\*.*?(?:\*\/|$)|\\\S+|(`include\s*|\$readmem[hb]\s*\(\s*)?"((?:[^"\\\n]|\\.){0,4096})"/gs;

/** Bounds what is copied in on a guess that Yosys will want it. */
const MOST_GUESSED_BYTES = 2 ** 24;

export interface StagedFile {
  /** As messages spell it. */
  name: string;
  lines: number;
  /** Where the files that a source names are looked for first. */
  folder?: string;
}

/**
 * The folder that Yosys runs in. Sources are copied in as plain UTF-8 under names of ours, so that no name of the user's
 * reaches a script, and the WebAssembly Yosys, which sees no disk, gets the same files as a native one.
 */
export class Workspace {
  /** By path within the workspace. */
  readonly files: Map<string, StagedFile> = new Map();

  constructor(
    readonly root: string,
    private readonly includes: string[],
    /** The file to blame for a fault that has no place of its own. */
    readonly design: string,
  ) {}

  /** Copies in a source and every file that a string in it names. Returns its path within the workspace. */
  async addSource(name: string, folder: string, content: Buffer): Promise<string> {
    const path = `source${this.files.size}/${PADDING}parlut-source`;
    await this.add(path, name, folder, content, []);
    return path;
  }

  /** Copies in a file that the source at `reader` names. Returns its path within the workspace, if it is found. */
  async addData(literal: string, reader: string = ""): Promise<string | undefined> {
    const found = this.findAnywhere(literal, reader);
    const path = `data${this.files.size}`;
    if (found) await this.copy(found, path);
    return found && path;
  }

  /** Puts a file where Yosys has missed it, and says whether that is news. Its like come too, since each miss costs a run. */
  async addMissedData(literal: string, reader: string): Promise<boolean> {
    const [found, target] = [this.findAnywhere(literal, reader), targetOf(literal, reader)];
    if (!found || !target || this.files.has(target)) return false;
    await this.copy(found, target);
    let bytes = 0;
    for (const name of namesIn(dirname(found)).filter((other) => extname(other) === extname(found))) {
      const like = this.findAnywhere(posix.join(posix.dirname(literal), name), reader);
      const path = posix.join(posix.dirname(target), name);
      if (!like || this.files.has(path)) continue;
      bytes += statSync(like).size;
      if (bytes <= MOST_GUESSED_BYTES) await this.copy(like, path);
    }
    return true;
  }

  /** The same for an included file. It goes beside the first source, which every `include searches. */
  async addMissedHeader(literal: string): Promise<boolean> {
    const [first] = this.files.keys();
    const [found, target] = [this.findAnywhere(literal, ""), targetOf(literal, first)];
    if (!found || !target || this.files.has(target)) return false;
    await this.add(target, found, dirname(found), await readWhole(await openInput(found)), []);
    return true;
  }

  placeOf(spot?: Spot): { file: string; line?: number } {
    const staged = spot && this.files.get(posix.normalize(spot.path));
    return staged ? { file: staged.name, line: spot.line || undefined } : { file: this.design };
  }

  fault(cause: string, spot?: Spot): InputError {
    return new InputError(cause, this.placeOf(spot));
  }

  read(path: string): Promise<Buffer> {
    return readFile(join(this.root, path));
  }

  async write(path: string, content: string | Buffer): Promise<void> {
    await mkdir(dirname(join(this.root, path)), { recursive: true });
    await writeFile(join(this.root, path), content);
  }

  /** Gives the files in one of Yosys's messages their own names back. */
  restoreNames(message: string): string {
    return message.replace(/source\d+\/[^\s:'`$]+/g, (path) => this.files.get(posix.normalize(path))?.name ?? path);
  }

  /** `unguarded` lists the files that include this one unconditionally. */
  private async add(path: string, name: string, folder: string, content: Buffer, unguarded: string[]): Promise<void> {
    // Latin-1 keeps every byte. Yosys would take a lone carriage return as nothing, and so lose all after a `//`.
    const text = content.toString("latin1").replace(/\r\n?/g, "\n");
    this.files.set(path, { name, lines: text.split("\n").length, folder });
    const chain = /`ifn?def/.test(text) ? [] : [...unguarded, path];
    const targets = new Map<string, string>();
    for (const [token, use = "", bytes = ""] of text.matchAll(TOKENS)) {
      const literal = Buffer.from(bytes, "latin1").toString();
      const found = literal && this.find(literal, [folder]);
      if (!found) continue;
      const target = targetOf(literal, path);
      if (!target) continue;
      // The WebAssembly Yosys cannot follow `..`, so a name that is surely a file's is replaced by the copy's.
      if (use) targets.set(token, `${use}"${Buffer.from(target).toString("latin1")}"`);
      const isIncluded = use.startsWith("`");
      if (isIncluded && chain.includes(target))
        throw new InputError(`${quote(literal)} includes itself`, { file: name });
      if (this.files.has(target)) continue;
      if (isIncluded || /\.s?vh?$/i.test(literal)) {
        await this.add(target, found, dirname(found), await readWhole(await openInput(found)), isIncluded ? chain : []);
        continue;
      }
      // Perhaps the contents of a memory.
      await this.copy(found, target);
    }
    await this.write(
      path,
      Buffer.from(
        text.replace(TOKENS, (token) => targets.get(token) ?? token),
        "latin1",
      ),
    );
  }

  /** If the file cannot be read, Yosys will say that it is missing. */
  private async copy(found: string, target: string): Promise<void> {
    this.files.set(target, { name: found, lines: 0 });
    const data = await openInput(found).then(readWhole).catch(noFile);
    if (data) await this.write(target, data);
  }

  /** A name that came through a parameter or a macro may have been written in any source. */
  private findAnywhere(literal: string, reader: string): string | undefined {
    const sources = [this.files.get(posix.normalize(reader)), ...[...this.files.values()].slice(1)];
    return this.find(literal, [...new Set(sources.flatMap((source) => source?.folder ?? []))]);
  }

  private find(literal: string, folders: string[]): string | undefined {
    const paths = isAbsolute(literal)
      ? [literal]
      : [...folders, ...this.includes, "."].map((base) => join(base, literal));
    return paths.find((path) => {
      try {
        return path !== "-" && statSync(path).isFile();
      } catch {
        return noFile();
      }
    });
  }
}

/** Where Yosys looks for a file that the source at `path` names, if that is inside the workspace. */
function targetOf(literal: string, path: string): string | undefined {
  const target = isAbsolute(literal) ? posix.join("/", literal).slice(1) : posix.join(dirname(path), literal);
  return target.startsWith("../") ? undefined : target;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function noFile(): undefined {
  return undefined;
}
