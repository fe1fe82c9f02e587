/** The top of the page: the headline figures, the warnings, and what an engineering change did. */
import type { EcoReport, Report } from "../report.js";
import { type Content, html, type Markup } from "./markup.js";
import { counted, duration, section, table, whole } from "./parts.js";

/** report.json has the rest. */
const NAMES_LISTED = 100;

function figure(name: string, value: string, detail: Content): Markup {
  return html`<div><dt>${name}</dt><dd>${value}</dd><dd class="note">${detail}</dd></div>`;
}

function earlier(value: number | undefined, when: string): Content {
  return value !== undefined && `${whole(value)} ${when}`;
}

function placementFigures({ periodPs, wirelength, clusters, grid, physical, eco }: Report): Content {
  if (periodPs === null || !grid) return false;
  const hardBlocks = Object.entries(physical?.hardBlocks ?? {}).filter(([, count]) => count > 0);
  return [
    hardBlocks.map(([name, count]) => figure(name, whole(count), "hard blocks")),
    figure("Period", `${whole(periodPs)} ps`, periodPs > 0 && `${(1e6 / periodPs).toFixed(1)} MHz`),
    figure("Clusters", whole(clusters ?? 0), `on ${grid.width} × ${grid.height} tiles`),
    figure("Wirelength", whole(wirelength ?? 0), !eco && earlier(physical?.before.wirelength, "as first placed")),
  ];
}

function logicFigures({ luts, depth, synthesis, physical, block }: Report): Content {
  // Synthesis never saw a device's carry chains, so its first cover does not compare.
  if (physical?.device) {
    const { logicCells, carries, rams } = physical.device;
    return [
      figure("Logic cells", whole(logicCells), `${whole(carries)} with carry; ${counted(rams, "RAM")}`),
      figure("Depth", whole(depth), carries > 0 && "counting each carry"),
    ];
  }
  const hasHardBlocks = Object.values(physical?.hardBlocks ?? {}).some((count) => count > 0);
  const [start, when] = block ? [block, "in plain LUTs"] : [synthesis?.cover, "as first covered"];
  return [
    figure(block ? `${block.name} blocks` : "LUTs", whole(luts), earlier(start?.luts, when)),
    // The first cover's depth counts the levels that hard blocks take, which this one does not.
    figure("Depth", whole(depth), !hasHardBlocks && earlier(start?.depth, when)),
  ];
}

export function headline(report: Report): Markup {
  const { registers, physical, eco, jobs } = report;
  const seconds = Object.values(report.stages).reduce((sum, stage) => sum + stage, 0);
  return html`<dl id="headline">${[
    logicFigures(report),
    figure("Registers", whole(registers), !eco && earlier(physical?.before.registers, "as first placed")),
    placementFigures(report),
    figure("Time", duration(seconds), jobs.total > 0 && `${counted(jobs.total, "job")}, ${whole(jobs.proved)} proved`),
  ]}</dl>\n`;
}

export function warningList(warnings: string[]): Content {
  const items = warnings.map((warning) => html`<li>${warning}</li>`);
  return warnings.length > 0 && html`<ul id="warnings" class="scroll" aria-label="Warnings">${items}</ul>\n`;
}

export function ecoSection(eco: EcoReport): Markup {
  const { differing } = eco;
  const names = differing.slice(0, NAMES_LISTED).map((name) => html`<code>${name}</code> `);
  const rest = differing.length > NAMES_LISTED && `and ${whole(differing.length - NAMES_LISTED)} more`;
  const rows = [
    ["LUTs changed", whole(eco.lutsChanged)],
    ["LUTs added", whole(eco.lutsAdded)],
    ["LUTs removed", whole(eco.lutsRemoved)],
    ["Cones recompiled", eco.recompiledAll ? "all" : whole(eco.recompiledCones)],
    ["Cells moved or new", `${whole(eco.moved)} of ${whole(eco.atoms)}`],
    ["Period before", `${whole(eco.periodBeforePs)} ps`],
  ];
  const note = differing.length > 0 ? ["Functions that differ: ", names, rest] : "No function differs.";
  return section("eco", "The engineering change", note, table(["The patch", ""], rows));
}
