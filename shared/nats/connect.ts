import { checkServerIdentity, type PeerCertificate } from "node:tls";
import { type Authenticator, connect, credsAuthenticator, type NatsConnection, type NatsError } from "nats";
import { ClusterError, InputError, messageOf } from "../errors.js";
import { type NatsAccess, parseAddress, readAccessFile } from "../jobs/access.js";
import { watchLink } from "./silence.js";

/** Leaves time to report a silent server within five seconds of starting. */
const CONNECT_TIMEOUT_MS = 4000;

/** The longest timer. It turns off the client's own pings, which take a slow link for a dead one. */
const NEVER_MS: number = 2 ** 31 - 1;

export interface Connection {
  client: NatsConnection;
  /** The servers' addresses without their secrets. */
  label: string;
}

/** Connects, failing at once if that is not possible. From then on the client reconnects for as long as it takes. */
export async function connectToNats(access: NatsAccess, name: string): Promise<Connection> {
  const servers = access.nats.split(",").map((url) => parseAddress(url.trim(), ["nats", "tls"], 4222));
  const label = servers.map((server) => server.label).join(",");
  const { user, password } = servers.find((server) => server.user) ?? servers[0];
  const login = password ? { user, pass: password } : { token: user || undefined };
  const authenticator = readCredentials(access.natsCreds);

  const [ca, cert, key] = [access.natsCa, access.natsCert, access.natsKey].map(readAccessFile);
  if ((cert === undefined) !== (key === undefined)) throw new InputError("--nats-cert and --nats-key go together.");
  const secure = ca !== undefined || cert !== undefined || servers.some((server) => server.scheme === "tls");
  if (access.natsDomain && !/^[^\s.*>]+$/.test(access.natsDomain)) {
    throw new InputError("--nats-domain needs a name without dots, spaces or wildcards.");
  }
  let greeted = false;
  // Left alone, the client checks the certificate of a server given by address against the name "localhost".
  const checkServer = (host: string, certificate: PeerCertificate): Error | undefined => {
    greeted = true;
    const hosts = host === "localhost" ? servers.map((server) => server.host) : [host];
    const mismatches = hosts.map((candidate) => checkServerIdentity(candidate, certificate));
    return mismatches.includes(undefined) ? undefined : mismatches[0];
  };
  const tls = secure ? { ca, cert, key, checkServerIdentity: checkServer } : undefined;

  try {
    const client = await connect({
      servers: servers.map((server) => server.label),
      name,
      ...(authenticator ? { authenticator } : login),
      tls,
      resolve: false,
      timeout: CONNECT_TIMEOUT_MS,
      pingInterval: NEVER_MS,
      maxReconnectAttempts: -1,
      reconnectTimeWait: 250,
    });
    watchLink(client);
    return { client, label };
  } catch (error) {
    const offered = authenticator ? "credentials file" : password ? "user name or password" : user ? "token" : "";
    // TLS 1.3 refuses a client's certificate only after the handshake, and the library reports that as silence.
    const dropped = greeted && (error as NatsError | undefined)?.code === "TIMEOUT";
    const cause = dropped
      ? `the server hung up after the TLS handshake; it ${cert ? "refused the" : "may want a"} client certificate`
      : explainNatsError(error, offered);
    throw new ClusterError(`Cannot use NATS at ${label}: ${cause}.`);
  }
}

function readCredentials(file: string | undefined): Authenticator | undefined {
  if (file === undefined) return undefined;
  const authenticator = credsAuthenticator(Buffer.from(readAccessFile(file) ?? ""));
  try {
    authenticator("trial");
  } catch {
    throw new InputError("is not a NATS credentials file, with a user's JWT and seed", { file });
  }
  return authenticator;
}

/** `offered` names the kind of credential that was given, if any. */
export function explainNatsError(error: unknown, offered: string): string {
  const { code = "", chainedError } = (error ?? {}) as Partial<NatsError>;
  const message = messageOf(chainedError ?? error).trim();
  if (code === "AUTHENTICATION_TIMEOUT") return "the server's time limit for logging in ran out";
  if (code === "AUTHENTICATION_EXPIRED") return "the credentials have expired";
  if (code === "AUTHORIZATION_VIOLATION") {
    return offered
      ? `authentication failed, the server refused the ${offered}`
      : "authentication failed, the server wants credentials and none were given";
  }
  if (code === "CONNECTION_REFUSED") return "the connection was refused";
  if (code === "TIMEOUT") return "the server did not answer";
  if (code === "SERVER_OPT_NA") return "TLS was asked for, and the server does not offer it";
  if (code === "ENOTFOUND" || code === "EAI_AGAIN") return "the host name is not known";
  if (/CERT|SSL|TLS|SIGNATURE/.test(code)) return `TLS failed (${message}); see --nats-ca and --nats-cert`;
  return message;
}
