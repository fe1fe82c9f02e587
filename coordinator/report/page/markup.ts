/** Markup in which every string stays text: only what `html` itself has made is taken as it stands. */
export class Markup {
  constructor(readonly text: string) {}
}

/** `false` and `undefined` show nothing, so that a part can be left out with `&&`. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return "";
  if (typeof content === "number") return String(Number(content.toFixed(2)));
  if (typeof content !== "string") return content.map(textOf).join("");
  return content.replace(/[<>&"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** A template of HTML or SVG. Attributes must be in quotes. */
export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, at) => part + textOf(contents[at])).join(""));
}
