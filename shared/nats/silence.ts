/** Tells silence from slowness. A plain timer cannot: on a slow link a question waits behind all that was sent before it. */
import type { NatsConnection } from "nats";

const PING_MS = 4000;

/** A cut link is given up after this many quiet intervals. TCP alone would take minutes to notice it. */
const QUIET_PINGS = 3;

/** What the slowest link that we serve carries in an interval, and the most intervals that an upload may excuse. */
const SLOWEST_BYTES_PER_PING = 80_000;
const MOST_EXCUSED_PINGS = 13;

/**
 * Calls `onSilent` unless it is cancelled first. After `waitMs` a ping goes behind the question, and `graceMs` counts
 * only from its return. Returns the function that cancels.
 */
export function afterSilence(
  client: NatsConnection,
  waitMs: number,
  graceMs: number,
  onSilent: () => void,
): () => void {
  let cancelled = false;
  // If this thread was computing, the answer may lie unread until the event loop next polls.
  const expire = (): unknown => setImmediate(() => cancelled || onSilent());
  let timer = setTimeout(async () => {
    await client.flush().catch(() => {});
    if (!cancelled) timer = setTimeout(expire, graceMs);
  }, waitMs);
  return (): void => {
    cancelled = true;
    clearTimeout(timer);
  };
}

/** Reconnects when the server has gone quiet. Unlike the client's own pings, it counts any message as a sign of life. */
export function watchLink(client: NatsConnection): void {
  let [quiet, heard, confirmed] = [0, 0, 0];
  const timer = setInterval(() => {
    const { inMsgs, outBytes } = client.stats();
    quiet = inMsgs === heard ? quiet + 1 : 0;
    heard = inMsgs;
    const excused = Math.min(Math.floor((outBytes - confirmed) / SLOWEST_BYTES_PER_PING), MOST_EXCUSED_PINGS);
    if (quiet >= QUIET_PINGS + excused) client.reconnect().catch(() => {});
    // A ping fails when the connection is replaced, and the new one starts afresh too.
    const settle = (): void => {
      [quiet, confirmed] = [0, outBytes];
    };
    client.flush().then(settle, settle);
  }, PING_MS).unref();
  void client.closed().then(() => clearInterval(timer));
}
