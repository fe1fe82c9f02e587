import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { nkeys } from "nats";
import { scratchFolder } from "./cli.js";

/** A self-signed certificate for 127.0.0.1, which is therefore its own authority. */
export function makeCertificate() {
  const folder = scratchFolder();
  const [cert, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test".split(" ");
  const files = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", cert, "-keyout", key];
  execFileSync("openssl", [...request, ...files], { stdio: "pipe" });
  return { cert, key };
}

function issue(issuer, subject, claims) {
  const part = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
  const body = { iss: issuer.getPublicKey(), sub: subject.getPublicKey(), iat: 1, nats: { ...claims, version: 2 } };
  const signed = `${part({ typ: "JWT", alg: "ed25519-nkey" })}.${part(body)}`;
  return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString("base64url")}`;
}

/** A NATS operator with one account: the server's configuration, and a user's credentials file. */
export function makeOperator() {
  const [operator, user] = [nkeys.createOperator(), nkeys.createUser()];
  const [system, account] = [nkeys.createAccount(), nkeys.createAccount()];
  const unlimited = { subs: -1, data: -1, payload: -1 };
  const limits = { ...unlimited, conn: -1, imports: -1, exports: -1, wildcards: true };
  const storage = { mem_storage: -1, disk_storage: -1, streams: -1, consumer: -1 };
  const config = `
    operator: ${issue(operator, operator, { type: "operator" })}
    system_account: ${system.getPublicKey()}
    resolver: MEMORY
    resolver_preload {
      ${system.getPublicKey()}: ${issue(operator, system, { type: "account", limits })}
      ${account.getPublicKey()}: ${issue(operator, account, { type: "account", limits: { ...limits, ...storage } })}
    }`;
  const seed = Buffer.from(user.getSeed()).toString();
  const block = (title, text) => `-----BEGIN ${title}-----\n${text}\n------END ${title}------\n\n`;
  const creds = join(scratchFolder(), "user.creds");
  const jwt = issue(account, user, { type: "user", ...unlimited });
  writeFileSync(creds, block("NATS USER JWT", jwt) + block("USER NKEY SEED", seed));
  return { config, creds };
}
