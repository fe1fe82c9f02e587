// The workers of bench/cluster-load.ts, in a process of their own. Each answers with the job's own logic.
import { once } from "node:events";
import { encodeResult } from "../../shared/jobs/job.js";
import { sampleJob } from "./sample-job.js";
import { startStandIns } from "./stand-ins.js";

const [nats, workers, bytes, seconds] = process.argv.slice(2);
const result = encodeResult({ network: sampleJob(Number(bytes)).incumbent, unproved: 0, engines: [] });
const leaving = once(process, "disconnect");
const stop = await startStandIns(nats, Number(workers), () => ({ result, seconds: Number(seconds) }));
process.send?.("ready");
await leaving;
await stop();
