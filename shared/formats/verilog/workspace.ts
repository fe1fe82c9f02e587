import { statSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, isAbsolute, join, posix } from "node:path";
import { InputError } from "../../errors.js";
import { quote } from "../messages.js";
import { openInput, readWhole } from "../text/input-file.js";

/** Nests each source deep enough that a path such as `../../include/x.vh` stays inside the workspace. */
const PADDING = "_/".repeat(8);

/** A comment, an escaped identifier, or a string with the `include before it, if any. */
const TOKENS = /\/\/[^\n]*|\/\*.*?(?:\*\/|$)|\\\S+|(`include\s*)?"((?:[^"\\\n]|\\.){0,4096})"/gs;

export interface StagedFile {
  /** As messages spell it. */
  name: string;
  lines: number;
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
  ) {}

  /** Copies in a source and every file that a string in it names. Returns its path within the workspace. */
  async addSource(name: string, folder: string, content: Buffer): Promise<string> {
    const path = `source${this.files.size}/${PADDING}parlut-source`;
    await this.add(path, name, folder, content, []);
    return path;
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
    // Yosys would take a lone carriage return as nothing, and so lose all after a `//`.
    const bytes = Buffer.from(content.toString("latin1").replace(/\r\n?/g, "\n"), "latin1");
    const text = bytes.toString();
    this.files.set(path, { name, lines: text.split("\n").length });
    await this.write(path, bytes);
    const chain = /`ifn?def/.test(text) ? [] : [...unguarded, path];
    for (const [, directive, literal] of text.matchAll(TOKENS)) {
      const found = literal && this.find(literal, folder);
      if (!found) continue;
      const target = isAbsolute(literal) ? posix.join("/", literal).slice(1) : posix.join(dirname(path), literal);
      if (directive && chain.includes(target))
        throw new InputError(`${quote(literal)} includes itself`, { file: name });
      if (target.startsWith("../") || this.files.has(target)) continue;
      if (directive || /\.s?vh?$/i.test(literal)) {
        await this.add(target, found, dirname(found), await readWhole(await openInput(found)), directive ? chain : []);
        continue;
      }
      // Perhaps the contents of a memory. If so and it cannot be read, Yosys will say that it is missing.
      this.files.set(target, { name: found, lines: 0 });
      const data = await openInput(found).then(readWhole).catch(noFile);
      if (data) await this.write(target, data);
    }
  }

  private find(literal: string, folder: string): string | undefined {
    const paths = isAbsolute(literal) ? [literal] : [folder, ...this.includes, "."].map((base) => join(base, literal));
    return paths.find((path) => {
      try {
        return path !== "-" && statSync(path).isFile();
      } catch {
        return noFile();
      }
    });
  }
}

function noFile(): undefined {
  return undefined;
}
