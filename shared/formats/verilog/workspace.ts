import { statSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, isAbsolute, join, posix } from "node:path";
import { InputError } from "../../errors.js";
import { quote } from "../messages.js";
import { openInput, readWhole } from "../text/input-file.js";

/** Nests each source deep enough that a path such as `../../include/x.vh` stays inside the workspace. */
const PADDING = "_/".repeat(8);

/** A comment, an escaped identifier, or a string with the `include or $readmem before it, if any. */
const TOKENS = /\/\/[^\n]*|\/\*.*?(?:\*\/|$)|\\\S+|(`include\s*|\$readmem[hb]\s*\(\s*)?"((?:[^"\\\n]|\\.){0,4096})"/gs;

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
    // Latin-1 keeps every byte. Yosys would take a lone carriage return as nothing, and so lose all after a `//`.
    const text = content.toString("latin1").replace(/\r\n?/g, "\n");
    this.files.set(path, { name, lines: text.split("\n").length });
    const chain = /`ifn?def/.test(text) ? [] : [...unguarded, path];
    const targets = new Map<string, string>();
    for (const [token, use = "", bytes = ""] of text.matchAll(TOKENS)) {
      const literal = Buffer.from(bytes, "latin1").toString();
      const found = literal && this.find(literal, folder);
      if (!found) continue;
      const target = isAbsolute(literal) ? posix.join("/", literal).slice(1) : posix.join(dirname(path), literal);
      if (target.startsWith("../")) continue;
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
      // Perhaps the contents of a memory. If so and it cannot be read, Yosys will say that it is missing.
      this.files.set(target, { name: found, lines: 0 });
      const data = await openInput(found).then(readWhole).catch(noFile);
      if (data) await this.write(target, data);
    }
    await this.write(
      path,
      Buffer.from(
        text.replace(TOKENS, (token) => targets.get(token) ?? token),
        "latin1",
      ),
    );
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
