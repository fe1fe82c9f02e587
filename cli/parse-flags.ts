import { InvalidArgumentError } from "commander";

/** A parser for a flag that takes a whole number in a range. */
export function wholeNumber(least: number, most: number = 2 ** 31 - 1): (text: string) => number {
  return (text: string): number => {
    const value = /^\d+$/.test(text) ? Number(text) : Number.NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

/** A parser for a flag that takes a comma-separated list of known names, or `none`. */
export function namesAmong<Name extends string>(known: readonly Name[]): (text: string) => Name[] {
  return (text: string): Name[] => {
    if (text === "none") return [];
    const names = text.split(",").map((name) => name.trim()) as Name[];
    const unknown = names.find((name) => !known.includes(name));
    if (unknown === undefined) return [...new Set(names)];
    throw new InvalidArgumentError(`"${unknown}" is not one of ${known.join(", ")}; or give none.`);
  };
}
