import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parlut, scratchFolder } from "../support/cli.js";
import { freePort, startNats, startRedis, startWorker } from "../support/cluster.js";
import { QUICK, startCompile } from "../support/compile.js";
import { makeCertificate, makeOperator } from "../support/credentials.js";

const SECRET = "s3cret/with@marks";
const IN_URL = encodeURIComponent(SECRET);

function tlsConfig({ cert, key }, extra = "") {
  return `tls { cert_file: "${cert}", key_file: "${key}", timeout: 60, ${extra} }`;
}

function redisWithTls({ cert, key }) {
  const tls = ["--tls-cert-file", cert, "--tls-key-file", key, "--tls-auth-clients", "no"];
  return startRedis((port) => ["--port", 0, "--tls-port", port, ...tls, "--requirepass", SECRET]);
}

/** The status and the one line that the user gets. */
async function expectRefusal(words, status, cause) {
  const result = await parlut(words[0] === "compile" ? [...words, ...QUICK, "-o", scratchFolder()] : words);
  expect(result.stderr.trim().split("\n").at(-1)).toMatch(cause);
  expect(result.status).toBe(status);
  expect(result.stdout + result.stderr).not.toContain("s3cret");
}

async function expectStatus(flags) {
  expect(await parlut(["status", ...flags])).toMatchObject({ status: 0, stderr: "" });
}

test("a compile runs over TLS with passwords for NATS and Redis, and no secret is written anywhere", async () => {
  const certificate = makeCertificate();
  const login = `authorization { user: ann, password: "${SECRET}", timeout: 60 }`;
  const nats = await startNats({ config: `${login}\n${tlsConfig(certificate)}` });
  const redis = await redisWithTls(certificate);
  const url = `tls://ann:${IN_URL}@${nats.address}`;
  const worker = await startWorker(url, "--nats-ca", certificate.cert);
  const env = {
    PARLUT_NATS: url,
    PARLUT_NATS_CA: certificate.cert,
    PARLUT_REDIS: `rediss://:${IN_URL}@127.0.0.1:${redis.port}`,
    PARLUT_REDIS_CA: certificate.cert,
  };
  const first = await startCompile(QUICK, { env }).result();
  expect(first.timeline[0].worker).toBe(worker.name);
  const { jobs } = await startCompile(QUICK, { env }).result();
  expect(jobs.cached).toBe(jobs.total);

  const files = readdirSync(first.folder).map((name) => readFileSync(join(first.folder, name), "utf8"));
  const printed = await Promise.all(
    [["status"], ["status", "--json"], ["compile", "-h"]].map((w) => parlut(w, { env })),
  );
  expect(printed[0].stdout).toContain(worker.name);
  expect(JSON.stringify([files, first.output, worker.stderr, printed])).not.toContain("s3cret");
});

describe("NATS", () => {
  test("a wrong or missing password", async () => {
    const { address } = await startNats({ config: `authorization { user: ann, password: "${SECRET}", timeout: 60 }` });
    for (const command of ["compile", "worker", "status"]) {
      await expectRefusal([command, "--nats", `nats://ann:s3cret@${address}`], 3, /refused the user name or password/);
    }
    await expectRefusal(["compile", "--nats", address], 3, /wants credentials and none were given/);
  });

  test("a token", async () => {
    const { address } = await startNats({ config: `authorization { token: "${SECRET}", timeout: 60 }` });
    await expectStatus(["--nats", `nats://${IN_URL}@${address}`]);
    await expectRefusal(["status", "--nats", `nats://s3cret@${address}`], 3, /refused the token/);
  });

  test("a credentials file", async () => {
    const { config, creds } = makeOperator();
    const { url } = await startNats({ config });
    await startWorker(url, "--nats-creds", creds);
    const withFile = (file) => ["status", "--nats", url, "--nats-creds", file];
    await expectRefusal(withFile(makeOperator().creds), 3, /refused the credentials file/);
    await expectRefusal(withFile(makeCertificate().key), 2, /key\.pem: is not a NATS credentials file/);
    await expectRefusal(withFile(" -----BEGIN s3cret"), 2, /not its contents/);
    await expectRefusal(withFile("absent.creds"), 2, /^absent\.creds: cannot be read/);
  });

  test("client certificates", async () => {
    const [server, client, stranger] = [makeCertificate(), makeCertificate(), makeCertificate()];
    const { url } = await startNats({ config: tlsConfig(server, `verify: true, ca_file: "${client.cert}"`) });
    const flags = ({ cert, key }, ca) => ["--nats", url, "--nats-ca", ca.cert, "--nats-cert", cert, "--nats-key", key];
    await expectStatus(flags(client, server));
    await expectRefusal(["status", ...flags(client, stranger)], 3, /TLS failed \(self.signed certificate/);
    await expectRefusal(["status", ...flags(stranger, server)], 3, /TLS/);
  });

  test("a server that is absent, silent, without JetStream, or without the TLS that was asked for", async () => {
    await expectRefusal(["compile", "--nats", `127.0.0.1:${await freePort()}`], 3, /connection was refused/);
    const nats = await startNats({ jetStream: false });
    await expectRefusal(["compile", "--nats", nats.url], 3, /JetStream is not enabled/);
    await expectRefusal(["compile", "--nats", `tls://s3cret@${nats.address}`], 3, /does not offer it/);
    nats.signal("SIGSTOP");
    await expectRefusal(["compile", "--nats", nats.url], 3, /did not answer/);
  });

  test("a malformed URL is not repeated", async () => {
    for (const url of ["http://s3cret@127.0.0.1", "nats://ann:s3cret/x@127.0.0.1", "nats://s3cret#@127.0.0.1"]) {
      await expectRefusal(["status", "--nats", url], 2, /--nats needs a URL like/);
    }
  });
});

test("Redis: a wrong or missing password, and an unknown certificate", async () => {
  const certificate = makeCertificate();
  const { port } = await redisWithTls(certificate);
  const flags = (login, ca) => ["compile", "--redis", `rediss://${login}127.0.0.1:${port}`, "--redis-ca", ca.cert];
  await expectRefusal(flags(":s3cret@", certificate), 3, /Redis at .* refused the password/);
  await expectRefusal(flags("", certificate), 3, /wants a password and none was given/);
  await expectRefusal(flags(`:${IN_URL}@`, makeCertificate()), 3, /TLS failed/);
});
