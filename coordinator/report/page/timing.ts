/** The critical path, and how the slack is spread. */
import type { LutNetwork } from "../../../shared/netlist/lut-network.js";
import type { ClockTiming, TimedPath } from "../../../shared/timing/timing-report.js";
import { Chart, extent, roundStep } from "./chart.js";
import { type Content, html } from "./markup.js";
import { bar, counted, section, table, whole } from "./parts.js";

const MOST_BINS = 40;

/** The path with the least slack or, where no clock is constrained, the longest. */
export function criticalPath(clocks: ClockTiming[]): TimedPath | undefined {
  const slackOf = ({ slackPs, delayPs }: TimedPath): number => slackPs ?? -delayPs;
  return clocks.flatMap(({ paths }) => paths).sort((a, b) => slackOf(a) - slackOf(b))[0];
}

export function pathSection({ points, delayPs, slackPs }: TimedPath): Content {
  const delays = points.map(({ arrivalPs }, at) => arrivalPs - (points[at - 1]?.arrivalPs ?? 0));
  const longest = extent(delays).to;
  const rows = points.map(({ name, kind, x, y, arrivalPs }, at) => [
    html`<code>${name}</code>`,
    bar(delays[at], longest, "orange"),
    kind,
    `${x},${y}`,
    whole(delays[at]),
    whole(arrivalPs),
  ]);
  const slack = slackPs !== undefined && `, with a slack of ${whole(slackPs)} ps`;
  const note = [`${whole(delayPs)} ps over ${counted(points.length, "cell")}`, slack, "."];
  return section("path", "Critical path", note, table(["Cell", "", "Kind", "Tile", "Adds", "Arrival (ps)"], rows));
}

function histogram(slacks: number[], unit: string, against: string): Content {
  if (slacks.length === 0) return false;
  const { from, to } = extent(slacks);
  const step = Math.max(1, roundStep(to - from, MOST_BINS));
  // A bin begins at 0, so none holds both failing and passing endpoints.
  const first = Math.floor(from / step);
  const bins = new Array<number>(Math.floor(to / step) - first + 1).fill(0);
  for (const slack of slacks) bins[Math.floor(slack / step) - first]++;
  const shift = step === 1 ? 0.5 : 0;
  const chart = new Chart(
    { title: `slack (${unit})`, from: first * step - shift, to: (first + bins.length) * step - shift },
    { title: "endpoints", from: 0, to: extent(bins).to },
    240,
  );
  const boxes = bins.map((count, at) => {
    const least = (first + at) * step;
    const range = step === 1 ? whole(least) : `${whole(least)} to ${whole(least + step - 1)}`;
    const look = {
      tone: least < 0 ? "red" : "blue",
      hint: `${counted(count, "endpoint")} at ${range} ${unit}`,
    } as const;
    return count > 0 && chart.box([least - shift, 0], [least + step - shift, count], look);
  });
  return section(
    "slack",
    "Slack",
    `${counted(slacks.length, "endpoint")}, against ${against}.`,
    chart.draw("A histogram of slack", boxes),
  );
}

/** `slacks` are 0 on the critical path. */
export function placedSlackSection(slacks: number[], { slackPs }: TimedPath): Content {
  if (slackPs === undefined) return histogram(slacks, "ps", "the period reached");
  const failing = slacks.filter((slack) => slack + slackPs < 0).length;
  return histogram(
    slacks.map((slack) => slack + slackPs),
    "ps",
    `their constraints: ${whole(failing)} failing`,
  );
}

export function mappedSlackSection(network: LutNetwork): Content {
  const [levels, depth] = [network.levels(), network.depth()];
  return histogram(
    network.outputs.map((net) => depth - levels[net]),
    "levels",
    "the depth, since nothing is placed yet",
  );
}
