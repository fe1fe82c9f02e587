import { Redis } from "ioredis";
import { ClusterError } from "../../../shared/errors.js";
import { parseAddress, type RedisAccess, readAccessFile } from "../../../shared/jobs/access.js";
import type { Store } from "./result-cache.js";

/** A week since it was last used: long enough to span a weekend's pause in the work on a design. */
const EXPIRY_SECONDS: number = 7 * 24 * 3600;

/** A server that is silent for this long is left, and asked nothing more until it answers again. */
const SILENCE_MS = 4000;
const RECONNECT_MS = 1000;

const KEY_PREFIX = "parlut:result:1:";

/** Entries in Redis. While the server is away every call fails at once, and the client keeps trying to reconnect. */
export class RedisStore implements Store {
  private lastError?: { message: string; code: string };
  /** Why this connection is not in our database. The client would carry on in database 0. */
  private unselected?: string;

  private constructor(
    readonly name: string,
    private readonly client: Redis,
  ) {
    client.on("connect", () => {
      this.unselected = undefined;
    });
    client.on("error", ({ message, code = "", command }: NodeJS.ErrnoException & { command?: { name: string } }) => {
      if (command?.name === "select") this.unselected = `database ${client.options.db} cannot be selected (${message})`;
      // A server that does not know the login command repeats its arguments.
      this.lastError = { message: message.split(", with args")[0], code };
    });
  }

  /** A server that is down is no reason not to compile, but one that refuses us has been set up wrongly. */
  static async connect(access: RedisAccess): Promise<RedisStore> {
    const { scheme, host, port, label, path, user, password } = parseAddress(access.redis, ["redis", "rediss"], 6379);
    const ca = readAccessFile(access.redisCa);
    const client = new Redis({
      host,
      port,
      db: Number(path),
      // A lone word before the @ is a password, as redis-cli has it.
      username: (password && user) || undefined,
      password: password || user || undefined,
      tls: scheme === "rediss" || ca !== undefined ? { ca } : undefined,
      lazyConnect: true,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      connectTimeout: SILENCE_MS,
      socketTimeout: SILENCE_MS,
      disconnectTimeout: 0,
      retryStrategy: () => RECONNECT_MS,
    });
    const store = new RedisStore(`Redis at ${label}`, client);
    const refusal = await client.connect().then(
      () => store.unselected,
      () => store.refusal(),
    );
    if (refusal === undefined) return store;
    await store.close();
    throw new ClusterError(`Cannot use ${store.name}: ${refusal}.`);
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    return (await this.call(() => this.client.getexBuffer(KEY_PREFIX + key, "EX", EXPIRY_SECONDS))) ?? undefined;
  }

  async set(key: string, value: Uint8Array): Promise<void> {
    const view = Buffer.from(value.buffer, value.byteOffset, value.length);
    await this.call(() => this.client.set(KEY_PREFIX + key, view, "EX", EXPIRY_SECONDS));
  }

  async close(): Promise<void> {
    this.client.disconnect();
  }

  /** Replaces the client's talk of its own options by the cause. */
  private async call<T>(command: () => Promise<T>): Promise<T> {
    if (this.unselected) throw new Error(this.unselected);
    try {
      return await command();
    } catch (error) {
      if (this.client.status === "ready") throw error;
      throw new Error(this.lastError?.message ?? "the connection was lost");
    }
  }

  private refusal(): string | undefined {
    const { message = "", code = "" } = this.lastError ?? {};
    if (/^NOAUTH/.test(message)) return "authentication failed, the server wants a password and none was given";
    if (/^WRONGPASS/.test(message)) return "authentication failed, the server refused the password";
    if (/CERT|SSL|TLS|SIGNATURE/.test(code)) return `TLS failed (${message.trim()}); see --redis-ca`;
    return undefined;
  }
}
