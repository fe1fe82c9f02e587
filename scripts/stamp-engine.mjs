// Names the code that computes a job by a hash of its source, so that the name is the same wherever it is built.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

/** The packages whose behaviour shows in a result's bytes. */
const PACKAGES = ["cadical-wasm", "msgpackr"];

/** Writes dist/engine-version.txt. The working folder must be the package's root. */
export function stampEngine() {
  const hash = createHash("sha256");
  const sources = ["shared", "worker"].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => `${folder}/${file.replaceAll("\\", "/")}`),
  );
  for (const file of sources.filter((name) => name.endsWith(".ts")).sort()) {
    hash.update(`${file}\0${readFileSync(file, "utf8").replaceAll("\r\n", "\n")}\0`);
  }
  const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  for (const name of PACKAGES) hash.update(`${name}@${dependencies[name]}\0`);
  writeFileSync("dist/engine-version.txt", hash.digest("hex").slice(0, 12));
}
