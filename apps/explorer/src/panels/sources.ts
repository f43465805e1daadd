import { generators } from "@bilin/graph";
import { byId, element, fill } from "../dom.js";
import { examples, generated, type Opening } from "../examples.js";

/**
 * Tells several files apart. A .dyr holds a grid's machines, a table with "nodes" in its name
 * describes the nodes, and one with "failures" or "outages" the edges. Of the rest, a JSON system file is
 * the one that refers to the others, and any other file is more likely the network than a table is.
 */
function opening(files: File[]): Opening {
  const names = files.map(({ name }) => name);
  const companion = (pattern: RegExp): string | undefined =>
    names.every((name) => pattern.test(name))
      ? undefined
      : names.find((name) => pattern.test(name));
  const dyr = companion(/\.dyr$/i);
  const nodes = companion(/nodes.*\.(csv|tsv|txt|xlsx)$/i);
  const rest = names.filter((name) => name !== dyr && name !== nodes);
  const edges = rest.length > 1 ? companion(/(failure|outage).*\.(csv|tsv|txt|xlsx)$/i) : undefined;
  const others = rest.filter((name) => name !== edges);
  const name =
    others.find((other) => /\.json$/i.test(other)) ??
    others.find((other) => !/\.(csv|tsv|txt|xlsx)$/i.test(other)) ??
    others[0] ??
    names[0];
  const grid = dyr && ({ dyr, drift: "swing" } as const);
  return { source: { name, files }, options: { nodes, edges, ...grid } };
}

/** Lets a button stand for a hidden file input. */
export function onFiles(input: HTMLInputElement, take: (files: File[]) => void): () => void {
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    // Choosing the same file again must count as a change.
    input.value = "";
    if (files.length > 0) take(files);
  };
  return () => input.click();
}

function acceptDrops(take: (files: File[]) => void): void {
  const { classList } = document.body;
  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    classList.add("dragging");
  };
  document.ondragleave = ({ relatedTarget }) => {
    if (!relatedTarget) classList.remove("dragging");
  };
  document.ondrop = (event) => {
    classList.remove("dragging");
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    take(files);
  };
}

/** The ways to start: a file, an example or a generator. */
export function mountSources(open: (opening: Opening) => void): void {
  byId("open").onclick = onFiles(byId("file"), (files) => open(opening(files)));
  acceptDrops((files) => open(opening(files)));

  const cards = examples.map((example) => {
    const text = [element("strong", {}, example.title), element("small", {}, example.summary)];
    return element("li", {}, element("button", { onclick: () => open(example.opening) }, ...text));
  });
  fill(byId("examples"), ...cards);

  const specs = generators.map(({ usage, summary }) =>
    element("option", { value: usage }, summary),
  );
  fill(byId("specs"), ...specs);
  byId("generate").onsubmit = (event) => {
    event.preventDefault();
    open(generated(byId<HTMLInputElement>("spec").value.trim()));
  };
}
