import type { Network } from "@bilin/model";
import { createRegistry } from "@bilin/optimizers";
import { edgeNoun, nodeNoun, pluralOf } from "@bilin/report/internal/words";
import { byId, element, fill, onChange } from "../dom.js";
import type { Question } from "../question.js";
import type { Panel, Store } from "../state.js";

/** The columns in which some edges share a value, so that they form a group. */
function groupingColumns({ edges }: Network): string[] {
  const seen = new Map<string, Set<unknown>>();
  const grouping = new Set<string>();
  for (const { attributes = {} } of edges) {
    for (const [column, value] of Object.entries(attributes)) {
      if (grouping.has(column)) continue;
      const values = seen.get(column) ?? new Set();
      if (values.has(value)) grouping.add(column);
      seen.set(column, values.add(value));
    }
  }
  return [...grouping].filter((column) => column !== "edge" && column !== "node");
}

/** The question with another kind of purchase, and without the methods that rank only single edges. */
function withPurchase({ options, method, rivals }: Question, kind: string): Partial<Question> {
  const by = kind === "edge" ? undefined : kind;
  const registry = createRegistry();
  const fits = (name: string): boolean => by === undefined || !registry.get(name).needsNetwork;
  const isGroup = by !== undefined && by !== "node";
  return {
    options: { ...options, by, sharedNoise: isGroup ? options.sharedNoise : undefined },
    method: fits(method) ? method : "auto",
    rivals: rivals.filter(fits),
  };
}

/** What one purchase protects: an edge, a node's edges, or a group of edges. */
export function mountPurchases(store: Store): Panel {
  const menu = byId<HTMLSelectElement>("by");
  menu.onchange = () => store.change((question) => withPurchase(question, menu.value));
  const list = onChange((network: Network | undefined, by: string) => {
    const columns = new Set([...(network ? groupingColumns(network) : []), by]);
    const choices = [
      ["edge", pluralOf(edgeNoun({ network }))],
      ["node", pluralOf(nodeNoun({ network }))],
      ...[...columns]
        .filter((name) => name !== "edge" && name !== "node")
        .map((name) => [name, `groups by ${name}`]),
    ];
    fill(menu, ...choices.map(([value, text]) => element("option", { value }, text)));
    menu.value = by;
    menu.disabled = !network && by === "edge";
  });
  return ({ question, latest }) => list(latest.shape?.network, question.options.by ?? "edge");
}
