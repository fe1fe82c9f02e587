/** JetStream's JSON protocol, spoken through the bus so that its calls share the bus's time limits and faults. */
import type { ApiError } from "nats";
import type { Bus } from "./bus.js";
import { isFault, NatsFault } from "./fault.js";

export const MESSAGE_NOT_FOUND = 10037;
export const STREAM_NOT_FOUND = 10059;

/** No leader at present, and a stream or consumer whose servers are all down. */
const UNAVAILABLE: number[] = [10008, 10118, 10119];
const NOT_FOR_ACCOUNT = 10039;
const ACCOUNT_LACKS_JETSTREAM = "JetStream is not enabled for this user's account";

/** The stream is at its `max_bytes` or `max_msgs`, or the account or the server at its limit. */
const FULL: number[] = [10077, 10002, 10023];

export function isFull(error: unknown): boolean {
  return isFault(error, "refused") && FULL.includes(error.code ?? 0);
}

export function apiSubject({ domain }: Bus, call: string): string {
  return domain ? `$JS.${domain}.API.${call}` : `$JS.API.${call}`;
}

function parse<Answer>(data: Uint8Array): Answer {
  const answer: Answer & { error?: ApiError } = JSON.parse(new TextDecoder().decode(data));
  if (!answer.error) return answer;
  const { err_code: code = 0, description } = answer.error;
  if (UNAVAILABLE.includes(code)) throw new NatsFault("unavailable", `${description}; are most of the servers up?`);
  throw new NatsFault("refused", code === NOT_FOR_ACCOUNT ? ACCOUNT_LACKS_JETSTREAM : description, code);
}

function whyAbsent({ client, domain }: Bus): string {
  if (domain) return `no JetStream answers in the domain ${domain} for this user's account; see --nats-domain`;
  if (client.info?.jetstream) return ACCOUNT_LACKS_JETSTREAM;
  return "JetStream is not enabled; start the server with -js, or on a leaf node give --nats-domain";
}

export async function callApi<Answer>(bus: Bus, call: string, request: object = {}): Promise<Answer> {
  try {
    return parse(await bus.ask(apiSubject(bus, call), Buffer.from(JSON.stringify(request))));
  } catch (error) {
    throw isFault(error, "unheard") ? new NatsFault("unheard", whyAbsent(bus)) : error;
  }
}

/** Resolves to the message's number in the stream, once it is stored. */
export async function store(bus: Bus, stream: string, subject: string, message: Uint8Array): Promise<number> {
  try {
    return parse<{ seq: number }>(await bus.ask(subject, message)).seq;
  } catch (error) {
    if (isFault(error, "refused")) throw new NatsFault("refused", `stream ${stream}: ${error.message}`, error.code);
    if (!isFault(error, "unheard")) throw error;
    throw new NatsFault("unheard", `stream ${stream} has no leader, or its subjects do not include ${subject}`);
  }
}
