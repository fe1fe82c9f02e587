import { isBlockJob } from "../shared/protocol/block-job.js";
import { decodeJob, encodeResult } from "../shared/protocol/job.js";
import { optimise } from "./optimise.js";
import { PartitionWork } from "./partition-work.js";

export { practiceJobs } from "./warm-up.js";

/** Optimises one partition. The result is a function of the job's bytes alone, and is proved equal to the job. */
export async function runJob(bytes: Uint8Array): Promise<Uint8Array> {
  if (isBlockJob(bytes)) return (await import("./blocks/job.js")).runBlockJob(bytes);
  const job = decodeJob(bytes);
  const work = new PartitionWork(job);
  const candidates = optimise(work);
  const proved = candidates.findIndex((candidate) => candidate.prove());
  const unproved = proved < 0 ? candidates.length : proved;
  return encodeResult({ network: candidates[proved]?.network, unproved, engines: work.tallies });
}
