import { Worker } from "node:worker_threads";
import { builtFile } from "../../util/built-file.js";
import { postable, type ThreadReply, type ThreadSetup } from "./messages.js";

export interface ThreadOptions {
  /** The path of a module that exports `runJob`; by default the compiler's own. */
  jobModule?: string;
  /** The most JavaScript heap that a job may use; by default Node's limit. */
  heapMb?: number;
}

/** One thread that runs jobs one at a time. After any failure the next job gets a new thread, with clean state. */
export class JobThread {
  private worker?: Worker;
  private settle?: (reply: ThreadReply) => void;

  /** Starts at once, so that the code is loaded when the first job comes. */
  constructor(private readonly options: ThreadOptions = {}) {
    this.worker = this.start();
  }

  /** Never rejects: a throw, a crash or `stop` comes back as a failure. */
  run(job: Uint8Array): Promise<ThreadReply> {
    return new Promise((resolve) => {
      this.settle = resolve;
      this.worker ??= this.start();
      this.worker.postMessage(postable(job));
    });
  }

  /** Ends the thread. Once its memory is free, the job that it was running fails with the given reason. */
  async stop(reason: string): Promise<void> {
    const { worker, settle } = this;
    this.worker = this.settle = undefined;
    await worker?.terminate();
    settle?.({ failure: reason });
  }

  private start(): Worker {
    const setup: ThreadSetup = { jobModule: this.options.jobModule ?? builtFile("worker/job.js") };
    const worker = new Worker(builtFile("worker/thread.js"), {
      workerData: setup,
      // A host program's flags, such as --input-type, may not apply to a thread that starts from a file.
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: this.options.heapMb },
    });
    const receive = (reply: ThreadReply): void => {
      if (this.worker !== worker) return;
      if ("failure" in reply) void this.stop(reply.failure);
      else this.settle?.(reply);
    };
    worker.on("message", receive);
    worker.on("error", (error: Error) => receive({ failure: error.message }));
    worker.on("exit", (status: number) => receive({ failure: `the thread exited with status ${status}` }));
    return worker;
  }
}
