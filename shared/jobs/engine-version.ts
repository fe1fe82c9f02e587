import { readFileSync } from "node:fs";
import { builtFile } from "../util/built-file.js";

/** A hash of the source that computes a job, taken by the build. Equal versions give equal results. */
export const ENGINE_VERSION: string = readFileSync(builtFile("engine-version.txt"), "utf8");
