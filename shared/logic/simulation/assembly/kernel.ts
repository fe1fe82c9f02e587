// AssemblyScript, compiled to WebAssembly SIMD. An argument of type usize is an address or a length in bytes.

/**
 * Evaluates the ANDs `first` … `end` − 1 on bytes `from` … `to` − 1 of their rows, 128 patterns an instruction.
 * `fanins` holds two literals a node, and `rows` one row of `stride` bytes a node.
 */
export function simulate(
  fanins: usize,
  rows: usize,
  stride: usize,
  first: u32,
  end: u32,
  from: usize,
  to: usize,
): void {
  for (let node = first; node < end; node++) {
    const a = load<u32>(fanins + 8 * node);
    const b = load<u32>(fanins + 8 * node + 4);
    const flipA = i32x4.splat(0 - (a & 1));
    const flipB = i32x4.splat(0 - (b & 1));
    const rowA = rows + usize(a >> 1) * stride;
    const rowB = rows + usize(b >> 1) * stride;
    const row = rows + usize(node) * stride;
    for (let at = from; at < to; at += 16) {
      v128.store(row + at, v128.and(v128.xor(v128.load(rowA + at), flipA), v128.xor(v128.load(rowB + at), flipB)));
    }
  }
}

/**
 * Makes `length` input literals true in one pattern, and brings the ANDs `first` … `end` − 1 up to date. Few of them
 * change, so it reads only the rows behind those that did. `changed` is room for a byte a node.
 */
export function setPattern(
  fanins: usize,
  rows: usize,
  stride: usize,
  first: u32,
  end: u32,
  changed: usize,
  pattern: u32,
  literals: usize,
  length: u32,
): void {
  const words = rows + 4 * usize(pattern >> 5);
  const bit = u32(1) << pattern;
  memory.fill(changed, 0, first);
  for (let index: usize = 0; index < length; index++) {
    const literal = load<usize>(literals + 4 * index);
    const word = words + (literal >> 1) * stride;
    const flip = ~(load<u32>(word) ^ (0 - u32(literal & 1))) & bit;
    store<u32>(word, load<u32>(word) ^ flip);
    store<bool>(changed + (literal >> 1), flip !== 0);
  }
  for (let node: usize = first; node < end; node++) {
    const a = load<usize>(fanins + 8 * node);
    const b = load<usize>(fanins + 8 * node + 4);
    let isChanged = (load<u8>(changed + (a >> 1)) | load<u8>(changed + (b >> 1))) !== 0;
    if (isChanged) {
      const left = load<u32>(words + (a >> 1) * stride) ^ (0 - u32(a & 1));
      const value = left & (load<u32>(words + (b >> 1) * stride) ^ (0 - u32(b & 1)));
      isChanged = value !== load<u32>(words + node * stride);
      store<u32>(words + node * stride, value);
    }
    store<bool>(changed + node, isChanged);
  }
}

/** One of the sixteen functions of two signals, by its four rows. */
function functionOf(rows: u64, a: v128, b: v128): v128 {
  const table = i32x4.splat(i32(rows));
  const whenLow = v128.bitselect(i32x4.shr_s(i32x4.shl(table, 30), 31), i32x4.shr_s(i32x4.shl(table, 31), 31), a);
  const whenHigh = v128.bitselect(i32x4.shr_s(i32x4.shl(table, 28), 31), i32x4.shr_s(i32x4.shl(table, 29), 31), a);
  return v128.bitselect(whenHigh, whenLow, b);
}

/**
 * Evaluates the LUTs `first` … `end` − 1 from the columns of a `LutNetwork`, by folding each table one pin at a time.
 * `folded` is room for sixteen vectors.
 */
export function simulateLuts(
  faninCounts: usize,
  fanins: usize,
  truths: usize,
  rows: usize,
  stride: usize,
  first: u32,
  end: u32,
  folded: usize,
): void {
  for (let net = first; net < end; net++) {
    const count = i32(load<u8>(faninCounts + net));
    const pins = fanins + 24 * net;
    const truth = load<u64>(truths + 8 * net);
    for (let at = rows; at < rows + stride; at += 16) {
      const a = count > 0 ? v128.load(at + load<usize>(pins) * stride) : i32x4.splat(0);
      const b = count > 1 ? v128.load(at + load<usize>(pins, 4) * stride) : i32x4.splat(0);
      let groups: usize = 1 << max(count - 2, 0);
      for (let group: usize = 0; group < groups; group++) {
        v128.store(folded + 16 * group, functionOf(truth >> (4 * group), a, b));
      }
      for (let pin = pins + 8; groups > 1; pin += 4) {
        const value = v128.load(at + load<usize>(pin) * stride);
        groups >>= 1;
        for (let to: usize = 0; to < 16 * groups; to += 16) {
          v128.store(folded + to, v128.bitselect(v128.load(folded + 2 * to, 16), v128.load(folded + 2 * to), value));
        }
      }
      v128.store(at + usize(net) * stride, v128.load(folded));
    }
  }
}
