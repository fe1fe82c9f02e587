/**
 * What a build keeps so that it can be changed later: the design as read, its mapping from before retiming, the steps
 * that led from there to the final netlist, and where that is placed. docs/eco.md describes the file.
 */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Packr } from "msgpackr/pack";
import { Unpackr } from "msgpackr/unpack";
import type { Arch, Grid } from "../../shared/device/arch.js";
import { InputError, messageOf } from "../../shared/errors.js";
import { decodeAig, decodeLuts, encodeAig, encodeLuts } from "../../shared/jobs/logic-codec.js";
import type { Aig } from "../../shared/logic/aig/aig.js";
import type { BlackBox, LutDesign } from "../../shared/netlist/design.js";
import { digest } from "../../shared/util/digest.js";
import type { Signal, Step } from "../check/derivation.js";
import type { PhysicalPass } from "../physical/pass-names.js";
import { archFromText, resolveArch } from "../targets/resolve.js";

export const CHECKPOINT_FILE = "checkpoint.bin";

const FORMAT = 2;
const MAGIC = "parlut checkpoint";
const HEADER = new RegExp(`^${MAGIC} (\\d{1,9}) ([0-9a-f]{64})\\n`);
const LONGEST_HEADER = 128;
/** Without `moreTypes`, an Int32Array would come back as a Buffer. */
const WIRE = { moreTypes: true, useRecords: false };

/** The atoms of the final netlist, as columns. */
export interface Layout {
  grid: Grid;
  /** As in final.fplace. */
  names: string[];
  /** What each atom carries; −1 for an output pad. */
  signals: Int32Array;
  /** Three numbers an atom: x, y and slot. x is −1 for an input that nothing reads. */
  sites: Int32Array;
  /** Atom i reads the signals from `pins[pinStarts[i]]` up to `pins[pinStarts[i + 1]]`. */
  pinStarts: Int32Array;
  pins: Int32Array;
}

/** The physical half of a checkpoint. Its first signals are the nets of the mapped netlist once that is tidied. */
export interface Snapshot {
  arch: Arch;
  seed: number;
  passes: readonly PhysicalPass[];
  /** Whether the user chose the grid, so that a change may not outgrow it. */
  isGridFixed?: boolean;
  plainRegisters?: boolean;
  periodPs: number;
  /** The period as the timing constraints weigh it, if the build had any. */
  constrainedPs?: number;
  /** By net of the mapped netlist; −1 where no output depends on it. */
  signalOfMapped: Int32Array;
  steps: Step[];
  layout: Layout;
}

export interface Checkpoint extends Snapshot {
  mapped: LutDesign;
  /** The logic as read, with the inputs and outputs of `mapped.logic`, and proved equal to it. Absent if it is that. */
  source?: Aig;
}

export const NO_SIGNAL: Signal = -1;

export function encodeCheckpoint({ mapped, source, ...snapshot }: Checkpoint): Uint8Array[] {
  const body = new Uint8Array(
    new Packr(WIRE).pack({
      ...snapshot,
      source: source && encodeAig(source),
      mapped: {
        ...mapped,
        logic: encodeLuts(mapped.logic),
        innerNames: [...mapped.innerNames],
        marks: [...(mapped.marks ?? [])],
        boxes: mapped.boxes.map((box) => ({ ...box, parameters: [...box.parameters] })),
      },
    }),
  );
  return [Buffer.from(`${MAGIC} ${FORMAT} ${digest(body).toString("hex")}\n`), body];
}

function decodeBody(body: Uint8Array): Checkpoint {
  const { mapped, source, ...snapshot } = new Unpackr(WIRE).unpack(body);
  return {
    ...snapshot,
    source: source ? decodeAig(source) : undefined,
    mapped: {
      ...mapped,
      logic: decodeLuts(mapped.logic, snapshot.arch.lutSize),
      innerNames: new Map(mapped.innerNames),
      marks: new Map(mapped.marks),
      boxes: mapped.boxes.map((box: BlackBox): BlackBox => ({ ...box, parameters: new Map(box.parameters) })),
    },
  };
}

/**
 * Version 1 had no hard blocks, and told its one real chip by a field `device`. An architecture that came from a name or
 * a VPR file is read from that again, so that it has all that this release knows of it.
 */
async function fromVersion1(old: Checkpoint): Promise<Checkpoint> {
  const { name, vprXml } = old.arch;
  if ("device" in old.arch) return { ...old, arch: await resolveArch(name) };
  if (vprXml === undefined) return old;
  // That release used all of a cluster's inputs, and rebuilt no register.
  const arch = { ...(await archFromText(vprXml, `${name}.xml`)), name, usableInputs: undefined };
  return { ...old, arch, plainRegisters: false };
}

export async function readCheckpoint(folder: string): Promise<Checkpoint> {
  const file = join(folder, CHECKPOINT_FILE);
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (cause) {
    throw new InputError("cannot be read: give the folder of a compile that went on to placement", { file }, { cause });
  }
  const damaged = (how: string): InputError => new InputError(`is damaged (${how}): compile again`, { file });
  const header = HEADER.exec(bytes.toString("latin1", 0, LONGEST_HEADER));
  const format = Number(new RegExp(`^${MAGIC} (\\d+)`).exec(bytes.toString("latin1", 0, LONGEST_HEADER))?.[1]);
  if (format > FORMAT) {
    throw new InputError(`has version ${format}, and this parlut reads up to ${FORMAT}: use a newer parlut`, { file });
  }
  if (!header || format < 1) throw damaged("it does not begin as a checkpoint does");
  const body = bytes.subarray(header[0].length);
  if (digest(body).toString("hex") !== header[2]) throw damaged("its checksum is wrong");
  try {
    return format === 1 ? await fromVersion1(decodeBody(body)) : decodeBody(body);
  } catch (error) {
    throw damaged(messageOf(error));
  }
}
