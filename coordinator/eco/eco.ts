/** An engineering change, a stage a line. */

import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { CheckError, FitError, InputError } from "../../shared/errors.js";
import type { AtomId } from "../../shared/netlist/atoms/atom.js";
import { designOf } from "../../shared/netlist/atoms/to-design.js";
import type { AigDesign, LutDesign } from "../../shared/netlist/design.js";
import { isCut } from "../../shared/netlist/marks.js";
import { recoverNames } from "../../shared/netlist/recover-names.js";
import { lutsToAig } from "../../shared/netlist/to-aig.js";
import { placedTiming } from "../../shared/timing/timed.js";
import { checkFinal } from "../check/check-final.js";
import { checkSafety } from "../check/check-safety.js";
import type { Signal, Step } from "../check/derivation.js";
import { CHECKPOINT_FILE, type Checkpoint, NO_SIGNAL, readCheckpoint } from "../checkpoint/checkpoint.js";
import { movement } from "../checkpoint/layout.js";
import {
  conclude,
  constrain,
  type Derived,
  figuresOf,
  type Implementation,
  type ImplementOptions,
  startFrom,
} from "../implement.js";
import { Monitor } from "../monitor.js";
import { type InputOptions, implementOptionsOf, readOptionsOf } from "../options.js";
import { Circuit } from "../physical/circuit.js";
import { absorbFeeders } from "../physical/feeders.js";
import { OutputFolder } from "../report/output-folder.js";
import type { EcoReport, Report } from "../report/report.js";
import { type ExtraFormat, netlistFiles, writeResults } from "../report/results.js";
import { drive } from "../steps.js";
import { readForDevice } from "../targets/read-for-device.js";
import { targetOf } from "../targets/resolve.js";
import { type Patch, patchNetwork, type Tally } from "./patch.js";
import { provePatch } from "./prove.js";
import { rebuild } from "./rebuild.js";
import { Replay } from "./replay.js";
import { seatNewAtoms } from "./seat.js";
import { settle } from "./settle.js";

/** The method's authors lose 2% of the period, so more than that is worth a warning. */
const NOTABLY_SLOWER = 1.02;

export interface EcoOptions extends InputOptions {
  /** The folder for the results. It must not be the earlier build's. */
  output: string;
  /** Formats to write beside BLIF. */
  emit?: readonly ExtraFormat[];
  /** A file of timing constraints. A build that had one needs one. */
  sdc?: string;
}

/** What each net of the old tidied netlist has become in the new one. */
function firstSignals(old: Checkpoint, patch: Patch, signalOfMapped: Int32Array): Map<Signal, Signal> {
  const signals = new Map<Signal, Signal>();
  old.signalOfMapped.forEach((signal, net) => {
    if (signal !== NO_SIGNAL && !signals.has(signal))
      signals.set(signal, signalOfMapped[patch.netOf[net]] ?? NO_SIGNAL);
  });
  return signals;
}

async function placePatch(
  old: Checkpoint,
  design: LutDesign,
  patch: Patch,
  options: ImplementOptions,
  monitor: Monitor,
): Promise<Implementation> {
  const { arch, seed, passes, layout } = old;
  const { tidied, signalOfMapped, held } = await startFrom(design, options, monitor);

  const replayed = async (steps: Step[]): Promise<Pick<Derived, "circuit" | "rules" | "analyserFor">> => {
    const replay = new Replay(tidied, firstSignals(old, patch, signalOfMapped), held);
    for (const step of steps) replay.take(step);
    const { netlist, placement } = rebuild({ tidied, replay, layout, arch, held });
    const signals = new Int32Array(netlist.size).map((_, atom) => atom);
    const circuit = new Circuit(netlist, placement, { netOf: signals, frozen: held }, replay.steps);
    const written = designOf(netlist);
    const derivation = circuit.derivation(written);
    checkFinal(tidied, written.design, derivation);
    const timing = await constrain(netlist, options, (): void => {});
    checkSafety({ tidied, held, netlist, written, derivation, rules: timing.rules });
    return { circuit, ...timing };
  };
  const {
    circuit: placed,
    rules,
    analyserFor,
  } = await monitor.stage("replay", () =>
    replayed(old.steps).catch((error: unknown) => {
      if (!(error instanceof CheckError)) throw error;
      monitor.warn(`the earlier build's physical synthesis does not carry over (${error.message}), so more will move`);
      return replayed([]);
    }),
  );
  const before = await monitor.stage("place", async () => {
    const { netlist, placement } = placed;
    const isThere = (lut: AtomId, pin: AtomId): boolean =>
      !placement.isPlaced(lut) || !placement.isPlaced(pin) || placement.tileOf(lut) === placement.tileOf(pin);
    absorbFeeders(placed, arch, isThere);
    seatNewAtoms(netlist, placement, arch);
    const figures = figuresOf(placed, arch);
    const period = old.constrainedPs ?? old.periodPs;
    await drive(settle(placed, { model: placedTiming(arch, analyserFor), passes, seed, period }), monitor);
    return figures;
  });
  return conclude(
    { design, tidied, signalOfMapped, held, asPacked: arch, before, circuit: placed, trials: [], rules, analyserFor },
    options,
    monitor,
  );
}

interface Changed {
  mapped: LutDesign;
  implementation: Implementation;
  tally: Tally & { recompiledAll: boolean; differing: string[] };
}

/** Patches the build, or else compiles the design afresh. */
async function realise(
  old: Checkpoint,
  wanted: AigDesign,
  options: ImplementOptions,
  monitor: Monitor,
): Promise<Changed> {
  const afresh = async (why: string, differing: string[]): Promise<Changed> => {
    monitor.warn(`${why}, so the whole design is compiled afresh`);
    const fresh = await (await import("./afresh.js")).compileAfresh(wanted, options, monitor);
    const [lutsRemoved, lutsAdded] = [old, fresh].map((build) => build.mapped.logic.lutCount());
    const tally = { differing, lutsChanged: 0, lutsAdded, lutsRemoved, recompiledCones: 0, recompiledAll: true };
    return { ...fresh, tally };
  };
  if (wanted.boxes.some(isCut)) return afresh("a patch could not keep the nets that are marked", []);
  const { mapped: before, arch } = old;
  const source = old.source ?? lutsToAig(before.logic);
  const patch = await monitor.stage("patch", () => drive(patchNetwork(before, source, wanted, arch.lutSize), monitor));
  await monitor.stage("prove", () => provePatch(before.logic, source, wanted.logic, patch));
  const { network, tally, differing } = patch;
  const innerNames = await monitor.stage("name", () => recoverNames(wanted, network));
  const mapped = { ...wanted, logic: network, innerNames };
  try {
    const implementation = await placePatch(old, mapped, patch, options, monitor);
    if (tally.recompiledCones > 0)
      monitor.warn(`cones that had no local patch, and were recompiled: ${tally.recompiledCones}`);
    return { mapped, implementation, tally: { differing, ...tally, recompiledAll: false } };
  } catch (error) {
    if (!(error instanceof FitError)) throw error;
    return afresh(error.message, differing);
  }
}

/** Patches the build in the folder `build` to match a changed design, and writes the results to `options.output`. */
export async function eco(build: string, design: string | string[], options: EcoOptions): Promise<Report> {
  const files = [design].flat();
  const { output, emit, sdc } = options;
  const monitor = new Monitor(options);
  const old = await monitor.stage("read", () => readCheckpoint(build));
  const target = await targetOf(old.arch);
  if (!target.canPatch) {
    throw new InputError(`is a build for ${old.arch.name}, which eco cannot patch: compile again`, { file: build });
  }
  if (existsSync(output) && realpathSync(output) === realpathSync(build)) {
    throw new InputError("is the earlier build, which is never changed: choose another -o", { file: output });
  }
  if (old.constrainedPs !== undefined && sdc === undefined)
    throw new InputError("had timing constraints: give them with --sdc", { file: build });
  const { arch, seed, passes } = old;
  const grid = old.isGridFixed ? old.layout.grid : undefined;
  const physicalOptions = {
    ...(await implementOptionsOf({ emit, sdc, seed, grid, physical: passes })),
    arch,
    plainRegisters: old.plainRegisters,
  };
  const folder = new OutputFolder(output, [...files, sdc ?? "", join(build, CHECKPOINT_FILE)]);
  folder.reserve([...netlistFiles("mapped", emit), ...netlistFiles("final", emit), CHECKPOINT_FILE]);

  const forDevice = { ...physicalOptions, grid: old.layout.grid };
  const reading = { ...readOptionsOf(options, monitor), named: physicalOptions.named };
  const wanted = await monitor.stage("read", () => readForDevice(files, reading, forDevice));
  const { mapped, implementation, tally } = await realise(old, wanted, physicalOptions, monitor);
  if (implementation.periodPs > NOTABLY_SLOWER * old.periodPs) {
    monitor.warn(
      `the period grew from ${old.periodPs} to ${implementation.periodPs} ps; a fresh compile may do better`,
    );
  }
  const moves = movement(old.layout, implementation.snapshot.layout);
  const report: EcoReport = { ...tally, ...moves, periodBeforePs: old.periodPs };
  const source = wanted.boxes.some(isCut) ? lutsToAig(mapped.logic) : wanted.logic;
  const outcome = { mapped, source, implementation, eco: report };
  return monitor.stage("write", () => writeResults(folder, outcome, monitor, emit));
}
