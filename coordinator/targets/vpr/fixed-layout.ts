import type { Grid } from "../../../shared/device/arch.js";

/** The name that VPR's `--device` takes. */
const DEVICE_NAME = "parlut";

/** A VPR architecture file with its layout replaced by a fixed one of this grid. The rest is kept as it was written. */
export function withFixedLayout(vprXml: string, { width, height }: Grid): string {
  // Blanking the comments keeps every offset, and hides any layout that is commented out.
  const bare = vprXml.replace(/<!--[\s\S]*?-->/g, (comment) => " ".repeat(comment.length));
  const layout = /<(auto_layout|fixed_layout)\b[^>]*>([\s\S]*?)<\/\1\s*>/d.exec(bare)?.indices as [number, number][];
  const [[start, end], , rules] = layout;
  const opening = `<fixed_layout name="${DEVICE_NAME}" width="${width}" height="${height}">`;
  return `${vprXml.slice(0, start)}${opening}${vprXml.slice(...rules)}</fixed_layout>${vprXml.slice(end)}`;
}
