/** report.html: one file that needs nothing else, and that its own policy bars from fetching anything. */

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { LutNetwork } from "../../../shared/netlist/lut-network.js";
import { builtFile } from "../../../shared/util/built-file.js";
import type { Report } from "../report.js";
import type { CellSurvey } from "./cells.js";
import { floorSection } from "./floor-plan.js";
import { heldSection } from "./held.js";
import { type Content, html, Markup } from "./markup.js";
import { physicalSection } from "./physical.js";
import { ecoSection, headline, warningList } from "./summary.js";
import { budgetSection, gainSection } from "./synthesis.js";
import { stageSection, timelineSection } from "./time.js";
import { criticalPath, mappedSlackSection, pathSection, placedSlackSection } from "./timing.js";

function browserFile(name: string): Markup {
  return new Markup(readFileSync(builtFile(`coordinator/report/browser/${name}`), "utf8"));
}

function placementRow({ grid, physical }: Report, { tiles, hardSites, endpointSlacks }: CellSurvey): Content {
  if (!grid || !physical) return false;
  const path = criticalPath(physical.timing);
  const floor = floorSection({ ...grid, tiles, hardSites, path: path?.points.map(({ x, y }) => ({ x, y })) ?? [] });
  const timing = path && html`<div class="stack">${pathSection(path)}${placedSlackSection(endpointSlacks, path)}</div>`;
  return html`<div class="row">${floor}${timing}</div>`;
}

/** `cells` is absent if nothing was placed. */
export function reportPage(report: Report, mapped: LutNetwork, cells?: CellSurvey): string {
  const { design, version, synthesis, physical, eco } = report;
  const script = browserFile("floor-plan.js");
  const hash = createHash("sha256").update(script.text).digest("base64");
  const sections = [
    eco && ecoSection(eco),
    !cells && mappedSlackSection(mapped),
    synthesis && [budgetSection(synthesis), gainSection(synthesis)],
    timelineSection(report),
    cells && physical && physicalSection(physical.trials, cells.periodPs),
    physical && heldSection(physical.held),
    stageSection(report),
  ];
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>${design} · parlut</title>
<style>${browserFile("style.css")}</style>
<header><h1>${design}</h1><p class="note">parlut ${version}. ${cells ? "Timing is estimated from the placement, before routing." : "Mapped, and not placed."}</p></header>
<main>
${headline(report)}${warningList(report.warnings)}${cells && placementRow(report, cells)}
<div class="flow">${sections}</div>
</main>
${cells && html`<script type="module">${script}</script>`}
</html>
`.text;
}
