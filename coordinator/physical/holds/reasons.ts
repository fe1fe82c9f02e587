/** Why a register or a LUT is held in place. The first that applies is the one reported. */
export const REASONS = {
  keep: "marked keep or dont_touch",
  async_reg: "marked async_reg",
  latch: "a latch, or has more than one asynchronous value",
  clock: "drives a clock or an asynchronous pin",
  box: "on a path to or from a black box",
  crossing: "on a path between two clocks or edges",
  exception: "on a path that a timing exception covers",
  untimed: "on a path that nothing times",
  input: "samples an input that may be asynchronous",
  synchroniser: "a later stage of what may be a synchroniser",
  output: "drives an output, which could glitch",
} as const;

export type Reason = keyof typeof REASONS;

export const ALL_REASONS = Object.keys(REASONS) as Reason[];

export interface HeldRegisters {
  reason: Reason;
  why: string;
  /** By their names in mapped.blif. */
  registers: string[];
}

/** `held` is by net: 0, or one more than the index of a reason. */
export function heldRegisters(registers: { name: string; source: number }[], held: Uint8Array): HeldRegisters[] {
  return ALL_REASONS.flatMap((reason, index) => {
    const names = registers.filter(({ source }) => held[source] === index + 1).map(({ name }) => name);
    return names.length > 0 ? { reason, why: REASONS[reason], registers: names } : [];
  });
}
