import { destination, pino, stdTimeFunctions } from "pino";
import { serveHttp } from "./http.js";
import { type ServiceOptions, WorkerService } from "./service.js";

export interface WorkerOptions extends ServiceOptions {
  /** Where to serve health and metrics. Without a port, nowhere. */
  port?: number;
  host: string;
}

/** Runs this process as a worker. A first SIGTERM or SIGINT drains it, and a second stops it at once. */
export async function runWorker(options: WorkerOptions): Promise<void> {
  const log = pino(
    { base: undefined, timestamp: stdTimeFunctions.isoTime, formatters: { level: (level: string) => ({ level }) } },
    destination({ fd: 2, sync: true }),
  );
  const service = await WorkerService.connect(options, log);
  const stop = (): void => (service.state().state === "ready" ? service.drain() : service.halt());
  process.on("SIGTERM", stop).on("SIGINT", stop);

  const serving = options.port === undefined ? undefined : serveHttp(service, options.host, options.port);
  serving?.then(
    (server) => log.info({ http: server.address() }, "serving health and metrics"),
    () => service.halt(),
  );
  try {
    await service.run();
  } finally {
    process.off("SIGTERM", stop).off("SIGINT", stop);
    (await serving)?.close().closeAllConnections();
  }
}
