import type { Channel, NamedSystem } from "@bilin/model";
import type { Ranking } from "@bilin/optimizers";
import { formatNumber, pluralOf } from "../format.js";
import { palette } from "../palette.js";
import { fontSize, frame, legendPanel, panelWidth, type FigureOptions } from "../svg/frame.js";
import { fitNames, textWidth } from "../svg/text.js";
import { channelLabel, channelNoun, channelTitle } from "../words/nouns.js";
import { formatAtMost } from "../words/numbers.js";
import { isBound, scoreOf } from "../words/rank.js";
import { damageHeader, gaugeOf } from "../words/units.js";
import { barPanel, labelRoom } from "./bars.js";

const mostBars = 20;

interface RankingFigureOptions extends FigureOptions {
  /** Channels to mark as protected. */
  readonly protected?: readonly number[];
}

/** Labels that fit `width`. A long edge has each end cut by itself, so that both still show. */
function channelLabels(model: NamedSystem, channels: readonly Channel[], width: number): string[] {
  const titles = channels.map((channel) => channelTitle(model, channel));
  if (titles.every((title) => textWidth(title, fontSize) <= width)) return titles;
  const ends = channels.flatMap(({ source = "", target = "" }) => [source, target]);
  const cut = fitNames(ends, width / 2 - 12, fontSize);
  return channels.map((channel, row) => {
    const { source, target } = channel;
    const label = channelLabel(model, channel);
    if (source === undefined || target === undefined || textWidth(label, fontSize) <= width)
      return label;
    return (
      cut[2 * row] + label.slice(source.length, label.length - target.length) + cut[2 * row + 1]
    );
  });
}

/** The channels that matter most, as bars. */
export function rankingFigure(
  model: NamedSystem,
  ranking: Ranking,
  options: RankingFigureOptions = {},
): string {
  const chosen = options.protected && new Set(options.protected);
  const noun = channelNoun(model);
  const shown = ranking.channels.slice(0, mostBars);
  const labels = channelLabels(
    model,
    shown.map(({ channel }) => model.channels[channel]),
    labelRoom(options),
  );
  const bars = shown.map((ranked, row) => ({
    label: labels[row],
    value: scoreOf(ranked),
    ...(isBound(ranked) && { text: `≤ ${formatAtMost(scoreOf(ranked))}` }),
    highlight: chosen?.has(ranked.channel) ?? false,
  }));
  const gain = shown.some(isBound) ? "Gain or its upper bound (≤)" : "Gain if protected alone";
  const axis = ranking.before.stable
    ? damageHeader(gaugeOf(model), gain)
    : `Part of the load that this ${noun} carries`;
  const keys = [
    { label: "protected", color: palette.protected },
    { label: "exposed", color: palette.exposed },
  ];
  const all = ranking.channels.length;
  return frame(
    [legendPanel(chosen ? keys : [], panelWidth(options)), barPanel(bars, { ...options, axis })],
    {
      title: `The ${pluralOf(noun)} that matter most`,
      subtitle: bars.length < all ? `The first ${bars.length} of ${formatNumber(all)}.` : "",
      ...options,
    },
  );
}
