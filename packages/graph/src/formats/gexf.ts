import type { Values } from "../read/values.js";
import { readDirection } from "../read/direction.js";
import type { Draft } from "../read/draft.js";
import { PendingEdges } from "../read/pending-edges.js";
import { required, walkXml, type Element } from "./xml.js";

interface Kind {
  readonly values: Values;
  /** Each attribute's title by its id. */
  readonly titles: Map<string, string>;
  readonly defaults: Map<string, string>;
}

/** Reads GEXF 1.1 to 1.3. Nested nodes are laid flat, and time is ignored. */
export function readGexf(text: string, draft: Draft): void {
  const edges = new PendingEdges(draft);
  const kindOf = (values: Values): Kind => ({ values, titles: new Map(), defaults: new Map() });
  const [node, edge] = [kindOf(draft.nodeValues), kindOf(draft.edgeValues)];
  const declaring = (list?: Element): Kind => (list?.attributes.class === "edge" ? edge : node);
  const owners: (readonly [Kind, index: number])[] = [];
  let directed = false;

  function enter(kind: Kind, index: number): void {
    owners.push([kind, index]);
    draft.spend(kind.defaults.size);
    kind.defaults.forEach((value, title) => kind.values.set(index, title, value));
  }

  function open(element: Element): void {
    const { name, attributes, parent, line } = element;
    const [kind, index = 0] = owners.at(-1) ?? [];
    if (name === "graph") {
      directed = readDirection(attributes.defaultedgetype, line, draft) ?? false;
      if (attributes.mode === "dynamic") {
        draft.note("The graph changes in time: read all its edges, each with its last values.");
      }
    } else if (name === "attribute") {
      const id = required(element, "id", draft);
      declaring(parent).titles.set(id, attributes.title ?? id);
    } else if (name === "node") {
      const declared = draft.declare(required(element, "id", draft), line);
      enter(node, declared);
      draft.nodeValues.set(declared, "label", attributes.label);
    } else if (name === "edge") {
      const [source, target] = ["source", "target"].map((end) => required(element, end, draft));
      const added = edges.add(source, target, readDirection(attributes.type, line, draft), line);
      enter(edge, added);
      draft.edgeValues.set(added, "id", attributes.id);
      draft.edgeValues.set(added, "weight", attributes.weight);
      draft.edgeValues.set(added, "label", attributes.label);
    } else if (name === "attvalue" && kind) {
      const id = attributes.for ?? attributes.id ?? "";
      kind.values.set(index, kind.titles.get(id) ?? id, attributes.value);
    } else if (name === "position" && kind === node) {
      for (const axis of ["x", "y"]) node.values.set(index, axis, attributes[axis]);
    }
  }

  function close({ name, parent, text: content }: Element): void {
    if (name === "node" || name === "edge") owners.pop();
    if (name !== "default" || parent?.name !== "attribute") return;
    const { defaults } = declaring(parent.parent);
    const title = parent.attributes.title ?? parent.attributes.id ?? "";
    if (content.trim() !== "") defaults.set(title, content);
  }

  walkXml(text, draft, { open, close });
  edges.flush(directed);
}
