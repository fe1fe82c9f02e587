import { once } from "node:events";
import { createConnection, createServer } from "node:net";
import { onTestFinished } from "vitest";

/** A link on loopback to a server's port. What clients send can be held up in it, as on a slow uplink. */
export async function startRelay(port) {
  const sockets = [];
  let held = null;
  const server = createServer((client) => {
    const upstream = createConnection(port, "127.0.0.1");
    relay.connections++;
    sockets.push(client, upstream);
    upstream.pipe(client);
    client.on("data", (data) => (held ? held.push([upstream, data]) : upstream.write(data)));
    for (const socket of [client, upstream]) socket.on("error", () => {});
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const relay = {
    url: `nats://127.0.0.1:${server.address().port}`,
    connections: 0,
    hold() {
      held = [];
    },
    heldBytes: () => held.reduce((sum, [, data]) => sum + data.length, 0),
    release() {
      for (const [upstream, data] of held) upstream.write(data);
      held = null;
    },
  };
  return relay;
}
