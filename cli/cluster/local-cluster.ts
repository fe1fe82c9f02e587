import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { hostname, tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { InputError } from "../../shared/errors.js";
import { builtFile } from "../../shared/util/built-file.js";
import { Supervised } from "./supervised.js";

export interface LocalClusterOptions {
  workers: number;
  threads: number;
  host: string;
  port?: number;
  redisPort?: number;
  auth?: boolean;
}

export interface Addresses {
  /** URLs without secrets. */
  nats: string;
  redis: string;
  /** If the servers want passwords, a file for the owner's eyes that exports both URLs in full. */
  secretsFile?: string;
}

/** The cache's limit in Redis, beyond which the least recently used entries go. */
const REDIS_MEMORY = "1gb";

async function tryPort(host: string, port: number): Promise<number> {
  const probe = createServer();
  await once(probe.listen(port, host), "listening");
  const bound = (probe.address() as AddressInfo).port;
  await once(probe.close(), "close");
  return bound;
}

/** The port that was asked for; else the usual one, or any other if that is taken. */
async function choosePort(host: string, asked: number | undefined, usual: number): Promise<number> {
  const chosen = asked === undefined ? tryPort(host, usual).catch(() => tryPort(host, 0)) : tryPort(host, asked);
  return chosen.catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === "EADDRINUSE" ? "the port is in use" : error.code;
    throw new InputError(`Cannot listen on ${host}:${asked ?? usual}: ${cause}.`);
  });
}

/** A NATS server, a Redis server and workers, as children of this process. */
export class LocalCluster {
  private readonly folder: string = mkdtempSync(join(tmpdir(), "parlut-cluster-"));
  private readonly servers: Supervised[] = [];
  private readonly workers: Supervised[] = [];

  constructor(private readonly options: LocalClusterOptions) {}

  /** Resolves when everything is serving. Call `stop` afterwards even if this fails. */
  async start(): Promise<Addresses> {
    const { host, workers, threads, auth } = this.options;
    const natsPort = await choosePort(host, this.options.port, 4222);
    const redisPort = await choosePort(host, this.options.redisPort, 6379);
    const loopback = /^(127(\.\d+){3}|::1|localhost)$/.test(host);
    // The letter keeps the NATS configuration parser from reading a number.
    const [token, password] = [0, 1].map(() => (auth || !loopback ? `p${randomBytes(24).toString("hex")}` : ""));
    await this.startServers(natsPort, token, redisPort, password);

    const everywhere = host === "0.0.0.0" || host === "::";
    const own = host.includes(":") ? `[${host}]` : host;
    const shown = everywhere ? hostname() : own;
    const natsUrl = (name: string): string => `nats://${token && `${token}@`}${name}:${natsPort}`;
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("PARLUT_NATS"));
    const env = { ...Object.fromEntries(inherited), PARLUT_NATS: natsUrl(everywhere ? "127.0.0.1" : own) };
    const words = [builtFile("cli/main.js"), "worker", "--threads", String(threads)];
    for (let number = 1; number <= workers; number++) {
      const title = `worker ${number}`;
      this.workers.push(new Supervised({ title, command: process.execPath, words, env, ready: /"ready"/, echo: true }));
    }
    await Promise.all(this.workers.map((worker) => worker.ready));

    const exports = [`PARLUT_NATS='${natsUrl(shown)}'`, `PARLUT_REDIS='redis://:${password}@${shown}:${redisPort}'`];
    const secretsFile = token ? this.write("cluster.env", [`export ${exports.join(" ")}`]) : undefined;
    return { nats: `nats://${shown}:${natsPort}`, redis: `redis://${shown}:${redisPort}`, secretsFile };
  }

  /** Drains the workers, then stops the servers. Calling it again meanwhile stops the workers at once. */
  async stop(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.stop()));
    await Promise.all(this.servers.map((server) => server.stop()));
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Secrets go in files, since anyone may read a command line. */
  private async startServers(natsPort: number, token: string, redisPort: number, password: string): Promise<void> {
    const [host, folder] = [this.options.host, this.folder].map((text) => JSON.stringify(text));
    const nats = [`host: ${host}`, `port: ${natsPort}`, `jetstream { store_dir: ${folder} }`];
    if (token) nats.push(`authorization { token: "${token}" }`);
    const redis = [`bind ${host}`, `port ${redisPort}`, `dir ${folder}`, 'save ""'];
    redis.push(`maxmemory ${REDIS_MEMORY}`, "maxmemory-policy allkeys-lru");
    if (password) redis.push(`requirepass ${password}`);

    // Debian keeps nats-server in /usr/sbin, which an ordinary user's path lacks.
    const env = { ...process.env, PATH: `${process.env.PATH}${delimiter}/usr/sbin` };
    const serve = (command: string, words: string[], ready: RegExp): Supervised =>
      new Supervised({ title: command, command, words, env, ready });
    this.servers.push(
      serve("nats-server", ["-c", this.write("nats.conf", nats)], /Server is ready/),
      serve("redis-server", [this.write("redis.conf", redis)], /Ready to accept connections/),
    );
    await Promise.all(this.servers.map((server) => server.ready));
  }

  private write(name: string, lines: string[]): string {
    const file = join(this.folder, name);
    writeFileSync(file, `${lines.join("\n")}\n`, { mode: 0o600 });
    return file;
  }
}
