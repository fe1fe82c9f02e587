import type { LutNetwork } from "../shared/netlist/lut-network.js";
import { isBlockJob } from "../shared/protocol/block-job.js";
import { decodeJob, encodeResult } from "../shared/protocol/job.js";
import type { Candidate } from "./candidate.js";
import { optimise } from "./optimise.js";
import { PartitionWork } from "./partition-work.js";

/** Optimises one partition. The result is a function of the job's bytes alone, and is proved equal to the job. */
export async function runJob(bytes: Uint8Array): Promise<Uint8Array> {
  if (isBlockJob(bytes)) return (await import("./blocks/job.js")).runBlockJob(bytes);
  const job = decodeJob(bytes);
  const work = new PartitionWork(job);
  const { safe, bold } = optimise(work);
  let unproved = 0;
  const firstProved = (candidates: Candidate[]): LutNetwork | undefined => {
    const index = candidates.findIndex((candidate) => candidate.prove());
    unproved += index < 0 ? candidates.length : index;
    return candidates[index]?.network;
  };
  const networks = { network: firstProved(safe), bold: firstProved(bold) };
  return encodeResult({ ...networks, unproved, engines: work.tallies });
}
