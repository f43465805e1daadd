import { checkLimit } from "../limits.js";
import { readDirection } from "../read/direction.js";
import type { Draft } from "../read/draft.js";
import { withoutNumpyType } from "../read/numbers.js";
import { PendingEdges } from "../read/pending-edges.js";
import { decodeEntities } from "./entities.js";
import { Tokens } from "./tokens.js";

/** Reads the first graph of a GML file: lists of keys and values, where a value may be a list. */
export function readGml(text: string, draft: Draft): void {
  const tokens = new Tokens(text, /"[^"]*"|#.*|[[\]"]|[^\s[\]"]+/g, /^#/, draft);
  const edges = new PendingEdges(draft);
  let directed = false;
  let graphs = 0;
  /** Keys count in any letter case, and attributes keep the spelling that comes first. */
  const spellings = new Map<string, string>();

  /** Goes through a list. `visit` gets each plain value, and is to read each list itself. */
  function list(depth: number, visit?: (key: string, value?: string) => boolean | void): void {
    checkLimit("nesting", depth, draft.name);
    while (depth === 0 ? tokens.token !== "" : !tokens.take("]")) {
      if (!/^[\p{L}_]/u.test(tokens.token)) throw tokens.unexpected(depth ? "a key or ]" : "a key");
      const spelling = tokens.next();
      const key = spelling.toLowerCase();
      if (depth === 2 && !spellings.has(key)) spellings.set(key, spelling);
      checkLimit("attributes", spellings.size, draft.name);
      if (tokens.take("[")) {
        if (!visit?.(key)) list(depth + 1);
        continue;
      }
      if (/^[\]"]?$/.test(tokens.token)) throw tokens.unexpected("a value");
      const value = tokens.next();
      visit?.(key, value[0] === '"' ? decodeEntities(value.slice(1, -1)) : withoutNumpyType(value));
    }
  }

  /** A node's or an edge's plain values, with the position from a node's graphics. */
  function record(): Map<string, string> {
    const values = new Map<string, string>();
    list(2, (key, value) => {
      if (value !== undefined) values.set(key, value);
      else if (key === "graphics") {
        list(3, (axis, at) => void (at && /^[xy]$/.test(axis) && values.set(axis, at)));
      }
      return key === "graphics";
    });
    return values;
  }

  function member(kind: string, value?: string): boolean {
    const { line } = tokens;
    if (kind === "directed") directed = readDirection(value, line, draft) ?? directed;
    if (value !== undefined || (kind !== "node" && kind !== "edge")) return false;
    const values = record();
    const required = (key: string): string => {
      const found = values.get(key);
      if (found !== undefined) return found;
      throw draft.fault(line, `this ${kind} has no ${key}. Give it one.`);
    };
    const own = kind === "edge" ? readDirection(values.get("directed"), line, draft) : undefined;
    const [attributes, index] =
      kind === "node"
        ? [draft.nodeValues, draft.declare(required("id"), line)]
        : [draft.edgeValues, edges.add(required("source"), required("target"), own, line)];
    const structural = kind === "node" ? ["id"] : ["source", "target", "directed"];
    for (const [key, cell] of values) {
      if (!structural.includes(key)) attributes.set(index, spellings.get(key) ?? key, cell);
    }
    return true;
  }

  list(0, (key, value) => {
    if (key !== "graph" || value !== undefined) return false;
    graphs++;
    if (graphs === 1) list(1, member);
    else draft.note("Read only the first of the file's graphs.");
    return graphs === 1;
  });
  edges.flush(directed);
}
