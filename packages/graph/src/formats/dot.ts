import { checkLimit } from "../limits.js";
import type { Draft } from "../read/draft.js";
import { Tokens } from "./tokens.js";

type Values = ReadonlyMap<string, string>;

/** The defaults that `node [...]` and `edge [...]` set, until the end of their subgraph. */
interface Scope {
  node: Values;
  edge: Values;
}

const token =
  /"[^"\\]*(?:\\[^][^"\\]*){0,10000}"|\/\/.*|\/\*[^]*?(?:\*\/|$(?![^]))|^[ \t]*#.*|--|->|-?[\d.]+e[+-]\d+|-?[\w.\u0080-\uffff]+|\S/gim;

/** A backslash keeps a quote inside a string, or continues the string on the next line. */
const escapes = new Map([
  ['\\"', '"'],
  ["\\\n", ""],
]);

/** Graphviz's language. Ids stay text, so 01, 1 and 1.0 are three nodes. */
class DotReader {
  private readonly tokens: Tokens;
  private directed = false;
  /** In a strict graph, naming an edge again changes it. */
  private strict?: Map<number, number>;
  /** The nodes of each named subgraph. */
  private readonly subgraphs = new Map<string, Set<number>>();

  constructor(
    text: string,
    private readonly draft: Draft,
  ) {
    this.tokens = new Tokens(text, token, /^(?:\/[/*]|[ \t]*#)/, draft);
  }

  read(): void {
    if (this.keyword("strict")) this.strict = new Map();
    this.directed = this.keyword("digraph");
    if (!this.directed && !this.keyword("graph")) throw this.tokens.unexpected("graph or digraph");
    if (this.tokens.token !== "{") this.id();
    this.block({ node: new Map(), edge: new Map() }, 0);
    this.tokens.take(";");
    if (/^(?:strict|graph|digraph)$/i.test(this.tokens.token)) {
      this.draft.note("Read only the first of the file's graphs.");
    } else if (this.tokens.token !== "") throw this.tokens.unexpected("the end of the file");
  }

  private keyword(word: string): boolean {
    return this.tokens.token.toLowerCase() === word && this.tokens.next() !== "";
  }

  private id(): string {
    const { tokens } = this;
    if (tokens.token === "<") return this.html();
    if (/^-?[\w.\u0080-\uffff]/.test(tokens.token)) return tokens.next();
    let text = "";
    do {
      if (!/^"[^]/.test(tokens.token)) throw tokens.unexpected("a name");
      text += tokens.next().slice(1, -1);
    } while (tokens.take("+"));
    return text.replace(/\\[^]/g, (escape) => escapes.get(escape) ?? escape);
  }

  private html(): string {
    const { tokens } = this;
    const start = tokens.position;
    for (let depth = 1; depth > 0; tokens.position++) {
      const character = tokens.text[tokens.position];
      if (character === undefined) throw tokens.unexpected("a label that ends with >");
      if (character === "<") depth++;
      if (character === ">") depth--;
    }
    checkLimit("cells", tokens.position - start, this.draft.name);
    const html = tokens.text.slice(start, tokens.position - 1);
    tokens.next();
    return html.replace(/<[^<>]*>/g, " ").replace(/\s+/g, " ");
  }

  /** `inherited`, with any lists such as `[a=1, b=2]` that come next. */
  private attributes(inherited: Values = new Map()): Values {
    const { tokens, draft } = this;
    if (tokens.token !== "[") return inherited;
    draft.spend(inherited.size);
    const values = new Map(inherited);
    while (tokens.take("[")) {
      while (!tokens.take("]")) {
        const key = this.id();
        const value = tokens.take("=") ? this.id() : "true";
        values.set(/^(?:pos|dir)$/i.test(key) ? key.toLowerCase() : key, value);
        checkLimit("attributes", values.size, draft.name);
        if (!tokens.take(",")) tokens.take(";");
      }
    }
    return values;
  }

  private describe(node: number, values: Values): void {
    const { nodeValues, ids } = this.draft;
    this.draft.spend(values.size);
    values.forEach((value, key) => {
      const [x, y] = value.replace("!", "").split(",", 2);
      if (key === "pos") nodeValues.setAll(node, { x, y });
      else nodeValues.set(node, key, value.split("\\N").join(ids[node]));
    });
  }

  /** `{ ... }`. Returns the nodes in it. */
  private block(outer: Scope, depth: number, members = new Set<number>()): Set<number> {
    checkLimit("nesting", depth, this.draft.name);
    if (!this.tokens.take("{")) throw this.tokens.unexpected("{");
    const scope = { ...outer };
    while (!this.tokens.take("}")) {
      if (this.tokens.take(";") || this.tokens.take(",")) continue;
      if (this.keyword("node")) scope.node = this.attributes(scope.node);
      else if (this.keyword("edge")) scope.edge = this.attributes(scope.edge);
      else if (this.keyword("graph")) this.attributes();
      else this.statement(scope, depth, members);
    }
    return members;
  }

  /** A subgraph or a list of nodes. Undefined for an assignment such as `rankdir=LR`. */
  private operand(scope: Scope, depth: number): Set<number> | undefined {
    const { tokens, draft } = this;
    if (this.keyword("subgraph") && tokens.token !== "{") {
      const name = this.id();
      const members = this.subgraphs.get(name) ?? new Set();
      this.subgraphs.set(name, members);
      return tokens.token === "{" ? this.block(scope, depth + 1, members) : members;
    }
    if (tokens.token === "{") return this.block(scope, depth + 1);
    const nodes = new Set<number>();
    do {
      const { line } = tokens;
      const id = this.id();
      if (nodes.size === 0 && tokens.take("=")) return void this.id();
      while (tokens.take(":")) this.id();
      const isNew = draft.indexOf(id) === undefined;
      const node = draft.node(id, line);
      if (isNew) this.describe(node, scope.node);
      nodes.add(node);
    } while (tokens.take(",") && tokens.token !== "}");
    return nodes;
  }

  private statement(scope: Scope, depth: number, members: Set<number>): void {
    const { tokens } = this;
    const { line } = tokens;
    const operands = [this.operand(scope, depth)];
    while (tokens.token === "--" || tokens.token === "->") {
      if ((tokens.token === "->") !== this.directed) {
        throw tokens.unexpected(this.directed ? "a digraph's ->" : "an undirected graph's --");
      }
      tokens.next();
      operands.push(this.operand(scope, depth));
    }
    const values = this.attributes(operands.length > 1 ? scope.edge : undefined);
    operands.forEach((nodes, step) => {
      if (!nodes && operands.length > 1) throw tokens.unexpected("an edge without =");
      const sources = operands[step - 1] ?? new Set<number>();
      checkLimit("edges", sources.size * (nodes?.size ?? 0), this.draft.name);
      this.draft.spend((nodes?.size ?? 0) * (1 + sources.size * (1 + values.size)));
      for (const node of nodes ?? []) members.add(node);
      if (operands.length === 1) for (const node of nodes ?? []) this.describe(node, values);
      for (const source of sources) {
        for (const target of nodes ?? []) this.link(source, target, values, line);
      }
    });
  }

  private link(from: number, to: number, values: Values, line: number): void {
    const { draft } = this;
    // An arrow that is drawn both ways or not at all is how a digraph holds an undirected edge.
    const directed = this.directed && !/^(?:none|both)$/.test(values.get("dir") ?? "");
    if (directed !== this.directed)
      draft.note("Read edges with dir=none or dir=both as undirected.");
    const key = this.directed || from < to ? from * 2 ** 24 + to : to * 2 ** 24 + from;
    const edge = this.strict?.get(key) ?? draft.edge(from, to, directed, line);
    this.strict?.set(key, edge);
    for (const [name, value] of values) {
      if (name !== "dir") draft.edgeValues.set(edge, name, value);
    }
  }
}

export function readDot(text: string, draft: Draft): void {
  new DotReader(text, draft).read();
}
