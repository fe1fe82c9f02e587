import { type ChildProcess, spawn } from "node:child_process";
import { openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { builtFile } from "../../shared/util/built-file.js";
import type { Random } from "../../shared/util/random.js";
import { HUB_ADDRESS, type Network } from "./network.js";

const FIRST_PORT = 4222;
const FIRST_ROUTE_PORT = 6222;

const PARLUT: string[] = [process.execPath, builtFile("cli/main.js")];

/** Each fault's share of the draws, and the longest it lasts. A long cut outlasts the client's pings. */
const FAULTS = [
  { kind: "kill", weight: 8, longestMs: 1000 },
  { kind: "cut", weight: 6, longestMs: 16_000 },
  { kind: "freeze", weight: 2, longestMs: 8000 },
  { kind: "drain", weight: 2, longestMs: 1000 },
  { kind: "kill server", weight: 3, longestMs: 8000 },
] as const;
type FaultKind = (typeof FAULTS)[number]["kind"];

/** Long enough that a worker on a busy machine gets to start and take jobs between faults. */
const LONGEST_CALM_MS = 12_000;
const RESPAWN_MS = 500;

/** A process that is started again whenever it ends, as a service manager would. */
class Service {
  private child!: ChildProcess;
  private ended?: Promise<unknown>;
  private stopped: boolean = false;
  private downUntil: number = 0;
  private readonly log: number;

  constructor(
    private readonly words: string[],
    logFile: string,
  ) {
    this.log = openSync(logFile, "a");
    this.start();
  }

  signal(name: NodeJS.Signals): void {
    this.child.kill(name);
  }

  killFor(milliseconds: number): void {
    this.downUntil = performance.now() + milliseconds;
    this.signal("SIGKILL");
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.signal("SIGKILL");
    await this.ended;
  }

  private start(): void {
    this.child = spawn("ip", this.words, { stdio: ["ignore", this.log, this.log] });
    this.ended = new Promise((resolve) => this.child.on("exit", resolve));
    const rest = (): Promise<void> => sleep(Math.max(RESPAWN_MS, this.downUntil - performance.now()));
    void this.ended.then(rest).then(() => this.stopped || this.start());
  }
}

export interface Layout {
  servers: number;
  workers: number;
  /** The servers' limit for a message. */
  maxPayload: number;
}

function serverConfig(index: number, { servers, maxPayload }: Layout, folder: string): string {
  const lines = [
    `server_name: s${index}`,
    `listen: ${HUB_ADDRESS}:${FIRST_PORT + index}`,
    `max_payload: ${maxPayload}`,
  ];
  lines.push(`jetstream { store_dir: ${JSON.stringify(join(folder, `s${index}`))} }`);
  const routes = Array.from({ length: servers }, (_, peer) => `nats://${HUB_ADDRESS}:${FIRST_ROUTE_PORT + peer}`);
  const listen = `${HUB_ADDRESS}:${FIRST_ROUTE_PORT + index}`;
  if (servers > 1) lines.push(`cluster { name: soak, listen: ${listen}, routes: [${routes.join(", ")}] }`);
  return `${lines.join("\n")}\n`;
}

/** NATS servers in the hub, a worker on each host, and the faults that befall them. */
export class Testbed {
  readonly struck: Map<FaultKind, number> = new Map();
  readonly url: string;
  private readonly servers: Service[];
  private readonly workers: Service[];

  constructor(
    private readonly network: Network,
    layout: Layout,
    folder: string,
  ) {
    this.servers = Array.from({ length: layout.servers }, (_, index) => {
      const file = join(folder, `s${index}.conf`);
      writeFileSync(file, serverConfig(index, layout, folder));
      return new Service(network.inside("hub", ["nats-server", "-c", file]), join(folder, `s${index}.log`));
    });
    this.url = this.servers.map((_, index) => `nats://${HUB_ADDRESS}:${FIRST_PORT + index}`).join(",");
    const worker = [...PARLUT, "worker", "--nats", this.url, "--threads", "1"];
    this.workers = Array.from(
      { length: layout.workers },
      (_, host) => new Service(network.inside(host, worker), join(folder, `worker${host}.log`)),
    );
  }

  /** Strikes one host again and again until the signal. The sequence of faults depends on `random` alone. */
  async torment(host: number, random: Random, signal: AbortSignal): Promise<void> {
    const draws = FAULTS.flatMap((fault) => Array.from({ length: fault.weight }, () => fault));
    const pause = (longest: number): Promise<void> =>
      sleep(random.below(longest), undefined, { signal }).catch(() => {});
    for (await pause(LONGEST_CALM_MS); !signal.aborted; await pause(LONGEST_CALM_MS)) {
      const { kind, longestMs } = draws[random.below(draws.length)];
      this.struck.set(kind, (this.struck.get(kind) ?? 0) + 1);
      if (kind === "cut") this.network.setLink(host, false);
      else if (kind === "kill server") this.servers[random.below(this.servers.length)].killFor(random.below(longestMs));
      else this.workers[host].signal(({ kill: "SIGKILL", freeze: "SIGSTOP", drain: "SIGTERM" } as const)[kind]);
      await pause(longestMs);
      if (kind === "cut") this.network.setLink(host, true);
      if (kind === "freeze") this.workers[host].signal("SIGCONT");
    }
  }

  async stop(): Promise<void> {
    await Promise.all([...this.servers, ...this.workers].map((service) => service.stop()));
  }
}
