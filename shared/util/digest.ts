import { createHash } from "node:crypto";

/** The SHA-256 of the parts, one after another. */
export function digest(...parts: (string | Uint8Array)[]): Buffer {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest();
}
