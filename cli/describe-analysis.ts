/** What `analyse` prints. */
import type { Attractors } from "../library/attractors/attractors.js";
import type { OutputAnalysis, Statistics } from "../worker/synthesis/engines/dsd/analysis.js";

/** The cycles of one component that are listed; JSON has them all. */
const LISTED = 8;

export function describeStatistics({ name, inputs, outputs, registers, boxes, ands, xors, depth }: Statistics): string {
  return [
    `${name}: ${inputs} inputs, ${outputs} outputs, ${registers} registers, ${boxes} black boxes`,
    `${ands} AND gates (${xors} XORs among them), ${depth} deep`,
  ].join("\n");
}

export function describeOutput({ name, kind, ands, decomposition }: OutputAnalysis): string {
  const label = kind === "register" ? `next ${name}` : name;
  if (!decomposition) return `${label}: too large to decompose  [${ands} gates]`;
  const { formula, support, bddNodes } = decomposition;
  return `${label} = ${formula}  [${support} inputs, ${ands} gates, ${bddNodes} BDD nodes]`;
}

export function describeAttractors({ registers, components, lengths }: Attractors): string {
  const relevant = components.reduce((sum, component) => sum + component.registers.length, 0);
  const lines = [`${relevant} of ${registers} registers matter; components: ${components.length}`];
  for (const { registers: names, cycles } of components) {
    lines.push(
      names.join(" "),
      ...cycles.slice(0, LISTED).map(({ length, state }) => `  length ${length} through ${state}`),
    );
    if (cycles.length > LISTED) lines.push(`  and ${cycles.length - LISTED} more`);
  }
  const total = lengths.reduce((sum, { count }) => sum + count, 0n);
  lines.push(`attractors: ${total} (${lengths.map(({ length, count }) => `${count} of length ${length}`).join(", ")})`);
  return lines.join("\n");
}

/** Counts and lengths of the whole are strings, since they can outgrow a double. */
export function attractorsAsJson(attractors: Attractors): object {
  return {
    ...attractors,
    lengths: attractors.lengths.map(({ length, count }) => ({ length: String(length), count: String(count) })),
  };
}
