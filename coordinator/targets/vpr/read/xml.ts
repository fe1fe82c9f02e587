import { XMLParser, XMLValidator } from "fast-xml-parser";
import { InputError, messageOf } from "../../../../shared/errors.js";

/** A node as the parser gives it: its tag holds its children, and ":@" its attributes. */
type Parsed = Record<string | symbol, unknown>;

/** An XML element that knows its place in the file, so that every refusal can name a line. */
export class Element {
  readonly tag: string;
  private readonly attributes: Map<string, string>;
  private readonly nodes: Parsed[];

  constructor(
    private readonly node: Parsed,
    private readonly source: { file: string; text: string },
  ) {
    this.tag = Object.keys(node).find((key) => key !== ":@") ?? "";
    this.attributes = new Map(Object.entries(node[":@"] ?? {}));
    const content = node[this.tag];
    this.nodes = Array.isArray(content) ? content : [];
  }

  get name(): string {
    return this.attribute("name") ?? "";
  }

  get text(): string {
    return this.nodes.map((node) => node["#text"] ?? "").join(" ");
  }

  attribute(name: string): string | undefined {
    return this.attributes.get(name);
  }

  number(name: string, fallback?: number): number {
    const text = this.attribute(name);
    const value = text === undefined ? fallback : Number(text || Number.NaN);
    if (value === undefined || !Number.isFinite(value)) throw this.error(`<${this.tag}> needs a number for ${name}`);
    return value;
  }

  /** The children with this tag, or all of them. */
  children(tag?: string): Element[] {
    return this.nodes
      .map((node) => new Element(node, this.source))
      .filter((child) => (tag === undefined ? child.tag !== "#text" : child.tag === tag));
  }

  child(tag: string): Element {
    const [child] = this.children(tag);
    if (!child) throw this.error(`<${this.tag}> has no <${tag}>`);
    return child;
  }

  named(tag: string, name: string | undefined): Element {
    const found = this.children(tag).find((child) => child.name === name);
    if (!found) throw this.error(`<${this.tag}> has no <${tag}> named ${name}`);
    return found;
  }

  /** Everything inside with this tag, at any depth. */
  descendants(tag: string): Element[] {
    return this.children().flatMap((child) => [...(child.tag === tag ? [child] : []), ...child.descendants(tag)]);
  }

  error(cause: string): InputError {
    const { file, text } = this.source;
    const place = this.node[XMLParser.getMetaDataSymbol() as symbol] as { startIndex: number } | undefined;
    return new InputError(cause, { file, line: place && text.slice(0, place.startIndex).split("\n").length });
  }

  /** The error for a feature that is valid in VPR but beyond our model. */
  refusal(feature: string): InputError {
    return this.error(`parlut cannot model ${feature}`);
  }
}

/** An element that holds the file's top-level ones. */
export function parseXml(given: string, file: string): Element {
  // The parser counts its offsets after it has done the same.
  const text = given.replace(/\r\n?/g, "\n");
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) throw new InputError(verdict.err.msg.replace(/\s+/g, " "), { file, line: verdict.err.line });
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: "",
    parseTagValue: false,
    processEntities: false,
    captureMetaData: true,
  });
  try {
    return new Element({ file: parser.parse(text) }, { file, text });
  } catch (error) {
    throw new InputError(messageOf(error), { file }, { cause: error });
  }
}

/** VPR's times are in seconds. */
export function picoseconds(seconds: number): number {
  return Math.round(seconds * 1e12);
}
