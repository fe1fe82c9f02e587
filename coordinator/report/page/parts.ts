/** What the page's sections are made of, charts aside. */
import { type Content, html, type Markup } from "./markup.js";

/** The colours that the style sheet has a class for. */
export type Tone = "blue" | "orange" | "green" | "purple" | "red" | "grey";

/** With thousands parted. `toLocaleString` would take longer to start than the page takes to write. */
export function whole(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string): string {
  return `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function duration(seconds: number): string {
  return `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`;
}

export function section(id: string, title: string, note: Content, body: Content): Markup {
  return html`<section id="${id}"><h2>${title}</h2><p class="note">${note}</p>${body}</section>\n`;
}

/** The first column is for words, and the others are set to the right. */
export function table(header: string[], rows: Content[][]): Markup {
  return html`<div class="scroll"><table><thead><tr>${header.map((title) => html`<th>${title}</th>`)}</tr></thead>
<tbody>${rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>\n`)}</tbody></table></div>`;
}

/** A bar for a table's cell. A negative value has none. */
export function bar(value: number, most: number, tone: Tone = "blue"): Markup {
  const share = value > 0 ? value / most : 0;
  return html`<div class="bar"><i class="${tone}" style="width:${100 * share}%"></i></div>`;
}

export function legend(entries: [tone: Tone, meaning: string][]): Markup {
  const items = entries.map(([tone, meaning]) => html`<span><i class="${tone}"></i>${meaning}</span>`);
  return html`<p class="legend">${items}</p>`;
}
