import { messageOf } from "../../../shared/errors.js";
import { ENGINE_VERSION } from "../../../shared/jobs/engine-version.js";
import { digest } from "../../../shared/util/digest.js";
import type { Monitor } from "../../monitor.js";

/** Somewhere to keep bytes by key. Any call may fail. */
export interface Store {
  /** What to call it in a warning. Never holds a secret. */
  readonly name: string;
  get(key: string): Promise<Uint8Array | undefined>;
  set(key: string, value: Uint8Array): Promise<void>;
  close(): Promise<void>;
}

/** The place of one job's result. */
export interface CacheEntry {
  read(): Promise<Uint8Array | undefined>;
  /** Stores in the background. */
  write(result: Uint8Array): void;
}

/** An entry is this tag, the SHA-256 of its key and result, and the result. The digit is the format's version. */
const TAG: Buffer = Buffer.from("PLC1");
const HEADER_BYTES: number = TAG.length + 32;

/** Results by job and engine version. A damaged entry is a miss, and a failing store is one warning. */
export class ResultCache {
  private readonly writing: Set<Promise<void>> = new Set();
  private warned: boolean = false;

  constructor(
    private readonly store: Store,
    private readonly monitor: Monitor,
  ) {}

  entryFor(job: Uint8Array): CacheEntry {
    const key = digest(ENGINE_VERSION, job).toString("hex");
    return { read: () => this.read(key), write: (result: Uint8Array) => this.write(key, result) };
  }

  /** Waits for the writes that are under way. */
  async flush(): Promise<void> {
    await Promise.all(this.writing);
  }

  async close(): Promise<void> {
    await this.flush();
    await this.store.close().catch((error) => this.warn(error));
  }

  private async read(key: string): Promise<Uint8Array | undefined> {
    const entry = await this.store.get(key).catch((error) => this.warn(error));
    if (!entry) return undefined;
    const result = entry.subarray(HEADER_BYTES);
    return Buffer.concat([TAG, digest(key, result)]).equals(entry.subarray(0, HEADER_BYTES)) ? result : undefined;
  }

  private write(key: string, result: Uint8Array): void {
    const write: Promise<void> = this.store
      .set(key, Buffer.concat([TAG, digest(key, result), result]))
      .catch((error) => this.warn(error))
      .finally(() => this.writing.delete(write));
    this.writing.add(write);
  }

  private warn(error: unknown): undefined {
    if (!this.warned) this.monitor.warn(`Going on without the cache in ${this.store.name}: ${messageOf(error)}`);
    this.warned = true;
  }
}
