/** Where the time went: by stage, and by worker. */
import type { JobRecord } from "../../dispatch/dispatcher.js";
import type { Report } from "../report.js";
import { Chart, extent } from "./chart.js";
import type { Content, Markup } from "./markup.js";
import { bar, counted, duration, legend, section, type Tone, table, whole } from "./parts.js";

const WORKERS_STAGES = ["work", "blocks"];
const ROUND_TONES: Tone[] = ["blue", "orange", "green", "purple", "red"];
/** A lane's height falls from the most to the least as lanes multiply. The least still holds a name. */
const LANE = { most: 34, least: 13, together: 220 };
const NAME_CHARACTERS = 16;

export function stageSection({ stages }: Report): Markup {
  const times = Object.values(stages);
  const [total, longest] = [times.reduce((sum, seconds) => sum + seconds, 0), extent(times).to];
  const rows = Object.entries(stages).map(([stage, seconds]) => [
    stage,
    bar(seconds, longest, WORKERS_STAGES.includes(stage) ? "green" : "blue"),
    duration(seconds),
    `${whole((100 * seconds) / (total || 1))}%`,
  ]);
  const note = "work" in stages ? "What is green runs on the workers. Rounds are summed." : "All on the coordinator.";
  return section("stages", "Time by stage", note, table(["Stage", "", "Time", "Share"], rows));
}

function toneOf(round: number): Tone {
  return ROUND_TONES[round % ROUND_TONES.length];
}

/** A worker with several threads runs jobs side by side, and gets a lane for each. */
function lanesOf(timeline: JobRecord[]): JobRecord[][] {
  const byWorker = new Map<string, JobRecord[][]>();
  for (const job of timeline.toSorted((a, b) => a.start - b.start)) {
    const lanes = byWorker.get(job.worker) ?? [];
    byWorker.set(job.worker, lanes);
    // A start is worked back from the result's arrival, so one job may seem to begin a little before the last ended.
    const free = lanes.find((lane) => lane[lane.length - 1].end <= job.start + (job.end - job.start) / 4);
    if (free) free.push(job);
    else lanes.push([job]);
  }
  const padded = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(12, "0"));
  return [...byWorker].sort(([a], [b]) => (padded(a) < padded(b) ? -1 : 1)).flatMap(([, lanes]) => lanes);
}

export function timelineSection({ timeline, jobs }: Report): Content {
  if (timeline.length === 0) return false;
  const lanes = lanesOf(timeline);
  const shortened = (name: string): string =>
    name.length > NAME_CHARACTERS ? `…${name.slice(1 - NAME_CHARACTERS)}` : name;
  const chart = new Chart(
    { title: "seconds", ...extent(timeline.flatMap(({ start, end }) => [start, end])), isFractional: true },
    { from: lanes.length, to: 0, ticks: lanes.map(([{ worker }], at) => [at + 0.5, shortened(worker)]) },
    50 + lanes.length * Math.max(LANE.least, Math.min(LANE.most, LANE.together / lanes.length)),
    110,
  );
  const boxes = lanes.map((lane, at) =>
    lane.map(({ round, index, worker, start, end }) => {
      const hint = `Round ${round + 1}, job ${index + 1}: ${duration(end - start)} on ${worker}`;
      return chart.box([start, at + 0.12], [end, at + 0.88], { tone: toneOf(round), hint });
    }),
  );
  const rounds = [...new Set(timeline.map(({ round }) => round))];
  const note = `${counted(jobs.total, "job")}: ${whole(jobs.cached)} from the cache, ${whole(jobs.retried)} retried. Between rounds the coordinator works alone.`;
  return section("timeline", "Jobs by worker", note, [
    chart.draw("Each worker's jobs over time", boxes),
    legend(rounds.map((round) => [toneOf(round), `round ${round + 1}`])),
  ]);
}
