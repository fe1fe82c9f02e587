import { createInbox, type Msg, type NatsConnection } from "nats";
import { NatsFault } from "./fault.js";
import { HEARTBEAT_MS, SILENCE_MS } from "./layout.js";
import { afterSilence } from "./silence.js";

const NO_RESPONDERS = 503;

/** How long a question for the next job stays open, and how often the server shows meanwhile that it has it. */
export const PULL_MS = 10_000;
export const SIGN_OF_LIFE_MS = 2000;

interface Question {
  subject: string;
  settle(answer: Msg | NatsFault): void;
}

function unheard(subject: string): NatsFault {
  return new NatsFault("unheard", `nothing listens on ${subject}`);
}

function silent(subject: string): NatsFault {
  return new NatsFault("silent", `no answer came to ${subject}`);
}

/**
 * The questions that await an answer. The client's own requests run on a plain timer, outlast their connection, and
 * do not say when a pull is refused.
 */
export class Requests {
  private readonly inbox: string = createInbox();
  private readonly open: Map<string, Question> = new Map();
  private asked: number = 0;

  constructor(private readonly client: NatsConnection) {
    client.subscribe(`${this.inbox}.*`, {
      callback: (error: Error | null, message: Msg) => error || this.open.get(message.subject)?.settle(message),
    });
  }

  ask(subject: string, data: Uint8Array): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      const reply = `${this.inbox}.${this.asked++}`;
      this.client.publish(subject, data, { reply });
      const settle = (answer: Msg | NatsFault): void => {
        cancel();
        this.open.delete(reply);
        if (answer instanceof NatsFault) reject(answer);
        else if (answer.headers?.code === NO_RESPONDERS) reject(unheard(subject));
        else resolve(answer.data);
      };
      const cancel = afterSilence(this.client, HEARTBEAT_MS, SILENCE_MS - HEARTBEAT_MS, () => settle(silent(subject)));
      this.open.set(reply, { subject, settle });
    });
  }

  /**
   * Asks a question whose answer is preceded by signs of life. It has an inbox of its own, because closing that is the
   * only way to take the question back. Resolves to undefined if the signal does so.
   */
  pull(subject: string, data: Uint8Array, onAlive: () => void, signal: AbortSignal): Promise<Msg | undefined> {
    return new Promise((resolve, reject) => {
      const reply = createInbox();
      const wait = (): (() => void) =>
        afterSilence(this.client, SIGN_OF_LIFE_MS + HEARTBEAT_MS, SIGN_OF_LIFE_MS, () => settle(silent(subject)));
      const settle = (answer: Msg | NatsFault | undefined): void => {
        cancel();
        signal.removeEventListener("abort", abort);
        subscription.unsubscribe();
        this.open.delete(reply);
        if (answer instanceof NatsFault) reject(answer);
        else if (answer?.headers?.code === NO_RESPONDERS) reject(unheard(subject));
        else resolve(answer);
      };
      const abort = (): void => settle(undefined);
      const callback = (error: Error | null, message: Msg): void => {
        if (error) return;
        if (message.headers?.description !== "Idle Heartbeat") settle(message);
        else {
          cancel();
          cancel = wait();
          onAlive();
        }
      };
      const subscription = this.client.subscribe(reply, { callback });
      this.client.publish(subject, data, { reply });
      let cancel = wait();
      signal.addEventListener("abort", abort);
      this.open.set(reply, { subject, settle });
    });
  }

  /** Fails the questions to one subject, or all. Returns whether there were any. */
  fail(fault: NatsFault, subject?: string): boolean {
    const questions = [...this.open.values()].filter((open) => subject === undefined || open.subject === subject);
    for (const { settle } of questions) settle(fault);
    return questions.length > 0;
  }
}
