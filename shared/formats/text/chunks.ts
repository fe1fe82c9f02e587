/** Large enough that writing a chunk costs little beside making it. */
const CHUNK_CHARACTERS = 2 ** 16;

/** Joins small pieces of text into chunks, so that no netlist has to fit in one string. */
export function* inChunks(pieces: Iterable<string>): Iterable<string> {
  let chunk = "";
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = "";
  }
  if (chunk !== "") yield chunk;
}
