import type { EcoReport } from "../../coordinator/report/report.js";

export interface Seconds {
  wall: number;
  cpu: number;
}

type Patched = EcoReport & { periodPs: number; seconds: Seconds };

export interface Case {
  name: string;
  compile: Seconds;
  /** Absent if the command failed. It writes nothing that it has not proved. */
  patch?: Patched;
}

const isLocal = (patch: Patched): boolean => patch.recompiledCones === 0 && !patch.recompiledAll;
const movedPercent = (patch: Patched): number => (100 * patch.moved) / patch.atoms;
const periodPercent = (patch: Patched): number => 100 * (patch.periodPs / patch.periodBeforePs - 1);

export function lineOf({ name, compile, patch }: Case): string {
  if (!patch) return `${name.padEnd(15)} failed`;
  const outcome = isLocal(patch) ? "local" : `recompiled ${patch.recompiledAll ? "all" : patch.recompiledCones}`;
  return (
    `${name.padEnd(15)} ${patch.differing.length} differ: LUTs ~${patch.lutsChanged} +${patch.lutsAdded} ` +
    `-${patch.lutsRemoved}, ${outcome}, moved ${movedPercent(patch).toFixed(2)}%, ` +
    `period ${periodPercent(patch).toFixed(2)}%, ${patch.seconds.wall.toFixed(1)} s, ` +
    `${(compile.wall / patch.seconds.wall).toFixed(1)}x (CPU ${(compile.cpu / patch.seconds.cpu).toFixed(1)}x)`
  );
}

/** Errors that changed no function would flatter the figures, so they are only counted. */
export function summaryOf(all: Case[]): object {
  const cases = all.filter(({ patch }) => patch?.differing.length !== 0);
  const patches = cases.flatMap(({ patch, compile }) => (patch ? { ...patch, compile } : []));
  const rounded = (value: number): number => Number(value.toFixed(2));
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
  const spread = (values: number[]): object => ({
    mean: rounded(mean(values)),
    median: rounded([...values].sort((a, b) => a - b)[values.length >> 1] ?? NaN),
    worst: rounded(Math.max(...values)),
  });
  const speedUp = (clock: keyof Seconds): number =>
    rounded(Math.exp(mean(patches.map(({ compile, seconds }) => Math.log(compile[clock] / seconds[clock])))));
  return {
    cases: cases.length,
    harmless: all.length - cases.length,
    proved: patches.length,
    localPercent: rounded((100 * patches.filter(isLocal).length) / cases.length),
    movedPercent: spread(patches.map(movedPercent)),
    periodPercent: spread(patches.map(periodPercent)),
    speedUp: speedUp("wall"),
    cpuSpeedUp: speedUp("cpu"),
  };
}
