import { SaxesParser } from "saxes";
import { checkLimit } from "../limits.js";
import type { Draft } from "../read/draft.js";
import { terminalText } from "@bilin/model/text";

export interface Element {
  /** Without its namespace prefix. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly parent?: Element;
  readonly line: number;
  /** The element's own text, which is complete once it closes. */
  text: string;
}

export interface XmlVisitor {
  open?(element: Element): void;
  close?(element: Element): void;
}

/** Streams through a document. It expands XML's five entities and no others, and fetches nothing. */
export function walkXml(text: string, draft: Draft, visitor: XmlVisitor): void {
  const start = Math.max(0, text.search(/\S/));
  const skipped = text.slice(0, start).replace(/[^\n]+/g, "").length;
  const parser = new SaxesParser();
  let current: Element | undefined;
  let depth = 0;
  parser.on("error", ({ message }) => {
    const cause = terminalText(message.replace(/^[\d:]+ |\.$/g, "").slice(0, 100));
    const remedy = /entity/.test(cause)
      ? "Entities are never expanded: write the character itself, and & as &amp;."
      : "Mend it there, or export the file again.";
    throw draft.fault(parser.line + skipped, `the XML is faulty (${cause}). ${remedy}`, "bad-xml");
  });
  parser.on("opentag", ({ name, attributes }) => {
    depth++;
    checkLimit("nesting", depth, draft.name);
    const local = name.slice(name.indexOf(":") + 1);
    current = { name: local, attributes, parent: current, line: parser.line + skipped, text: "" };
    visitor.open?.(current);
  });
  const addText = (part: string): void => {
    // White space between the children of a long list would pile up.
    if (current && (current.text.length < 1000 || /\S/.test(part))) current.text += part;
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => {
    if (current) visitor.close?.(current);
    current = current?.parent;
    depth--;
  });
  parser.write(text.slice(start)).close();
}

/** An attribute that the element cannot do without. */
export function required({ name, attributes, line }: Element, key: string, draft: Draft): string {
  const value = attributes[key];
  if (value !== undefined) return value;
  throw draft.fault(line, `this <${name}> has no ${key}. Give it one.`);
}
