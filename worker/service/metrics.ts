import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";

const OUTCOMES = ["done", "failed", "abandoned"] as const;
type JobOutcome = (typeof OUTCOMES)[number];

/** A worker's Prometheus metrics. */
export class WorkerMetrics {
  readonly registry: Registry = new Registry();
  readonly totals: Record<JobOutcome, number> = { done: 0, failed: 0, abandoned: 0 };
  private readonly jobs: Counter = new Counter({
    name: "parlut_jobs_total",
    help: "Jobs that this worker ran, by outcome.",
    labelNames: ["outcome"],
    registers: [this.registry],
  });
  private readonly seconds: Histogram = new Histogram({
    name: "parlut_job_seconds",
    help: "Time spent computing a job.",
    buckets: [0.1, 0.3, 1, 3, 10, 30, 100, 300],
    registers: [this.registry],
  });

  constructor() {
    for (const outcome of OUTCOMES) this.jobs.inc({ outcome }, 0);
  }

  count(outcome: JobOutcome, seconds?: number): void {
    this.totals[outcome]++;
    this.jobs.inc({ outcome });
    if (seconds !== undefined) this.seconds.observe(seconds);
  }

  /** Adds a gauge that is read at each scrape. */
  gauge(name: string, help: string, read: () => number | Promise<number>): void {
    const gauge: Gauge = new Gauge({
      name,
      help,
      registers: [this.registry],
      collect: async (): Promise<void> => gauge.set(await read()),
    });
  }

  /** Adds memory, processor and event-loop figures. They cost a timer, so only a scraped worker has them. */
  watchProcess(): void {
    collectDefaultMetrics({ register: this.registry });
  }
}
