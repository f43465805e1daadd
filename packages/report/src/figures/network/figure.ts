import type { NamedSystem, Network } from "@bilin/model";
import { InputError } from "@bilin/lyapunov";
import { hasCoordinates } from "../../layout/layout.js";
import { baseMap, mapColours, mapCredit, type BaseMap } from "../../map/base-map.js";
import { palette } from "../../palette.js";
import { frame, legendPanel, textPanel, type Key, type Panel } from "../../svg/frame.js";
import { isBound } from "../../words/rank.js";
import { findSites, insetsPanel, type Site } from "./insets.js";
import { edgeKeys, isMarked, roles, scenePanel } from "./marks.js";
import { highlightsOf, needsOutline, outlineMarkup } from "./outline.js";
import { buildOverview, type NetworkFigureOptions, type Overview } from "./scene.js";

function edgeLegend(overview: Overview, { ranking, gains }: NetworkFigureOptions): Key[] {
  const { edges } = overview;
  const isOutline = needsOutline(overview);
  const keys = roles
    .filter((role) => !isOutline || isMarked({ role }))
    .filter((role) => edges.some((edge) => edge.role === role))
    .map((role) => edgeKeys[role])
    .reverse();
  if (ranking?.kind === "ranked" || gains) {
    const isExact = ranking?.kind === "ranked";
    const isBounded = isExact && ranking.channels.some(isBound);
    const gain = isExact && !isBounded ? "gain if protected" : "estimated gain if protected";
    const label = `wider: more ${isExact && !ranking.before.stable ? "of the load" : gain}`;
    keys.push({ label, color: palette.exposed, line: { width: 5 } });
  }
  if (isOutline)
    keys.push({ label: "the rest, in outline", color: palette.outline, line: { width: 1 } });
  if (edges.some(({ inhibits }) => inhibits)) {
    const color = palette.node;
    if (edges.some(({ directed, inhibits }) => directed && !inhibits)) {
      keys.push({ label: "activates", color, line: { width: 1.5, end: "arrow" } });
    }
    keys.push({ label: "inhibits (negative weight)", color, line: { width: 1.5, end: "bar" } });
  }
  return keys;
}

function nodeLegend({ nodes }: Overview, { variances }: NetworkFigureOptions): Key[] {
  const circle = { color: palette.node, shape: "circle" } as const;
  const keys: Key[] = [
    nodes.some(({ disturbed }) => disturbed)
      ? { label: "disturbed node", color: palette.disturbed, shape: "square" }
      : { label: "node (all are disturbed)", ...circle },
  ];
  if (nodes.some(({ observed }) => observed)) {
    keys.push({ label: "observed node", color: palette.observed, shape: "diamond" });
  }
  if (nodes.some(({ bought }) => bought)) {
    keys.push({ label: "protected node", color: palette.protected, shape: "circle" });
  }
  if (variances) keys.push({ label: "larger: more variance", ...circle });
  if (nodes.some(({ guessed }) => guessed)) {
    keys.push({ label: "? position not in the file", ...circle, hollow: true });
  }
  return keys;
}

function mapMarkup({ land, borders }: BaseMap, { width, height }: Overview): string {
  return (
    `<g aria-label="map" stroke-linejoin="round" stroke-width="0.6">\n` +
    `<rect width="${width}" height="${height}" fill="${mapColours.sea}"/>\n` +
    `<path fill="${mapColours.land}" stroke="${mapColours.border}" d="${land}"/>\n` +
    `<path fill="none" stroke="${mapColours.border}" d="${borders}"/>\n</g>\n`
  );
}

function overviewPanel(overview: Overview, sites: readonly Site[], map?: BaseMap): Panel {
  const rings = sites.map(({ ring }) => ring);
  const isOutline = needsOutline(overview);
  const drawn = scenePanel(isOutline ? highlightsOf(overview) : overview, overview.named, rings);
  const layers = [
    map && mapMarkup(map, overview),
    isOutline && outlineMarkup(overview),
    drawn.markup,
  ];
  return { markup: layers.filter(Boolean).join(""), height: drawn.height + (map ? 6 : 0) };
}

/** What the reader cannot tell from the drawing itself. */
function footnote(
  network: Network,
  overview: Overview,
  sites: readonly Site[],
  map?: BaseMap,
): string {
  const sentences: string[] = [];
  // A large layout can look like a map.
  if (needsOutline(overview) && !hasCoordinates(network)) {
    sentences.push("This is no map: the file has no coordinates, so positions follow the links.");
  }
  if (sites.length > 0) {
    sentences.push(
      "Rings mark edges that are too short to see. Those with a letter are drawn below with some of their neighbours, not to scale.",
    );
  }
  if (map) sentences.push(mapCredit);
  return sentences.join(" ");
}

/**
 * The network with its protected, exposed and disturbed parts marked, and insets where they are too
 * small to see. Throws `InputError` for a system file, which has no network.
 */
export function networkFigure(model: NamedSystem, options: NetworkFigureOptions = {}): string {
  const { network } = model;
  if (!network) {
    throw new InputError(
      "no-network",
      `${model.name} gives matrices, so there is no network to draw. Draw its ranking instead.`,
    );
  }
  const overview = buildOverview(model, network, options);
  const sites = findSites(overview);
  const map = baseMap(network, overview.nodes, [
    [0, 0],
    [overview.width, overview.height],
  ]);
  const keys = [...edgeLegend(overview, options), ...nodeLegend(overview, options)];
  return frame(
    [
      legendPanel(keys, overview.width),
      overviewPanel(overview, sites, map),
      textPanel(footnote(network, overview, sites, map), overview.width),
      insetsPanel(overview, sites),
    ],
    { title: model.name, ...options },
  );
}
