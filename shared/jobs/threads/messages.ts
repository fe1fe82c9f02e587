/** What a job thread is started with. */
export interface ThreadSetup {
  /** The path of a module that exports `runJob`. */
  jobModule: string;
}

export type ThreadReply = { result: Uint8Array; seconds: number } | { failure: string };

/**
 * Posting a view copies the whole buffer behind it, so a view is cut out first. Bytes are never transferred:
 * once V8 has detached one buffer, every typed-array access in that thread pays for a check.
 */
export function postable(bytes: Uint8Array): Uint8Array {
  return bytes.byteLength === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
}
