/** What each step of physical synthesis gained. */
import type { Trial } from "../../physical/optimise.js";
import { Chart, extent } from "./chart.js";
import type { Content } from "./markup.js";
import { bar, legend, section, type Tone, table, whole } from "./parts.js";

const CHANGES: Record<Trial["change"], { name: string; tone: Tone }> = {
  retime: { name: "retiming", tone: "purple" },
  restructure: { name: "restructuring", tone: "green" },
  none: { name: "placement alone", tone: "orange" },
};

function periodChart(trials: Trial[], start: number, end: number): Content {
  const { from, to } = extent([start, end, ...trials.flatMap(({ placed }) => placed ?? [])]);
  const margin = Math.max(1, (to - from) / 12);
  const last = trials.length + 1;
  const chart = new Chart(
    { title: "steps tried", from: 0, to: last },
    { title: "period (ps)", from: from - margin, to: to + margin },
    180,
  );
  const keptPoints = trials.flatMap(({ kept, placed = start }, at): [number, number][] =>
    kept ? [[at + 1, placed]] : [],
  );
  const dots = trials.map(({ change, from, placed, kept }, at) => {
    const { name, tone } = CHANGES[change];
    const hint = `${name}: from ${whole(from)} to ${whole(placed ?? from)} ps${kept ? "" : ", undone"}`;
    return placed !== undefined && chart.dot([at + 1, placed], { tone: kept ? tone : "grey", hint });
  });
  return [
    chart.draw("The period after each step", [chart.line([[0, start], ...keptPoints, [last, end]], "blue"), dots]),
    legend([...Object.values(CHANGES).map(({ tone, name }): [Tone, string] => [tone, name]), ["grey", "undone"]]),
  ];
}

/** `end` is the period that the optimiser saw last: under constraints, that is not the longest path. */
export function physicalSection(trials: Trial[], end: number): Content {
  if (trials.length === 0) return false;
  const start = trials[0].from;
  const gainOf = (some: Trial[]): number =>
    some.reduce((sum, { from, placed = from, kept }) => sum + (kept ? from - placed : 0), 0);
  const steps = Object.entries(CHANGES).flatMap(([change, look]) => {
    const tried = trials.filter((trial) => trial.change === change);
    const kept = `${tried.filter((trial) => trial.kept).length} of ${tried.length}`;
    return tried.length > 0 ? { ...look, gain: gainOf(tried), kept } : [];
  });
  steps.push({ name: "annealing between steps", tone: "blue", gain: start - end - gainOf(trials), kept: "" });
  const most = extent(steps.map(({ gain }) => gain)).to;
  const rows = steps.map(({ name, tone, gain, kept }) => [name, bar(gain, most, tone), whole(gain), kept]);
  const note = `From ${whole(start)} to ${whole(end)} ps. Restructuring is Shannon expansion and decomposition.`;
  return section("physical", "Gains by physical step", note, [
    periodChart(trials, start, end),
    table(["Step", "", "Gain (ps)", "Kept"], rows),
  ]);
}
