/** Which registers physical synthesis had to leave in place, and why. */
import type { HeldRegisters } from "../../physical/holds/reasons.js";
import { type Content, html } from "./markup.js";
import { section, table, whole } from "./parts.js";

const MOST_NAMES = 4;

export function heldSection(held: HeldRegisters[]): Content {
  if (held.length === 0) return false;
  const rows = held.map(({ why, registers }) => [
    html`${why}<br><code>${registers.slice(0, MOST_NAMES).join(" ")}${registers.length > MOST_NAMES && " …"}</code>`,
    whole(registers.length),
  ]);
  const note = "Moving these could fail on a chip. report.json names them all.";
  return section("held", "Registers held in place", note, table(["Why", "Registers"], rows));
}
