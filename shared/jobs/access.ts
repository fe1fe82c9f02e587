import { readFileSync } from "node:fs";
import { InputError } from "../errors.js";

/** How to reach a NATS server. */
export interface NatsAccess {
  /** `nats://` or `tls://`, with `user:password@` or `token@` before the host. Commas separate a cluster's servers. */
  nats: string;
  /** A credentials file, with a user's JWT and seed. */
  natsCreds?: string;
  /** A PEM file of the authority that signed the server's certificate. */
  natsCa?: string;
  /** PEM files of a client certificate and its key. */
  natsCert?: string;
  natsKey?: string;
  /** The JetStream domain that holds the streams; by default that of the server. */
  natsDomain?: string;
}

/** How to reach a Redis server. */
export interface RedisAccess {
  /** `redis://` or, for TLS, `rediss://`, with `:password@` or `user:password@` before the host. */
  redis: string;
  /** A PEM file of the authority that signed the server's certificate. */
  redisCa?: string;
}

/** A server's URL, taken apart so that the secret can be kept out of every message. */
export interface ServerAddress {
  scheme: string;
  host: string;
  port: number;
  /** `host:port`, safe to print. */
  label: string;
  path: string;
  user: string;
  password: string;
}

/** The first scheme is assumed where there is none. An error never repeats the text, which may hold a password. */
export function parseAddress(text: string, schemes: string[], defaultPort: number): ServerAddress {
  try {
    const url = new URL(text.includes("://") ? text : `${schemes[0]}://${text}`);
    const scheme = url.protocol.slice(0, -1);
    // An unescaped / ? or # in a password would otherwise turn part of it into the host.
    if (schemes.includes(scheme) && url.hostname && /^\/?\d*$/.test(url.pathname + url.search + url.hash)) {
      const port = Number(url.port || defaultPort);
      return {
        scheme,
        host: url.hostname.replace(/^\[|\]$/g, ""),
        port,
        label: `${url.hostname}:${port}`,
        path: url.pathname.slice(1),
        user: decodeURIComponent(url.username),
        password: decodeURIComponent(url.password),
      };
    }
  } catch {
    // Reported below, without the parser's own message.
  }
  throw new InputError(
    `--${schemes[0]} needs a URL like ${schemes[0]}://user:password@host:${defaultPort}, or ${schemes[1]}:// for TLS. ` +
      "Percent-encode any punctuation in the password.",
  );
}

/** Reads a certificate, a key or a credentials file, if one is named. */
export function readAccessFile(file: string | undefined): string | undefined {
  // The usual message would repeat the text, which is then the secret itself.
  if (file?.includes("-----BEGIN"))
    throw new InputError("Give the path of a key or credentials file, not its contents.");
  try {
    return file === undefined ? undefined : readFileSync(file, "utf8");
  } catch (error) {
    throw new InputError(`cannot be read (${(error as NodeJS.ErrnoException).code})`, { file: String(file) });
  }
}
