/** Linear axes in SVG. Charts are drawn here and not in the browser, so they print and need no script. */
import { type Content, html, type Markup } from "./markup.js";
import { type Tone, whole } from "./parts.js";

const WIDTH = 560;
const MARGIN = { left: 64, right: 18, top: 12, bottom: 38 };
const TICKS = 6;

export interface Axis {
  title?: string;
  from: number;
  to: number;
  /** By default, round numbers. */
  ticks?: [value: number, label: string][];
  /** Lets the default ticks fall between whole numbers. */
  isFractional?: boolean;
}

export function extent(values: ArrayLike<number>): { from: number; to: number } {
  let [from, to] = [Infinity, -Infinity];
  for (let at = 0; at < values.length; at++) [from, to] = [Math.min(from, values[at]), Math.max(to, values[at])];
  return { from, to };
}

/** The least of 1, 2, 5, 10, … that covers `span` in `count` steps. */
export function roundStep(span: number, count: number): number {
  const power = 10 ** Math.floor(Math.log10(span / count || 1));
  return power * ([1, 2, 5].find((factor) => factor * power * count >= span) ?? 10);
}

function ticksOf({ from, to, ticks, isFractional }: Axis): [number, string][] {
  if (ticks) return ticks;
  const step = Math.max(roundStep(to - from, TICKS), isFractional ? 0 : 1);
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, at) => {
    const value = (first + at) * step;
    return [value, step < 1 ? String(Number(value.toPrecision(6))) : whole(value)];
  });
}

/** A mark's colour, and what the pointer shows over it. */
interface Look {
  tone: Tone;
  hint?: string;
}

type Point = [x: number, y: number];

/** Marks are placed in the units of the axes. */
export class Chart {
  constructor(
    private readonly across: Axis,
    private readonly up: Axis,
    private readonly height: number = 220,
    private readonly left: number = MARGIN.left,
  ) {}

  /** Never thinner than a hair, and with a gap to its neighbours where there is room. */
  box([x1, y1]: Point, [x2, y2]: Point, { tone, hint }: Look): Markup {
    const [span, top] = [this.x(x2) - this.x(x1), Math.min(this.y(y1), this.y(y2))];
    const [width, height] = [span > 3 ? span - 1 : Math.max(span, 1), Math.max(Math.abs(this.y(y2) - this.y(y1)), 1)];
    return html`<rect class="${tone}" x="${this.x(x1)}" y="${top}" width="${width}" height="${height}">${title(hint)}</rect>`;
  }

  dot([x, y]: Point, { tone, hint }: Look, radius: number = 4): Markup {
    return html`<circle class="${tone}" cx="${this.x(x)}" cy="${this.y(y)}" r="${radius}">${title(hint)}</circle>`;
  }

  line(points: Point[], tone: Tone): Markup {
    return html`<polyline class="${tone}" points="${points.map(([x, y]) => html`${this.x(x)},${this.y(y)} `)}"/>`;
  }

  draw(label: string, marks: Content): Markup {
    const { across, up, height, left } = this;
    const [right, bottom] = [WIDTH - MARGIN.right, height - MARGIN.bottom];
    const rows = ticksOf(up).map(
      ([value, text]) => html`<path class="rule" d="M${left} ${this.y(value)}H${right}"/>
<text x="${left - 6}" y="${this.y(value) + 4}" text-anchor="end">${text}</text>`,
    );
    const columns = ticksOf(across).map(
      ([value, text]) => html`<text x="${this.x(value)}" y="${bottom + 16}">${text}</text>`,
    );
    return html`<svg viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="${label}" text-anchor="middle">${rows}${columns}
<path class="axis" d="M${left} ${bottom}H${right}"/><text x="${(left + right) / 2}" y="${height - 4}">${across.title}</text>
<text transform="rotate(-90)" x="${-(MARGIN.top + bottom) / 2}" y="10">${up.title}</text><g class="marks">${marks}</g></svg>`;
  }

  private x(value: number): number {
    return this.left + shareOf(this.across, value) * (WIDTH - MARGIN.right - this.left);
  }

  private y(value: number): number {
    return MARGIN.top + (1 - shareOf(this.up, value)) * (this.height - MARGIN.top - MARGIN.bottom);
  }
}

function shareOf({ from, to }: Axis, value: number): number {
  return (value - from) / (to - from || 1);
}

function title(hint: string | undefined): Content {
  return hint !== undefined && html`<title>${hint}</title>`;
}
