/** The mapper's passes, which run in WebAssembly. `assembly/` says what each function does. */

import { ParlutError } from "../../errors.js";
import { MAX_LUT_SIZE } from "../../netlist/lut-network.js";
import { MAX_WASM_BYTES, startKernel } from "../../util/wasm.js";
import type { Literal, NodeId } from "../aig/literal.js";

// The row is a cut's leaf count, the two words of its table, and its leaves.
export const TRUTH = 1;
export const LEAVES = 3;

interface Exports {
  bytesFor(nodes: number, slots: number): number;
  rowStart(): number;
  open(inputs: number, lutSize: number, cutLimit: number, slots: number): void;
  addGate(a: Literal, b: Literal, choice: Literal, fanoutEstimate: number): void;
  know(node: NodeId): void;
  setWalking(on: boolean): void;
  forbidDuplication(on: boolean): void;
  describeEdges(node: NodeId, delay0: number, delay1: number, fanout: number, isHidden: number): void;
  setArrival(node: NodeId, arrival: number): void;
  arrivalOf(node: NodeId): number;
  forward(afresh: boolean, forDepth: boolean, exact: boolean, isFirst: boolean): void;
  clearCover(): void;
  demand(node: NodeId, deadline: number): void;
  backward(): void;
  coverSize(): number;
  readChosen(node: NodeId): number;
}

export interface CutKernel {
  calls: Exports;
  row: Int32Array;
  bytes: number;
}

export interface GraphShape {
  inputs: number;
  /** The most that it will have. */
  nodes: number;
  lutSize: number;
  cutLimit: number;
  hasKnown: boolean;
}

/** A memory is kept for the next graph, since a fresh one costs a page fault for every 4 KB; but not a larger one. */
const MAX_SPARE_BYTES = 128 * 2 ** 20;

let spare: CutKernel | undefined;

function start(bytes: number): CutKernel {
  const { exports, buffer } = startKernel<Exports>("shared/logic/mapping", bytes);
  return {
    calls: exports,
    row: new Int32Array(buffer, exports.rowStart(), LEAVES + MAX_LUT_SIZE),
    bytes: buffer.byteLength,
  };
}

/** A kernel whose graph has only the constant and the inputs. Hand it to `releaseKernel` afterwards. */
export function openKernel({ inputs, nodes, lutSize, cutLimit, hasKnown }: GraphShape): CutKernel {
  let kernel = spare ?? start(0);
  const slots = cutLimit + Number(hasKnown);
  const bytes = kernel.calls.bytesFor(nodes, slots);
  if (bytes > MAX_WASM_BYTES) {
    throw new ParlutError(`${nodes} nodes are more than the mapper can hold: its memory is limited to 4 GB`);
  }
  spare = undefined;
  if (bytes > kernel.bytes) kernel = start(Math.max(bytes, Math.min(2 * bytes, MAX_SPARE_BYTES)));
  kernel.calls.open(inputs, lutSize, cutLimit, slots);
  return kernel;
}

export function releaseKernel(kernel: CutKernel): void {
  if (kernel.bytes <= MAX_SPARE_BYTES) spare = kernel;
}
