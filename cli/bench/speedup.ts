import type { JobRecord } from "../../coordinator/dispatch/dispatcher.js";

/** The stage in which the workers run. */
const WORK_STAGE = "work";

/** One timed compile. */
export interface Measurement {
  workers: number;
  /** From the start of the process to its end. */
  seconds: number;
  stages: Record<string, number>;
  timeline: JobRecord[];
}

export interface SpeedupPoint {
  workers: number;
  kind: "measured" | "projected";
  seconds: number;
  speedup: number;
  efficiency: number;
  /** Karp and Flatt's: the serial share that would explain this speed-up by Amdahl's law. Null for one worker. */
  serialFraction: number | null;
  /** The speed-up of the workers' stage alone. */
  workSpeedup: number;
  stages: Record<string, number>;
  /** How far the replay's time is from the measured one, as a share of it. Null where there is nothing to compare. */
  projectionError: number | null;
}

/** How long the rounds would take if each job, costliest first, went to the worker that is free first. */
export function replay(timeline: JobRecord[], workers: number): number {
  const rounds = new Map<number, number[]>();
  for (const job of timeline.toSorted((a, b) => b.cost - a.cost || a.index - b.index)) {
    const busy = rounds.get(job.round) ?? [];
    rounds.set(job.round, busy);
    if (busy.length < workers) busy.push(job.end - job.start);
    else busy[busy.indexOf(Math.min(...busy))] += job.end - job.start;
  }
  return [...rounds.values()].reduce((sum, busy) => sum + Math.max(...busy), 0);
}

/** Everything but the jobs themselves is taken to last as long as it did with one worker. */
function project(base: Measurement, workers: number): Pick<Measurement, "seconds" | "stages"> {
  const saved = replay(base.timeline, 1) - replay(base.timeline, workers);
  const stages = { ...base.stages, [WORK_STAGE]: (base.stages[WORK_STAGE] ?? 0) - saved };
  return { seconds: base.seconds - saved, stages };
}

/** A point for each count of workers. The first measurement is with one worker; counts without one are projected. */
export function speedupPoints(counts: number[], measurements: Measurement[]): SpeedupPoint[] {
  const base = measurements[0];
  return counts.map((workers) => {
    const measured = measurements.find((measurement) => measurement.workers === workers);
    const projected = project(base, workers);
    const { seconds, stages } = measured ?? projected;
    const speedup = base.seconds / seconds;
    return {
      workers,
      kind: measured ? "measured" : "projected",
      seconds,
      speedup,
      efficiency: speedup / workers,
      serialFraction: workers === 1 ? null : (1 / speedup - 1 / workers) / (1 - 1 / workers),
      workSpeedup: base.stages[WORK_STAGE] / stages[WORK_STAGE] || 1,
      stages,
      projectionError: measured && workers > 1 ? projected.seconds / seconds - 1 : null,
    };
  });
}
