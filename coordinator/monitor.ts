export type CompileEvent =
  | { kind: "stage"; stage: string }
  | { kind: "progress"; stage: string; done: number; total: number }
  | { kind: "notice"; message: string }
  | { kind: "warning"; message: string };

export interface MonitorOptions {
  onEvent?: (event: CompileEvent) => void;
  signal?: AbortSignal;
}

/** What a running compile tells the outside, and how it is stopped. It never affects a result. */
export class Monitor {
  /** Seconds by stage. A stage that runs in several rounds is summed. */
  readonly seconds: Map<string, number> = new Map();
  readonly warnings: string[] = [];
  readonly signal?: AbortSignal;
  private readonly emit: (event: CompileEvent) => void;
  private current: string = "";

  constructor(options: MonitorOptions = {}) {
    this.signal = options.signal;
    this.emit = options.onEvent ?? ((): void => {});
  }

  /** Runs and times one stage. Stages do not nest. */
  async stage<T>(name: string, work: () => T | Promise<T>): Promise<T> {
    await this.heedSignal();
    this.current = name;
    this.emit({ kind: "stage", stage: name });
    const start = performance.now();
    const result = await work();
    this.seconds.set(name, (this.seconds.get(name) ?? 0) + (performance.now() - start) / 1000);
    return result;
  }

  progress(done: number, total: number): void {
    this.emit({ kind: "progress", stage: this.current, done, total });
  }

  /** Reports progress from within a long computation, and stops it if it has been aborted. */
  async pause(done: number, total: number): Promise<void> {
    this.progress(done, total);
    await this.heedSignal();
  }

  notice(message: string): void {
    this.emit({ kind: "notice", message });
  }

  warn(message: string): void {
    this.warnings.push(message);
    this.emit({ kind: "warning", message });
  }

  /** Yielding to the event loop lets a signal handler run amid work that never waits. */
  private async heedSignal(): Promise<void> {
    await new Promise((resolve) => setImmediate(resolve));
    this.signal?.throwIfAborted();
  }
}
