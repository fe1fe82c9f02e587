import { readFileSync } from "node:fs";
import { builtFile } from "./util/built-file.js";

export const VERSION: string = JSON.parse(readFileSync(builtFile("../package.json"), "utf8")).version;
