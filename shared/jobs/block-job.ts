/** The job of mapping a partition of LUTs to a logic block, its result, and their bytes. */
import { Packr } from "msgpackr/pack";
import { Unpackr } from "msgpackr/unpack";
import type { Block, Configuration } from "../logic/blocks/block.js";
import { type LutNetwork, MAX_LUT_SIZE } from "../netlist/lut-network.js";
import { fieldsOf, integerIn, integersIn, listIn, malformed } from "./fields.js";
import type { Schedule } from "./job.js";
import { decodeLuts, encodeLuts } from "./logic-codec.js";

/** MessagePack never uses this byte, so it tells these jobs from the others. */
const MARK = 0xc1;
const FORMAT = 1;
const WIRE = { moreTypes: true, useRecords: false };

export interface BlockJob {
  block: Block;
  /** The largest LUT that the block can be. The incumbent has none larger. */
  lutSize: number;
  incumbent: LutNetwork;
  limit: Schedule;
  /** How many times the logic is decomposed and mapped anew. */
  rounds: number;
  seed: number;
}

/** Each LUT of the network that has inputs is one block. */
export interface BlockNetwork {
  network: LutNetwork;
  /** By net. Variable i is the LUT's fanin i. */
  configurations: (Configuration | undefined)[];
}

function seal(fields: object): Uint8Array {
  return new Uint8Array(Buffer.concat([Uint8Array.of(MARK), new Packr(WIRE).pack({ format: FORMAT, ...fields })]));
}

function unseal(bytes: Uint8Array): Record<string, unknown> {
  const fields = fieldsOf(new Unpackr(WIRE).unpack(bytes.subarray(1)), "a message");
  integerIn(fields, "format", FORMAT, FORMAT);
  return fields;
}

export function isBlockJob(bytes: Uint8Array): boolean {
  return bytes[0] === MARK;
}

export function encodeBlockJob(job: BlockJob): Uint8Array {
  return seal({ ...job, incumbent: encodeLuts(job.incumbent) });
}

export function decodeBlockJob(bytes: Uint8Array): BlockJob {
  const fields = unseal(bytes);
  const lutSize = integerIn(fields, "lutSize", 2, MAX_LUT_SIZE);
  const incumbent = decodeLuts(fields.incumbent, lutSize);
  const [block, limit] = [fieldsOf(fields.block, "a block"), fieldsOf(fields.limit, "a schedule")];
  for (const list of ["pins", "cascade", "cells"]) listIn(block, list);
  return {
    block: block as unknown as Block,
    lutSize,
    incumbent,
    limit: {
      arrivals: integersIn(limit, "arrivals", incumbent.inputCount),
      deadlines: integersIn(limit, "deadlines", incumbent.outputs.length),
    },
    rounds: integerIn(fields, "rounds", 0, 2 ** 10),
    seed: integerIn(fields, "seed", 0, 2 ** 32),
  };
}

export function encodeBlockResult({ network, configurations }: BlockNetwork): Uint8Array {
  return seal({ network: encodeLuts(network), configurations });
}

/** The configurations are the caller's to check. */
export function decodeBlockResult(bytes: Uint8Array, { incumbent }: BlockJob): BlockNetwork {
  const fields = unseal(bytes);
  const network = decodeLuts(fields.network, MAX_LUT_SIZE);
  if (network.inputCount !== incumbent.inputCount || network.outputs.length !== incumbent.outputs.length)
    malformed("the logic does not have the partition's inputs and outputs");
  return { network, configurations: listIn(fields, "configurations") as BlockNetwork["configurations"] };
}
