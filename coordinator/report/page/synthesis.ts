/** What synthesis was asked for and what it gained: by job, by round and by engine. */
import type { Attainment } from "../../synthesis/rounds/attainment.js";
import type { RoundReport } from "../../synthesis/rounds/rounds.js";
import type { Report } from "../report.js";
import { Chart, extent } from "./chart.js";
import type { Content, Markup } from "./markup.js";
import { bar, counted, legend, section, table, whole } from "./parts.js";

type SynthesisReport = NonNullable<Report["synthesis"]>;

/** The part of a round's width that is left blank on each side. */
const ROUND_GAP = 0.08;

function roundMarks(chart: Chart, { budgets }: RoundReport, round: number): Content {
  const width = (1 - 2 * ROUND_GAP) / budgets.length;
  const radius = Math.max(1.5, Math.min(4, 60 * width));
  const jobMarks = ({ budget, before, reached, lutsSaved }: Attainment, at: number): Content => {
    const left = round + ROUND_GAP + at * width;
    const middle = left + width / 2;
    const hint = `Budget ${budget}: from ${before} to ${reached} levels, ${counted(lutsSaved, "LUT")} saved`;
    return [
      chart.line(
        [
          [left, budget],
          [left + width, budget],
        ],
        "blue",
      ),
      chart.line(
        [
          [middle, before],
          [middle, reached],
        ],
        "grey",
      ),
      chart.dot([middle, before], { tone: "grey", hint }, 0.6 * radius),
      chart.dot([middle, reached], { tone: reached <= budget ? "green" : "orange", hint }, radius),
    ];
  };
  return budgets.toSorted((a, b) => b.budget - a.budget || b.reached - a.reached || b.before - a.before).map(jobMarks);
}

export function budgetSection({ rounds }: SynthesisReport): Content {
  const jobs = rounds.flatMap(({ budgets }) => budgets);
  if (jobs.length === 0) return false;
  const { from, to } = extent(jobs.flatMap(({ budget, before, reached }) => [budget, before, reached]));
  const margin = Math.max(0.5, (to - from) / 20);
  const chart = new Chart(
    {
      title: "jobs, deepest first",
      from: 0,
      to: rounds.length,
      ticks: rounds.map((_, at) => [at + 0.5, `round ${at + 1}`]),
    },
    { title: "LUT levels", from: from - margin, to: to + margin },
  );
  const met = jobs.filter(({ budget, reached }) => reached <= budget).length;
  const note = `${whole(met)} of ${counted(jobs.length, "job")} met the budget. A job's depth is the design's, were every other job on budget.`;
  return section("budgets", "Budgets and depth reached", note, [
    chart.draw(
      "Each job's budget and depth",
      rounds.map((round, at) => roundMarks(chart, round, at)),
    ),
    legend([
      ["blue", "budget"],
      ["grey", "before"],
      ["green", "met"],
      ["orange", "missed"],
    ]),
  ]);
}

function engineTable(engines: SynthesisReport["engines"]): Content {
  const most = extent(engines.map(({ lutsSaved }) => lutsSaved)).to;
  const rows = engines
    .toSorted((a, b) => b.lutsSaved - a.lutsSaved)
    .map(({ engine, tried, won, lutsSaved, levelsSaved }) => [
      engine,
      bar(lutsSaved, most, "green"),
      ...[lutsSaved, levelsSaved, won, tried].map(whole),
    ]);
  return engines.length > 0 && table(["Engine", "", "LUTs saved", "Most levels", "Cones won", "Tried"], rows);
}

export function gainSection(synthesis: SynthesisReport): Markup {
  const { cover, rounds } = synthesis;
  const engines = synthesis.engines.filter(({ tried }) => tried > 0);
  const most = extent([cover, ...rounds].map(({ luts }) => luts)).to;
  const rows = [
    ["first cover", bar(cover.luts, most, "grey"), whole(cover.luts), whole(cover.depth), ""],
    ...rounds.map(({ luts, depth, jobs, partitions, kept }, at) => [
      `round ${at + 1}${kept ? "" : ", undone"}`,
      bar(luts, most, kept ? "blue" : "grey"),
      whole(luts),
      whole(depth),
      `${whole(jobs)} of ${whole(partitions)}`,
    ]),
  ];
  const note =
    engines.length > 0
      ? "An engine is credited with all that a job saved if it won cones there, so two engines may count one saving."
      : "No BDD engine rebuilt a cone: the gains are those of the AIG passes and the mapper.";
  return section("engines", "Gains by round and engine", note, [
    table(["After", "", "LUTs", "Depth", "Partitions sent"], rows),
    engineTable(engines),
  ]);
}
