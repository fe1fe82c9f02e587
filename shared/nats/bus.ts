import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import { Events, type Msg, type NatsConnection } from "nats";
import { ClusterError } from "../errors.js";
import type { NatsAccess } from "../jobs/access.js";
import { decodeMessage, encodeMessage, type Schema } from "../jobs/cluster-messages.js";
import { withDeadline } from "../util/deadline.js";
import { connectToNats, explainNatsError } from "./connect.js";
import { denied, disconnected } from "./fault.js";
import { HEARTBEAT_MS } from "./layout.js";
import { Requests } from "./requests.js";
import { Throttle } from "./throttle.js";

/** A name for this process that says where it runs and is unique even among containers. */
export function processName(): string {
  const host = hostname().replace(/[^\w-]/g, "-");
  return `${host.slice(0, 64)}-${process.pid}-${randomBytes(3).toString("hex")}`;
}

/** A NATS connection that carries checked messages. Only this folder knows the client library. */
export class Bus {
  connected: boolean = true;
  /** Resolves if the server turns us away for good, as when a credential is revoked or a permission is missing. */
  readonly refused: Promise<ClusterError>;
  /** For bulk: jobs on their way to the server, and pieces on their way from it. */
  readonly uplink: Throttle = new Throttle();
  readonly downlink: Throttle = new Throttle();
  private readonly requests: Requests;
  private readonly listeners: ((connected: boolean) => void)[] = [];
  /** One denial fails all the questions to a subject, and their own denials are then still to come. */
  private readonly deniedQuestions: Set<string> = new Set();
  private onRefused: (error: ClusterError) => void = () => {};

  private constructor(
    readonly client: NatsConnection,
    readonly label: string,
    readonly domain: string | undefined,
  ) {
    this.refused = new Promise((resolve) => {
      this.onRefused = resolve;
    });
    this.requests = new Requests(client);
    void client.closed().then((error) => {
      this.connected = false;
      if (error) this.refuse(error);
      this.requests.fail(disconnected());
    });
    void this.watch();
  }

  static async open(access: NatsAccess, name: string): Promise<Bus> {
    const { client, label } = await connectToNats(access, name);
    return new Bus(client, label, access.natsDomain);
  }

  /** Words a failed call for the user. */
  explain(error: unknown): ClusterError {
    return new ClusterError(`Cannot use NATS at ${this.label}: ${explainNatsError(error, "credentials")}.`);
  }

  /** Takes a fault as the end of this connection's use. */
  refuse(error: unknown): void {
    this.onRefused(this.explain(error));
  }

  onLink(listener: (connected: boolean) => void): void {
    this.listeners.push(listener);
  }

  /** Sends at most once. Whatever goes this way is either repeated or can be lost without harm. */
  announce(subject: string, message: object | string): void {
    if (this.usable()) this.client.publish(subject, typeof message === "string" ? message : encodeMessage(message));
  }

  /** Resolves to the answer, or throws a `NatsFault`. However slow the link, only the other side's silence times out. */
  async ask(subject: string, data: Uint8Array): Promise<Uint8Array> {
    if (!this.usable()) throw disconnected();
    return this.requests.ask(subject, data);
  }

  async pull(subject: string, data: Uint8Array, onAlive: () => void, signal: AbortSignal): Promise<Msg | undefined> {
    if (!this.usable()) throw disconnected();
    return signal.aborted ? undefined : this.requests.pull(subject, data, onAlive, signal);
  }

  /**
   * Handles each well-formed message, and answers its sender with the bytes that `handle` returns, if any.
   * `handle` must not throw. Returns the function that stops the listening.
   */
  listen<Message>(subject: string, schema: Schema<Message>, handle: (message: Message) => unknown): () => void {
    if (this.client.isClosed()) return (): void => {};
    const subscription = this.client.subscribe(subject, {
      callback: async (error, raw) => {
        const message = error ? undefined : decodeMessage(schema, raw.data);
        if (message === undefined) return;
        const answer = await handle(message);
        if (this.usable()) raw.respond(answer instanceof Uint8Array ? answer : undefined);
      },
    });
    return (): void => subscription.unsubscribe();
  }

  async close(): Promise<void> {
    if (this.usable()) await withDeadline(this.client.flush(), HEARTBEAT_MS, "flushing").catch(() => {});
    await this.client.close();
  }

  private usable(): boolean {
    return this.connected && !this.client.isClosed();
  }

  private async watch(): Promise<void> {
    for await (const { type, permissionContext } of this.client.status()) {
      if (permissionContext) this.deny(permissionContext.operation, permissionContext.subject);
      if (type !== Events.Disconnect && type !== Events.Reconnect) continue;
      this.connected = type === Events.Reconnect;
      if (!this.connected) this.requests.fail(disconnected());
      for (const listener of this.listeners) listener(this.connected);
    }
  }

  /** A denied question is its asker's to handle. Any other denial would go unseen, so it ends the connection's use. */
  private deny(operation: string, subject: string): void {
    const fault = denied(operation === "publish" ? operation : "subscribe", subject);
    if (operation === "publish" && this.requests.fail(fault, subject)) this.deniedQuestions.add(subject);
    if (this.deniedQuestions.has(subject)) return;
    this.refuse(fault);
    if (operation !== "publish") this.requests.fail(fault);
  }
}
