/** With `auto`, regions are used only if the paper's rule expects them to help. */
export const REGION_MODES = ["off", "auto", "on"] as const;
export type RegionMode = (typeof REGION_MODES)[number];
