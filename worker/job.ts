import { isBlockJob } from "../shared/jobs/block-job.js";
import { decodeJob, encodeResult } from "../shared/jobs/job.js";
import type { LutNetwork } from "../shared/netlist/lut-network.js";
import type { Candidate } from "./synthesis/candidate.js";
import { optimise } from "./synthesis/optimise.js";
import { PartitionWork } from "./synthesis/partition-work.js";

/** Optimises one partition. The result is a function of the job's bytes alone, and is proved equal to the job. */
export async function runJob(bytes: Uint8Array): Promise<Uint8Array> {
  if (isBlockJob(bytes)) return (await import("./synthesis/blocks/job.js")).runBlockJob(bytes);
  const job = decodeJob(bytes);
  const work = new PartitionWork(job);
  const { safe, speculative } = optimise(work);
  let unproved = 0;
  const firstProved = (candidates: Candidate[]): LutNetwork | undefined => {
    const index = candidates.findIndex((candidate) => candidate.prove());
    unproved += index < 0 ? candidates.length : index;
    return candidates[index]?.network;
  };
  const networks = { network: firstProved(safe), speculative: firstProved(speculative) };
  return encodeResult({ ...networks, unproved, engines: work.tallies });
}
