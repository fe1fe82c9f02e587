/** A box's parameter is kept as BLIF spells it: bits, a real number, or a string in quotes with octal escapes. */

export function isBits(value: string): boolean {
  return /^[01xz]+$/.test(value);
}

export function isReal(value: string): boolean {
  return /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i.test(value);
}

/** The result is also a Verilog string, and holds no `#` for a BLIF reader to take as a comment. */
export function stringParameter(text: string): string {
  const octal = (character: string): string =>
    [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
  return `"${text.replace(/[^ -~]|["#\\]/gu, octal)}"`;
}

/** The text of a string parameter; any other value is its own text. */
export function parameterText(value: string): string {
  if (!/^".*"$/s.test(value)) return value;
  const bytes = Buffer.from(value.slice(1, -1)).toString("latin1");
  const plain = bytes.replace(/\\([0-7]{3}|.)/gs, (_, code: string) =>
    code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : code,
  );
  return Buffer.from(plain, "latin1").toString();
}
