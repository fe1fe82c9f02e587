import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import type { Store } from "./result-cache.js";

/** A full cache is trimmed to this share of its limit, so that it is not scanned after every compile. */
const TRIMMED_SHARE = 0.8;

/** The names that this store gives its files. It deletes no others. */
const OWN_FILE: RegExp = /^[0-9a-f]{64}(\.[0-9a-f-]{36})?$/;

export function defaultCacheFolder(): string {
  const base = process.env.XDG_CACHE_HOME;
  return join(base && isAbsolute(base) ? base : join(homedir(), ".cache"), "parlut");
}

/**
 * A file for each entry, the least recently used going first. Compiles may share the folder: entries appear by
 * renaming, and each write appends its size to a ledger, which spares a compile the scan of the whole folder.
 * The calls are synchronous, since they are short, and thousands at once would run out of file handles.
 */
export class FolderStore implements Store {
  private readonly folder: string;
  private readonly ledger: string;
  /** Bytes in use, as of the last look at the ledger. Unknown until the first write. */
  private used?: number;

  constructor(
    readonly name: string,
    private readonly limitBytes: number,
  ) {
    this.folder = join(name, "results-1");
    this.ledger = join(this.folder, "ledger");
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    const file = join(this.folder, key);
    let entry: Uint8Array | undefined;
    try {
      entry = fs.readFileSync(file);
      fs.utimesSync(file, new Date(), new Date());
    } catch {
      // What cannot be read is a miss, and a read-only cache still serves.
    }
    return entry;
  }

  async set(key: string, value: Uint8Array): Promise<void> {
    fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    this.used = (this.used ?? this.readLedger()) + value.length;
    fs.appendFileSync(this.ledger, `${value.length}\n`);
    const draft = join(this.folder, `${key}.${randomUUID()}`);
    try {
      fs.writeFileSync(draft, value);
      fs.renameSync(draft, join(this.folder, key));
    } finally {
      fs.rmSync(draft, { force: true });
    }
    if (this.used > this.limitBytes) this.trim();
  }

  async close(): Promise<void> {
    // Other compiles may have written meanwhile.
    if (this.used !== undefined && this.readLedger() > this.limitBytes) this.trim();
  }

  /** A missing or damaged ledger reads as infinite, which has the folder measured afresh. */
  private readLedger(): number {
    const lines = fs.existsSync(this.ledger) ? fs.readFileSync(this.ledger, "utf8").split("\n") : ["missing"];
    return lines.reduce((sum, line) => sum + (/^\d*$/.test(line) ? Number(line) : Number.POSITIVE_INFINITY), 0);
  }

  private trim(): void {
    const files = fs
      .readdirSync(this.folder)
      .filter((name) => OWN_FILE.test(name))
      .flatMap((name) => {
        const path = join(this.folder, name);
        const status = fs.statSync(path, { throwIfNoEntry: false });
        return status ? [{ path, size: status.size, used: status.mtimeMs }] : [];
      });
    let total = files.reduce((sum, file) => sum + file.size, 0);
    for (const file of files.sort((a, b) => a.used - b.used)) {
      if (total <= this.limitBytes * TRIMMED_SHARE) break;
      fs.rmSync(file.path, { force: true });
      total -= file.size;
    }
    fs.writeFileSync(this.ledger, `${total}\n`);
    this.used = total;
  }
}
