// The worker's service with options that the command line does not offer, given as JSON.
import { runWorker } from "../../dist/worker/service/main.js";

await runWorker(JSON.parse(process.argv[2]));
