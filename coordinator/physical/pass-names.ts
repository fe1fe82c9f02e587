/** Apart from the passes, so that the command line can name them without loading the placer. */
export const PHYSICAL_PASSES = ["retime", "shannon", "decompose"] as const;
export type PhysicalPass = (typeof PHYSICAL_PASSES)[number];
