/** The entry of a thread that helps the global placer. */
import { workerData } from "node:worker_threads";
import { help } from "./thread-pool.js";

help(workerData);
