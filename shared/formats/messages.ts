/** Enough to recognise a name or a line, and little enough to keep a message on the screen. */
const MOST_CHARACTERS = 120;
const MOST_NAMES = 8;

/** Text from a file, made safe to print. */
export function quote(text: string): string {
  const short = text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
  return `"${short.replace(/\p{Cc}/gu, "?")}"`;
}

/** Names the first few of `items` and counts the rest. */
export function listSome<T>(items: readonly T[], nameOf: (item: T) => string, separator: string = ", "): string {
  const shown = items.slice(0, MOST_NAMES).map((item) => quote(nameOf(item)));
  const rest = items.length - shown.length;
  return shown.join(separator) + (rest > 0 ? ` and ${rest} more` : "");
}
