import type { Network, NetworkEdge } from "./network.js";

type Link = Pick<NetworkEdge, "source" | "target">;

/** For each node, the first node of its component. */
export function componentRoots(order: number, links: readonly Link[]): Int32Array {
  const parent = new Int32Array(order).map((_, node) => node);
  const root = (start: number): number => {
    let node = start;
    while (parent[node] !== node) {
      // Pointing each node at its grandparent keeps the paths short.
      parent[node] = parent[parent[node]];
      node = parent[node];
    }
    return node;
  };
  for (const { source, target } of links) {
    const a = root(source);
    const b = root(target);
    parent[Math.max(a, b)] = Math.min(a, b);
  }
  return parent.map((_, node) => root(node));
}

export function countComponents(order: number, links: readonly Link[]): number {
  return componentRoots(order, links).filter((root, node) => root === node).length;
}

/** The components that edges of non-zero weight make. */
export function linkedComponents({ nodes, edges }: Network): number {
  const links = edges.filter(({ weight }) => weight !== 0);
  return countComponents(nodes.length, links);
}
