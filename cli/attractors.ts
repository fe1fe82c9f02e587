/** What `analyse --attractors` reads and prints. */
import { InvalidArgumentError } from "commander";
import type { Attractors } from "../coordinator/attractors/attractors.js";

export type Held = Map<string, 0 | 1>;

/** The cycles of one component that are listed; JSON has them all. */
const LISTED = 8;

export function parseHold(text: string, earlier: Held = new Map()): Held {
  const [, name, value] = /^(.+)=([01])$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("It must look like reset=1.");
  return earlier.set(name, value === "1" ? 1 : 0);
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
