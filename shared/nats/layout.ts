/** The subjects and streams that parlut uses in a NATS account, and the times that both sides agree on. */

/** How often a worker renews its jobs and announces itself, and a coordinator looks over its round. */
export const HEARTBEAT_MS = 1000;

/** A worker this long silent has lost its jobs. Five heartbeats, so that a busy machine is not mistaken for dead. */
export const SILENCE_MS = 5000;

/** How long a job or payload that nobody removed stays in its stream. */
export const EXPIRY_MS = 600_000;

/** How long a silent compile stays listed: a coordinator says nothing while it computes between rounds. */
export const COMPILE_EXPIRY_MS = 60_000;

export const JOB_STREAM = "PARLUT_JOBS";
export const COMPILE_STREAM = "PARLUT_COMPILES";
/** Named as an object store is, so that an operator can make it as one. */
export const PAYLOAD_STREAM = "OBJ_PARLUT_PAYLOADS";
export const PAYLOAD_PREFIX = "$O.PARLUT_PAYLOADS";

export const WORKERS_SUBJECT = "parlut.workers";
export const ROLL_CALL_SUBJECT = "parlut.roll-call";
export const WITHDRAW_SUBJECT = "parlut.withdraw";

/** The engine version is part of the subject, so a job is only ever delivered to workers of that version. */
export function jobSubject(engine: string, compile: string = "*", job: number | "*" = "*"): string {
  return `parlut.jobs.${engine}.${compile}.${job}`;
}

export function pieceSubject(payload: string, piece: number | "*"): string {
  return `${PAYLOAD_PREFIX}.C.${payload}.${piece}`;
}

/** Where a worker hands out the results that are too large for a report. */
export function resultSubject(worker: string): string {
  return `parlut.results.${worker}`;
}

export function reportSubject(compile: string): string {
  return `parlut.reports.${compile}`;
}

export function compileSubject(compile: string): string {
  return `parlut.compiles.${compile}`;
}
