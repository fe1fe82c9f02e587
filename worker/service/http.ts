import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { InputError, messageOf } from "../../shared/errors.js";
import type { WorkerService } from "./service.js";

interface Answer {
  status: number;
  type: string;
  body: string;
}

function json(status: number, value: object): Answer {
  return { status, type: "application/json", body: `${JSON.stringify(value)}\n` };
}

async function answer(service: WorkerService, path: string): Promise<Answer> {
  switch (path) {
    case "/healthz": {
      const { state, trouble } = service.state();
      if (service.connected && state === "ready" && trouble) return json(503, { status: "blocked", reason: trouble });
      const status = service.connected ? state : "disconnected";
      return json(status === "ready" ? 200 : 503, { status });
    }
    case "/queue":
      return json(200, { depth: await service.queueDepth() });
    case "/metrics": {
      const { registry } = service.metrics;
      return { status: 200, type: registry.contentType, body: await registry.metrics() };
    }
    default:
      return json(404, { error: "try /healthz, /metrics or /queue" });
  }
}

/** Serves the health check, the metrics, and the queue's depth for an autoscaler. */
export async function serveHttp(service: WorkerService, host: string, port: number): Promise<Server> {
  const server = createServer(async (request, response) => {
    const path = (request.url ?? "").split("?")[0];
    const { status, type, body } = await answer(service, path).catch((error) => json(503, { error: messageOf(error) }));
    response.writeHead(status, { "content-type": type }).end(body);
  });
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    throw new InputError(`Cannot serve health and metrics: ${messageOf(error)}`);
  }
  service.metrics.watchProcess();
  return server;
}
