import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError, messageOf, ParlutError } from "../../shared/errors.js";

function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => statSync(path, { throwIfNoEntry: false }));
  return a !== undefined && b !== undefined && a.ino === b.ino && a.dev === b.dev;
}

/** Where a run's files go. They appear whole and together, once all are written; until then an earlier run's stay. */
export class OutputFolder {
  /** Refuses at once a folder that cannot be written, rather than after a long compile. `inputs` are never replaced. */
  constructor(
    readonly path: string,
    private readonly inputs: string[],
  ) {
    let nearest = resolve(path);
    while (!existsSync(nearest)) nearest = dirname(nearest);
    if (!statSync(nearest).isDirectory())
      throw new InputError("is a file, and the results need a folder", { file: nearest });
    try {
      accessSync(nearest, constants.W_OK);
    } catch (cause) {
      throw new InputError("cannot be written to", { file: nearest }, { cause });
    }
  }

  /** Refuses to go on if one of these files would take the place of an input or of a folder. */
  reserve(names: string[]): void {
    for (const name of names) {
      const file = join(this.path, name);
      if (this.isInput(name))
        throw new InputError("is an input, and a result would replace it: choose another -o", { file });
      if (statSync(file, { throwIfNoEntry: false })?.isDirectory())
        throw new InputError("is a folder, in the way of a result", { file });
    }
  }

  /** The files are made in order, so a later one may tell how long the earlier ones took. */
  write(files: Map<string, Iterable<string | Uint8Array>>): void {
    this.reserve([...files.keys()]);
    mkdirSync(this.path, { recursive: true });
    const staging = mkdtempSync(join(this.path, ".parlut-"));
    try {
      for (const [name, chunks] of files) writeChunks(join(staging, name), chunks);
      const stale = this.earlierFiles().filter((name) => !files.has(name) && !this.isInput(name));
      for (const name of stale) rmSync(join(this.path, name), { force: true });
      for (const name of files.keys()) renameSync(join(staging, name), join(this.path, name));
    } catch (error) {
      const isSystemError = error instanceof Error && "syscall" in error;
      throw isSystemError
        ? new ParlutError(`${this.path}: cannot write the results: ${messageOf(error)}`, { cause: error })
        : error;
    } finally {
      rmSync(staging, { recursive: true, force: true });
    }
  }

  private isInput(name: string): boolean {
    return this.inputs.some((input) => isSameFile(input, join(this.path, name)));
  }

  /** What the last run here says that it wrote, which would mislead beside a new result. Nothing else is ever removed. */
  private earlierFiles(): string[] {
    try {
      const { files } = JSON.parse(readFileSync(join(this.path, "report.json"), "utf8"));
      return files.filter(
        (name: string) =>
          name === basename(name) && statSync(join(this.path, name), { throwIfNoEntry: false })?.isFile(),
      );
    } catch {
      return [];
    }
  }
}

function writeChunks(path: string, chunks: Iterable<string | Uint8Array>): void {
  const file = openSync(path, "w");
  try {
    for (const chunk of chunks) writeFileSync(file, chunk);
  } finally {
    closeSync(file);
  }
}
