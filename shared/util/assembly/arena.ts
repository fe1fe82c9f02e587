// AssemblyScript. A kernel's memory is handed out in order and taken back all at once. `new` allocates here too.

const PAGE_BITS: usize = 16;
const ALIGNMENT: usize = 16;

declare function outOfMemory(): void;

let next: usize = 0;
/** What lies beyond was never handed out, so it is still zero and costs nothing until it is touched. */
let untouched: usize = 0;

/** Memory that may hold anything. */
export function allocate(bytes: usize): usize {
  return allocateMany(1, bytes);
}

export function allocateMany(count: i32, bytes: usize): usize {
  const start = (max(next, __heap_base) + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
  const end = u64(start) + u64(count) * u64(bytes) + ALIGNMENT;
  const missing = i32(end >> PAGE_BITS) + 1 - memory.size();
  if (missing > 0 && memory.grow(max(missing, memory.size() >> 2)) < 0 && memory.grow(missing) < 0) outOfMemory();
  next = usize(end - ALIGNMENT);
  untouched = max(untouched, next);
  return start;
}

export function allocateZeros(count: i32, bytes: usize): usize {
  const used = untouched;
  const start = allocateMany(count, bytes);
  if (start < used) memory.fill(start, 0, min(next, used) - start);
  return start;
}

export function mark(): usize {
  return next;
}

/** Takes back all that was allocated since the mark. No older object may have grown since. */
export function release(to: usize): void {
  next = to;
}
