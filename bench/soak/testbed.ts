import { type ChildProcess, spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { builtFile } from "../../shared/util/built-file.js";
import type { Random } from "../../shared/util/random.js";
import { HUB_ADDRESS, type Network } from "./network.js";

export const NATS_URL: string = `nats://${HUB_ADDRESS}:4222`;
export const PARLUT: string[] = [process.execPath, builtFile("cli/main.js")];

/** Each fault's share of the draws, and the longest it lasts. A long cut outlasts the client's pings. */
const FAULTS = [
  { kind: "kill", weight: 8, longestMs: 1000 },
  { kind: "cut", weight: 6, longestMs: 16_000 },
  { kind: "freeze", weight: 2, longestMs: 8000 },
  { kind: "drain", weight: 2, longestMs: 1000 },
  { kind: "restart NATS", weight: 1, longestMs: 1000 },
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

  constructor(private readonly words: string[]) {
    this.start();
  }

  signal(name: NodeJS.Signals): void {
    this.child.kill(name);
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.signal("SIGKILL");
    await this.ended;
  }

  private start(): void {
    this.child = spawn("ip", this.words, { stdio: "ignore" });
    this.ended = new Promise((resolve) => this.child.on("exit", resolve));
    void this.ended.then(() => sleep(RESPAWN_MS)).then(() => this.stopped || this.start());
  }
}

/** A NATS server in the hub, a worker on each host, and the faults that befall them. */
export class Testbed {
  readonly struck: Map<FaultKind, number> = new Map();
  private readonly server: Service;
  private readonly workers: Service[];

  constructor(
    private readonly network: Network,
    hosts: number,
    folder: string,
  ) {
    this.server = new Service(network.inside("hub", ["nats-server", "-a", HUB_ADDRESS, "-js", "-sd", folder]));
    const worker = [...PARLUT, "worker", "--nats", NATS_URL, "--threads", "1"];
    this.workers = Array.from({ length: hosts }, (_, host) => new Service(network.inside(host, worker)));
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
      else if (kind === "restart NATS") this.server.signal("SIGKILL");
      else this.workers[host].signal(({ kill: "SIGKILL", freeze: "SIGSTOP", drain: "SIGTERM" } as const)[kind]);
      await pause(longestMs);
      if (kind === "cut") this.network.setLink(host, true);
      if (kind === "freeze") this.workers[host].signal("SIGCONT");
    }
  }

  async stop(): Promise<void> {
    await Promise.all([this.server, ...this.workers].map((service) => service.stop()));
  }
}
