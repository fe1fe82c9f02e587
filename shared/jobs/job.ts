/** What the coordinator asks of a worker and what comes back, and their bytes. */
import { Packr, RESET_BUFFER_MODE } from "msgpackr/pack";
import { Unpackr } from "msgpackr/unpack";
import type { Aig } from "../logic/aig/aig.js";
import { type LutNetwork, MAX_LUT_SIZE } from "../netlist/lut-network.js";
import { ENGINE_NAMES, type EngineName } from "./engine-names.js";
import { type Fields, fieldsOf, integerIn, integersIn, listIn, malformed, oneOf } from "./fields.js";
import { decodeAig, decodeLuts, encodeAig, encodeLuts } from "./logic-codec.js";
import { EFFORTS, type Effort, GOALS, type Goal } from "./settings.js";

/** Results are stored in caches, so their format has a version. */
const FORMAT = 1;
const MAX_TIME = 2 ** 26;

/** Times at a partition's boundary, in LUT levels. */
export interface Schedule {
  arrivals: Int32Array;
  deadlines: Int32Array;
}

/** A schedule that would make the design shallower than the limit does. It may be out of reach. */
export interface Target extends Schedule {
  /** The design's depth under the limit. */
  fromDepth: number;
  /** Its depth under this schedule. */
  toDepth: number;
  /** How many more LUTs this partition may take, to halve the design's depth. */
  price: number;
}

export interface JobSettings {
  lutSize: number;
  goal: Goal;
  effort: Effort;
  seed: number;
  /** By default, the worker chooses. */
  engines?: readonly EngineName[];
}

export interface Job extends JobSettings {
  /** What the incumbent meets, and the result must. */
  limit: Schedule;
  target?: Target;
  /** Whether to resubstitute the mapped LUTs. That leaves them hard to speed up, so it waits for the depth to settle. */
  resubstitute: boolean;
  /** Counted from 0. Later rounds leave out what only a first look can gain. */
  round: number;
  /** A valid answer. */
  incumbent: LutNetwork;
  /** The same logic as the design had it, while that is known. */
  structure?: Aig;
}

export interface EngineTally {
  engine: EngineName;
  /** Cones that it worked on. */
  tried: number;
  /** Whether the result began as its proposal. */
  won: number;
  /** Its own steps, which do not depend on the machine. */
  cost: number;
}

export interface JobResult {
  /** Proved equal to the job. Absent where the incumbent stays. */
  network?: LutNetwork;
  /** Also proved, and faster if its inputs come as the target has them; but it misses the limit. */
  speculative?: LutNetwork;
  /** Better networks that were dropped because their proofs ran out of conflicts. */
  unproved: number;
  engines: EngineTally[];
}

// Without `moreTypes`, an Int32Array would come back as a Buffer.
const WIRE = { moreTypes: true, useRecords: false };
const packer = new Packr(WIRE);
const unpacker = new Unpackr(WIRE);

function seal(fields: Fields): Uint8Array {
  // `pack` returns a view of a buffer that it will use again.
  return new Uint8Array(packer.pack({ format: FORMAT, ...fields }, RESET_BUFFER_MODE));
}

function unseal(bytes: Uint8Array): Fields {
  const fields = fieldsOf(unpacker.unpack(bytes), "a message");
  integerIn(fields, "format", FORMAT, FORMAT);
  return fields;
}

function decodeSchedule(value: unknown, network: LutNetwork): Schedule {
  const fields = fieldsOf(value, "a schedule");
  const arrivals = integersIn(fields, "arrivals", network.inputCount);
  const deadlines = integersIn(fields, "deadlines", network.outputs.length);
  const isTime = (time: number): boolean => time >= 0 && time <= MAX_TIME;
  return arrivals.every(isTime) && deadlines.every(isTime)
    ? { arrivals, deadlines }
    : malformed("a time is out of range");
}

function decodeTarget(value: unknown, network: LutNetwork): Target {
  const fields = fieldsOf(value, "a target");
  const fromDepth = integerIn(fields, "fromDepth", 1, MAX_TIME);
  const toDepth = integerIn(fields, "toDepth", 0, fromDepth - 1);
  return { ...decodeSchedule(value, network), fromDepth, toDepth, price: integerIn(fields, "price", 0, 2 ** 40) };
}

function checkPins(logic: Aig | LutNetwork, incumbent: LutNetwork): void {
  if (logic.inputCount === incumbent.inputCount && logic.outputs.length === incumbent.outputs.length) return;
  malformed("the logic does not have the partition's inputs and outputs");
}

export function encodeJob(job: Job): Uint8Array {
  const { lutSize, goal, effort, seed, engines, limit, target, resubstitute, round } = job;
  const logic = { incumbent: encodeLuts(job.incumbent), structure: job.structure && encodeAig(job.structure) };
  return seal({ lutSize, goal, effort, seed, engines, limit, target, resubstitute, round, ...logic });
}

export function decodeJob(bytes: Uint8Array): Job {
  const fields = unseal(bytes);
  const lutSize = integerIn(fields, "lutSize", 2, MAX_LUT_SIZE);
  const incumbent = decodeLuts(fields.incumbent, lutSize);
  const structure = fields.structure ? decodeAig(fields.structure) : undefined;
  if (structure) checkPins(structure, incumbent);
  return {
    lutSize,
    goal: oneOf(fields.goal, GOALS),
    effort: oneOf(fields.effort, EFFORTS),
    seed: integerIn(fields, "seed", 0, 2 ** 32),
    engines: fields.engines ? listIn(fields, "engines").map((name) => oneOf(name, ENGINE_NAMES)) : undefined,
    incumbent,
    structure,
    limit: decodeSchedule(fields.limit, incumbent),
    target: fields.target ? decodeTarget(fields.target, incumbent) : undefined,
    resubstitute: fields.resubstitute === true,
    round: integerIn(fields, "round", 0, 2 ** 16),
  };
}

export function encodeResult({ network, speculative, unproved, engines }: JobResult): Uint8Array {
  return seal({
    network: network && encodeLuts(network),
    speculative: speculative && encodeLuts(speculative),
    unproved,
    engines,
  });
}

export function decodeResult(bytes: Uint8Array, job: Job): JobResult {
  const fields = unseal(bytes);
  const [network, speculative] = [fields.network, fields.speculative].map((field) => {
    const logic = field ? decodeLuts(field, job.lutSize) : undefined;
    if (logic) checkPins(logic, job.incumbent);
    return logic;
  });
  const count = (from: Fields, name: string): number => integerIn(from, name, 0, Number.MAX_SAFE_INTEGER);
  const engines = listIn(fields, "engines").map((entry): EngineTally => {
    const tally = fieldsOf(entry, "an engine's tally");
    const engine = oneOf(tally.engine, ENGINE_NAMES);
    return { engine, tried: count(tally, "tried"), won: count(tally, "won"), cost: count(tally, "cost") };
  });
  return { network, speculative, unproved: count(fields, "unproved"), engines };
}

/** By how many levels each output misses its deadline; negative where it is early. */
export function lateness(network: LutNetwork, { arrivals, deadlines }: Schedule): Int32Array {
  const levels = network.levels(arrivals);
  return deadlines.map((deadline, output) => levels[network.outputs[output]] - deadline);
}

/** That of the latest output, or 0 if there is none. */
export function worstLateness(network: LutNetwork, schedule: Schedule): number {
  const all = lateness(network, schedule);
  return all.reduce((worst, late) => Math.max(worst, late), all[0] ?? 0);
}

export function meets(network: LutNetwork, schedule: Schedule): boolean {
  return worstLateness(network, schedule) <= 0;
}
