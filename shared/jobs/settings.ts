export const GOALS = ["balanced", "area", "depth"] as const;
export type Goal = (typeof GOALS)[number];

export const EFFORTS = ["fast", "default", "high"] as const;
export type Effort = (typeof EFFORTS)[number];
