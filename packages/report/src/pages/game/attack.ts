import type { AttackResult, DefenceResult, Targeted } from "@bilin/engine/internal";
import type { NamedSystem } from "@bilin/model";
import type { AttackStep } from "@bilin/optimizers/internal";
import { barFigure, type Bar } from "../../figures/bars.js";
import { networkFigure } from "../../figures/network/figure.js";
import { edgesOf } from "../../parts.js";
import type { Section } from "../../words/account.js";
import { attackAccount } from "../../words/game/attack.js";
import { defenceAccount } from "../../words/game/defence.js";
import { channelLabel } from "../../words/nouns.js";
import { damageHeader, gaugeOf } from "../../words/units.js";
import type { Report } from "../outcome.js";
import { figureBlock } from "../page.js";

const MOST_BARS = 30;

/** The network with an attack and any defence marked; for a system file, the harm of each step. */
function attackFigure(
  model: NamedSystem,
  { targets }: Targeted,
  steps: readonly AttackStep[],
  defence: readonly number[] = [],
): Report["figure"] {
  if (model.network) {
    const attacked = steps.flatMap(({ target }) => edgesOf(targets[target]));
    return (options) => networkFigure(model, { ...options, protected: defence, attacked });
  }
  const bars = steps
    .filter(({ harm }) => !Number.isNaN(harm))
    .slice(0, MOST_BARS)
    .map(({ target, harm }) => ({ label: channelLabel(model, targets[target]), value: harm }));
  if (bars.length === 0) return undefined;
  return (options) => barFigure(bars, { ...options, axis: "Rise in H2² at each step" });
}

export function attackReport(model: NamedSystem, result: AttackResult): Report {
  const account = attackAccount(model, { result });
  if (result.kind !== "attacked")
    return { ...account, figure: attackFigure(model, { targets: {} }, []) };
  return { ...account, figure: attackFigure(model, result, result.steps) };
}

function comparisonSection(
  model: NamedSystem,
  { before, after, rival }: Extract<DefenceResult, { kind: "defended" }>,
): Section {
  const bars: Bar[] = [
    { label: "No defence", value: before.evaluation.excess, highlight: false },
    ...(rival
      ? [{ label: "The plain choice", value: rival.evaluation.excess, highlight: false }]
      : []),
    { label: "This defence", value: after.evaluation.excess, highlight: true },
  ];
  const axis = damageHeader(gaugeOf(model), "Harm");
  const caption =
    "What the strongest attack found adds to the damage. The plain choice is the best one against noise on every edge.";
  return {
    title: "What the defence buys",
    blocks: [figureBlock((size) => barFigure(bars, { ...size, title: "", axis }), caption)],
  };
}

export function defenceReport(model: NamedSystem, result: DefenceResult): Report {
  const account = defenceAccount(model, { result });
  if (result.kind !== "defended")
    return { ...account, figure: attackFigure(model, { targets: {} }, []) };
  return {
    ...account,
    figure: attackFigure(model, result, result.after.steps, result.protected),
    charts: () => [comparisonSection(model, result)],
  };
}
