// AssemblyScript, compiled to WebAssembly SIMD. Every argument but the node numbers is an address or a length in bytes.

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
