import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import { Events, type JetStreamManager, type NatsConnection } from "nats";
import { ClusterError } from "../errors.js";
import type { NatsAccess } from "../jobs/access.js";
import { decodeMessage, encodeMessage, type Schema } from "../jobs/cluster-messages.js";
import { withDeadline } from "../util/deadline.js";
import { connectToNats, explainNatsError } from "./connect.js";
import { HEARTBEAT_MS } from "./layout.js";

/** A name for this process that says where it runs and is unique even among containers. */
export function processName(): string {
  const host = hostname().replace(/[^\w-]/g, "-");
  return `${host.slice(0, 64)}-${process.pid}-${randomBytes(3).toString("hex")}`;
}

/** A NATS connection that carries checked messages. Only this folder knows the client library. */
export class Bus {
  connected: boolean = true;
  /** Resolves if the server turns us away for good, as when a credential is revoked. */
  readonly refused: Promise<ClusterError>;
  private readonly listeners: ((connected: boolean) => void)[] = [];

  private constructor(
    readonly client: NatsConnection,
    readonly manager: JetStreamManager,
    readonly label: string,
  ) {
    this.refused = new Promise((resolve) => {
      void client.closed().then((error) => error && resolve(this.explain(error)));
    });
    void this.watch();
  }

  static async open(access: NatsAccess, name: string): Promise<Bus> {
    const { client, label } = await connectToNats(access, name);
    return new Bus(client, await client.jetstreamManager({ checkAPI: false }), label);
  }

  /** Words a failed call for the user. */
  explain(error: unknown): ClusterError {
    return new ClusterError(`Cannot use NATS at ${this.label}: ${explainNatsError(error, "credentials")}.`);
  }

  onLink(listener: (connected: boolean) => void): void {
    this.listeners.push(listener);
  }

  /** Sends at most once. Whatever goes this way is either repeated or can be lost without harm. */
  announce(subject: string, message: object): void {
    if (this.connected && !this.client.isClosed()) this.client.publish(subject, encodeMessage(message));
  }

  /** Resolves when a listener has handled the message. */
  async send(subject: string, message: object, timeout: number): Promise<void> {
    if (!this.connected) throw new Error("NATS is not reachable");
    await this.client.request(subject, encodeMessage(message), { timeout });
  }

  /** Handles each well-formed message and confirms it to its sender. `handle` must not throw. */
  listen<Message>(subject: string, schema: Schema<Message>, handle: (message: Message) => unknown): void {
    this.client.subscribe(subject, {
      callback: async (error, raw) => {
        const message = error ? undefined : decodeMessage(schema, raw.data);
        if (message === undefined) return;
        await handle(message);
        if (!this.client.isClosed()) raw.respond();
      },
    });
  }

  async close(): Promise<void> {
    if (this.connected && !this.client.isClosed()) {
      await withDeadline(this.client.flush(), HEARTBEAT_MS, "flushing").catch(() => {});
    }
    await this.client.close();
  }

  private async watch(): Promise<void> {
    for await (const { type } of this.client.status()) {
      if (type !== Events.Disconnect && type !== Events.Reconnect) continue;
      this.connected = type === Events.Reconnect;
      for (const listener of this.listeners) listener(this.connected);
    }
  }
}
