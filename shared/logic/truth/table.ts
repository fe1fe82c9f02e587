/**
 * Truth tables as 32-bit words, in place at an offset of a larger array. Bit m is the value where variable i is bit i
 * of m. A table of few variables repeats to fill its words. The functions that change a table take six variables.
 */

/** The tables of the five variables that fit inside one word. */
export const VARIABLES: Int32Array = Int32Array.of(0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000);

export function wordsFor(variables: number): number {
  return variables <= 5 ? 1 : 1 << (variables - 5);
}

/** One word of a variable's table. */
export function variableWord(variable: number, word: number): number {
  return variable < 5 ? VARIABLES[variable] : -((word >> (variable - 5)) & 1);
}

function wordCofactor(word: number, variable: number, value: number): number {
  const shift = 1 << variable;
  const kept = value ? word & VARIABLES[variable] : word & ~VARIABLES[variable];
  return kept | (value ? kept >>> shift : kept << shift);
}

export function dependsOn(low: number, high: number, variable: number): boolean {
  if (variable === 5) return low !== high;
  const shift = 1 << variable;
  return (((low ^ (low << shift)) | (high ^ (high << shift))) & VARIABLES[variable]) !== 0;
}

export function cofactor(table: Int32Array, at: number, variable: number, value: number): void {
  if (variable === 5) {
    table[at + 1 - value] = table[at + value];
    return;
  }
  table[at] = wordCofactor(table[at], variable, value);
  table[at + 1] = wordCofactor(table[at + 1], variable, value);
}

export function flipVariable(table: Int32Array, at: number, variable: number): void {
  const low = table[at];
  const high = table[at + 1];
  if (variable === 5) {
    table[at] = high;
    table[at + 1] = low;
    return;
  }
  const shift = 1 << variable;
  const mask = VARIABLES[variable];
  table[at] = ((low & mask) >>> shift) | ((low << shift) & mask);
  table[at + 1] = ((high & mask) >>> shift) | ((high << shift) & mask);
}

/** Exchanges two variables, `first` being the smaller. */
export function swapVariables(table: Int32Array, at: number, first: number, second: number): void {
  const low = table[at];
  const high = table[at + 1];
  if (second === 5) {
    const shift = 1 << first;
    const moved = ((low >>> shift) ^ high) & ~VARIABLES[first];
    table[at] = low ^ (moved << shift);
    table[at + 1] = high ^ moved;
    return;
  }
  const shift = (1 << second) - (1 << first);
  const mask = VARIABLES[first] & ~VARIABLES[second];
  const movedLow = ((low >>> shift) ^ low) & mask;
  const movedHigh = ((high >>> shift) ^ high) & mask;
  table[at] = low ^ movedLow ^ (movedLow << shift);
  table[at + 1] = high ^ movedHigh ^ (movedHigh << shift);
}

/** Drops the variables that a table ignores, and their entries in `leaves`. Returns how many are left. */
export function shrinkSupport(table: Int32Array, at: number, leaves: Int32Array, from: number, count: number): number {
  let kept = 0;
  for (let variable = 0; variable < count; variable++) {
    if (!dependsOn(table[at], table[at + 1], variable)) continue;
    if (kept < variable) {
      swapVariables(table, at, kept, variable);
      leaves[from + kept] = leaves[from + variable];
    }
    kept++;
  }
  return kept;
}
