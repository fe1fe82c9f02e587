/**
 * Why a call failed. `unheard` is a subject that nobody listens on, `silent` a listener that did not answer, and
 * `unavailable` a JetStream that has no leader at present.
 */
export type FaultKind = "denied" | "refused" | "unheard" | "silent" | "unavailable" | "disconnected";

/** A failed call to NATS, worded for the user. */
export class NatsFault extends Error {
  constructor(
    readonly kind: FaultKind,
    message: string,
    /** JetStream's own number for a refusal. */
    readonly code?: number,
  ) {
    super(message);
  }
}

export function isFault(error: unknown, ...kinds: FaultKind[]): error is NatsFault {
  return error instanceof NatsFault && kinds.includes(error.kind);
}

/** Whether the fault may pass without anyone's help, as during an election. */
export function isPassing(error: unknown): boolean {
  return isFault(error, "silent", "unavailable", "disconnected");
}

/** A rejection handler that lets one of JetStream's refusals pass. */
export function tolerate(code: number): (error: unknown) => undefined {
  return (error: unknown): undefined => {
    if (!isFault(error, "refused") || error.code !== code) throw error;
  };
}

export function disconnected(): NatsFault {
  return new NatsFault("disconnected", "the connection was lost");
}

export function denied(operation: string, subject: string): NatsFault {
  return new NatsFault("denied", `the user lacks permission to ${operation} to ${subject}`);
}
