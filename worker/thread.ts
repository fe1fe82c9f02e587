// The entry of a job thread: job bytes in, result bytes out, one at a time.
import { pathToFileURL } from "node:url";
import { parentPort, workerData } from "node:worker_threads";
import { messageOf } from "../shared/errors.js";
import { postable, type ThreadReply, type ThreadSetup } from "../shared/jobs/threads/messages.js";

interface JobModule {
  runJob(bytes: Uint8Array): Promise<Uint8Array>;
}

const setup: ThreadSetup = workerData;
const { runJob }: JobModule = await import(pathToFileURL(setup.jobModule).href);

async function answer(job: Uint8Array): Promise<ThreadReply> {
  const start = performance.now();
  try {
    return { result: postable(await runJob(job)), seconds: (performance.now() - start) / 1000 };
  } catch (error) {
    return { failure: (process.env.PARLUT_DEBUG && error instanceof Error && error.stack) || messageOf(error) };
  }
}

parentPort?.on("message", async (job: Uint8Array) => parentPort?.postMessage(await answer(job)));
