import type { Values } from "../read/values.js";
import { readDirection } from "../read/direction.js";
import type { Draft } from "../read/draft.js";
import { PendingEdges } from "../read/pending-edges.js";
import { quote } from "@bilin/model/text";
import { required, walkXml, type Element } from "./xml.js";

interface Key {
  readonly name: string;
  /** "node", "edge" or "all". */
  readonly owner: string;
  fallback?: string;
}

/** Reads the first graph of a GraphML file, with the graphs nested in it laid flat. */
export function readGraphml(text: string, draft: Draft): void {
  const edges = new PendingEdges(draft);
  let key: Key | undefined;
  /** The keys that have a default, by owner and name. */
  const defaults = new Map<string, Key>();
  const names = new Map<string, string>();
  /** The node or edge that is open, and those around it. */
  const owners: { kind: string; values: Values; index: number }[] = [];
  const directions: boolean[] = [];
  let graphs = 0;

  function enter(kind: string, values: Values, index: number): void {
    owners.push({ kind, values, index });
    draft.spend(defaults.size);
    for (const { owner, name, fallback } of defaults.values()) {
      if (owner === kind || owner === "all") values.set(index, name, fallback);
    }
  }

  function open(element: Element): void {
    const { name, attributes, parent, line } = element;
    if (!parent && name !== "graphml") {
      const remedy = "Export it as GraphML, GEXF or CSV.";
      throw draft.fault(line, `the XML starts with ${quote(name)}, not graphml or gexf. ${remedy}`);
    }
    if (name === "graph" && directions.length === 0 && ++graphs === 2) {
      draft.note("Read only the first of the file's graphs.");
    }
    if (graphs > 1) return;
    if (name === "graph") {
      const own = readDirection(attributes.edgedefault, line, draft);
      directions.push(own ?? directions.at(-1) ?? false);
    } else if (name === "key") {
      const id = required(element, "id", draft);
      key = { name: attributes["attr.name"] ?? id, owner: attributes.for ?? "all" };
      names.set(`${key.owner} ${id}`, key.name);
    } else if (name === "hyperedge") {
      throw draft.fault(line, "hyperedges cannot be modelled. Replace each by ordinary edges.");
    } else if (parent?.name !== "graph") return;
    else if (name === "node") {
      enter(name, draft.nodeValues, draft.declare(required(element, "id", draft), line));
    } else if (name === "edge") {
      const [source, target] = ["source", "target"].map((end) => required(element, end, draft));
      const directed = readDirection(attributes.directed, line, draft) ?? directions.at(-1);
      const edge = edges.add(source, target, directed, line);
      enter(name, draft.edgeValues, edge);
      draft.edgeValues.set(edge, "id", attributes.id);
      if (attributes.weight !== undefined) draft.weigh(edge, attributes.weight);
    }
  }

  function close({ name, attributes, parent, text: content }: Element): void {
    if (graphs > 1) return;
    const owner = owners.at(-1);
    if (name === "graph") directions.pop();
    else if (name === "default" && parent?.name === "key" && key) {
      key.fallback = content;
      const isOwned = ["node", "edge", "all"].includes(key.owner) && content.trim() !== "";
      if (isOwned) defaults.set(`${key.owner} ${key.name}`, key);
    } else if (!owner) return;
    else if (name === owner.kind && parent?.name === "graph") owners.pop();
    else if (name === "data" && parent?.name === owner.kind && content.trim() !== "") {
      const id = attributes.key ?? "";
      const title = names.get(`${owner.kind} ${id}`) ?? names.get(`all ${id}`) ?? id;
      owner.values.set(owner.index, title, content);
    } else if (name === "NodeLabel" && content.trim() !== "") {
      // yEd keeps labels in its own elements.
      owner.values.set(owner.index, "label", content);
    }
  }

  walkXml(text, draft, { open, close });
  edges.flush(false);
}
