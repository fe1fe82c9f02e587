import type { Aig } from "../aig/aig.js";

/** 1 for each node whose paths to the outputs meet in no one AND: no duplication-free cone can swallow it. */
export function fanoutFreeRoots(aig: Aig): Uint8Array {
  const owners = new Int32Array(aig.size);
  for (const output of aig.outputs) owners[output >> 1] = output >> 1;
  const roots = new Uint8Array(aig.size);
  for (let node = aig.size - 1; node >= aig.firstAnd; node--) {
    if (owners[node] === 0) continue;
    roots[node] = Number(owners[node] === node);
    for (let pin = 0; pin < 2; pin++) {
      const fanin = (pin === 0 ? aig.fanin0[node] : aig.fanin1[node]) >> 1;
      owners[fanin] = owners[fanin] === 0 || owners[fanin] === owners[node] ? owners[node] : fanin;
    }
  }
  return roots;
}
