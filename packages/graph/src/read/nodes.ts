import type { NetworkNode } from "@bilin/model";
import { cleanName, quote } from "@bilin/model/text";
import { listAttributes } from "./attributes.js";
import type { Draft } from "./draft.js";
import { labelKeys, xKeys, yKeys } from "./keys.js";
import { plainNumber, readNumbers, type Cell } from "./numbers.js";

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

interface Naming {
  readonly names: readonly string[];
  /** Where nodes go by their ids: the label of each node that shares it with no other. */
  readonly labels?: readonly (string | undefined)[];
}

/** Nodes go by their labels where every node has a unique one, and otherwise by their ids. */
function nameNodes(draft: Draft): Naming {
  const { ids } = draft;
  const cells = draft.nodeValues.field(labelKeys);
  if (!cells) return { names: ids };
  const labels = ids.map((_, node) => cleanName(String(cells[node] ?? "")));
  const uses = new Map<string, number>();
  for (const label of labels) uses.set(label, (uses.get(label) ?? 0) + 1);
  const isUnique = (label: string): boolean => label !== "" && uses.get(label) === 1;
  const clash = labels.findIndex((label) => !isUnique(label));
  if (clash < 0) return { names: labels };
  const cause = labels[clash]
    ? `the label ${quote(labels[clash])} is used twice`
    : `the node ${quote(ids[clash])} has no label`;
  if (labels.some((label, node) => label && label !== ids[node])) {
    draft.note(`Nodes go by their ids, since ${cause}.`);
  }
  const isTelling = (label: string): boolean =>
    isUnique(label) && draft.indexOf(label) === undefined;
  return { names: ids, labels: labels.map((label) => (isTelling(label) ? label : undefined)) };
}

/** A position only serves drawing, so one that is no number is left out. */
function coordinate(cell: Cell): number {
  return typeof cell === "number" ? cell : plainNumber((cell ?? "").replace(",", "."));
}

export function listNodes(draft: Draft): NetworkNode[] {
  const { nodeValues, ids } = draft;
  const { names, labels } = nameNodes(draft);
  const [decayCells, xs, ys] = [["decay"], xKeys, yKeys].map(
    (keys) => nodeValues.field(keys) ?? [],
  );
  const place = (node: number): string => `${draft.name}, node ${quote(ids[node])}`;
  const style = draft.numberStyle();
  const decays = readNumbers({ cells: decayCells, noun: "decay", place }, style, draft.note);
  const fieldKeys = ["decay", "x", "y"];
  if (!labels) fieldKeys.push(nodeValues.firstKey(labelKeys) ?? "label");
  const attributes = listAttributes(nodeValues, fieldKeys, draft);
  return ids.map((id, index) => {
    const node: Mutable<NetworkNode> = { name: names[index], id };
    if (labels?.[index] !== undefined) node.label = labels[index];
    if (Number.isFinite(decays[index])) node.decay = decays[index];
    const [x, y] = index < xs.length ? [coordinate(xs[index]), coordinate(ys[index])] : [NaN, NaN];
    // Adding 0 turns -0 into 0, which JSON could not carry.
    if (Number.isFinite(x) && Number.isFinite(y)) Object.assign(node, { x: x + 0, y: y + 0 });
    if (attributes[index]) node.attributes = attributes[index];
    return node;
  });
}
