import type { Floor } from "../browser/floor.js";
import { html, Markup } from "./markup.js";
import { section } from "./parts.js";

/** The controls, the canvas and the data for browser/floor-plan.ts. */
export function floorSection(floor: Floor): Markup {
  const hasPartitions = floor.tiles.some(({ partitions }) => partitions.some((partition) => partition >= 0));
  // Without a "<", no name can end the element.
  const data = new Markup(JSON.stringify(floor).replaceAll("<", "\\u003c"));
  const body = html`<form class="controls">
<label><input type="radio" name="colour" value="criticality" checked> Criticality</label>
${hasPartitions && html`<label><input type="radio" name="colour" value="partition"> Partition</label>`}
<label><input type="checkbox" name="path" checked> Critical path</label>
<span><button type="button" name="in" aria-label="Zoom in">+</button><button type="button" name="out" aria-label="Zoom out">−</button><button type="button" name="fit">Fit</button></span>
</form>
<canvas role="img" aria-label="The floor plan"></canvas>
<p class="legend ramp">0% <i></i> 100% critical</p>
<output class="note"></output>
<script type="application/json">${data}</script>`;
  return section(
    "floor",
    "Floor plan",
    "Drag to move; Ctrl and the wheel zoom in on the cells. Point at a tile for its most critical one.",
    body,
  );
}
