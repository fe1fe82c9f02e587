/** The one place where input bytes come from: it undoes gzip, UTF-16 and byte-order marks as the file streams by. */
import { createReadStream } from "node:fs";
import { parse } from "node:path";
import { pipeline, Readable } from "node:stream";
import { InputError, messageOf } from "../../errors.js";
import { LIMITS, overLimit } from "../limits.js";

type Chunks = AsyncGenerator<Buffer, void>;

export interface InputFile {
  /** As the user gave it; `-` is standard input. */
  path: string;
  /** As messages spell it. */
  name: string;
  /** The start of the content, to tell its format by. */
  head: Buffer;
  /** The whole content; text is UTF-8. */
  chunks: Chunks;
  /** Needed only if the chunks are not read to their end. */
  close(): Promise<unknown>;
}

const CHUNK_BYTES = 2 ** 20;
/** Reaches past a long licence comment. */
const HEAD_BYTES = 2 ** 16;

const CAUSES: Map<unknown, string> = new Map([
  ["ENOENT", "no such file"],
  ["ENOTDIR", "no such file"],
  ["EISDIR", "is a folder, not a file"],
  ["EACCES", "permission denied"],
  ["Z_BUF_ERROR", "the gzip stream is cut short"],
  ["Z_DATA_ERROR", "the gzip stream is damaged"],
  ["ERR_ENCODING_INVALID_ENCODED_DATA", "the UTF-16 text is damaged"],
]);

export async function openInput(path: string): Promise<InputFile> {
  const name = path === "-" ? "<stdin>" : path;
  const decoded = content(path, name);
  const [head, chunks] = await peek(decoded);
  return { path, name, head, chunks, close: (): Promise<unknown> => decoded.return() };
}

export async function readWhole(input: InputFile): Promise<Buffer> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of input.chunks) {
    size += chunk.length;
    if (size > LIMITS.wholeFileBytes) {
      throw new InputError(`holds ${overLimit("bytes", LIMITS.wholeFileBytes)} for its format`, { file: input.name });
    }
    parts.push(chunk);
  }
  return Buffer.concat(parts, size);
}

async function* content(path: string, name: string): Chunks {
  let stream: Readable | undefined;
  try {
    stream = path === "-" ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES });
    let [head, chunks] = await peek(stream[Symbol.asyncIterator]() as Chunks);
    if (head[0] === 0x1f && head[1] === 0x8b) [head, chunks] = await peek(gunzip(chunks));
    const encoding = wideEncoding(head);
    if (encoding) {
      const decoder = new TextDecoder(encoding, { fatal: true });
      for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
      decoder.decode();
      return;
    }
    let skip = head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf ? 3 : 0;
    for await (const chunk of chunks) {
      yield chunk.subarray(skip);
      skip = 0;
    }
  } catch (error) {
    const cause = CAUSES.get((error as NodeJS.ErrnoException).code) ?? messageOf(error);
    throw new InputError(cause, { file: name }, { cause: error });
  } finally {
    stream?.destroy();
  }
}

/** Without a mark, UTF-16 shows by the zero half of its first character, which is ASCII in every format. */
function wideEncoding(head: Buffer): string | undefined {
  if (head.length < 2) return undefined;
  const first = head.readUInt16BE(0);
  const isMarked = first === 0xfffe || first === 0xfeff;
  if (head.length >= 4 && (head.readUInt32BE(0) === 0xfffe0000 || head.readUInt32BE(0) === 0xfeff)) {
    throw new Error("is UTF-32 text; save it as UTF-8");
  }
  if (!isMarked && (head[0] === 0) === (head[1] === 0)) return undefined;
  return first === 0xfffe || head[1] === 0 ? "utf-16le" : "utf-16be";
}

async function* gunzip(packed: Chunks): Chunks {
  const { createGunzip } = await import("node:zlib");
  const inflater = createGunzip({ chunkSize: CHUNK_BYTES });
  // A failure also destroys the inflater, so the loop below throws it.
  pipeline(Readable.from(packed), inflater, () => {});
  let size = 0;
  for await (const chunk of inflater) {
    size += chunk.length;
    if (size > LIMITS.gzipFreeBytes && size > LIMITS.gzipRatio * inflater.bytesWritten) {
      throw new Error(`expands to ${overLimit("times its size", LIMITS.gzipRatio)}; if it is real, unpack it first`);
    }
    yield chunk;
  }
}

/** The first bytes of a stream, and the stream with those bytes put back as its first chunk. */
async function peek(chunks: Chunks): Promise<[Buffer, Chunks]> {
  const parts: Buffer[] = [];
  for (let size = 0; size < HEAD_BYTES; ) {
    const next = await chunks.next();
    if (next.done) break;
    parts.push(next.value);
    size += next.value.length;
  }
  const first = parts.length === 1 ? parts[0] : Buffer.concat(parts);
  async function* again(): Chunks {
    yield first;
    yield* chunks;
  }
  return [first.subarray(0, HEAD_BYTES), again()];
}

/** The file's name without its folder and extensions: the name of a design that states none. */
export function stemOf(input: InputFile): string {
  return input.path === "-" ? "top" : parse(input.path.replace(/\.gz$/i, "")).name;
}
