import type { NamedSystem } from "@bilin/model";
import { digitsApart, formatNumber } from "../format.js";

/** The H2 norm as something that the reader can picture. */
export interface Gauge {
  /** Completes "That lowers …". */
  readonly name: string;
  /** Heads a column or a fact. */
  readonly label: string;
  /** What it is, in a sentence. */
  readonly meaning: string;
  /** Empty where the file's own units hold. */
  readonly unit: string;
  /** What 1 of the H2 norm is in `unit`. */
  readonly factor: number;
  /** The unit of H2², and so of gains, as JSON and exports give them. Empty where `unit` is. */
  readonly damageUnit: string;
}

export const millihertzPerRadianPerSecond = 1000 / (2 * Math.PI);

const byMeasure = {
  state: {
    name: "the typical size of the fluctuations",
    label: "Typical fluctuation",
    meaning: "how far the observed values stray from their steady ones",
  },
  spread: {
    name: "the typical spread between the nodes",
    label: "Typical spread",
    meaning: "how far the observed nodes stray from the mean of all nodes",
  },
  flow: {
    name: "the fluctuation of all flows together",
    label: "Fluctuation of all flows",
    meaning: "how far the flows stray from their steady values",
  },
  frequency: {
    name: "the typical frequency deviation",
    label: "Typical frequency deviation",
    meaning: "how far the machines stray from their steady frequency",
  },
};

/** Only a grid under swing has units that are known. */
export function hasGridUnits({ network, settings }: NamedSystem): boolean {
  return network?.grid !== undefined && settings.drift === "swing";
}

export function gaugeOf(model: NamedSystem): Gauge {
  const { measure = "state" } = model.settings;
  const { name, label, meaning } = byMeasure[measure];
  const pooling =
    measure === "frequency"
      ? "the root of the mean square over time, with the machines weighted by their inertia"
      : "the root of the sum of their mean squares over time";
  const words = { name, label, meaning: `${label} is ${meaning}: ${pooling}.` };
  if (!hasGridUnits(model)) return { ...words, unit: "", factor: 1, damageUnit: "" };
  if (measure === "frequency") {
    return { ...words, unit: "mHz", factor: millihertzPerRadianPerSecond, damageUnit: "(rad/s)²" };
  }
  if (measure === "flow") {
    return { ...words, unit: "MW", factor: model.network!.grid!.baseMva, damageUnit: "pu²" };
  }
  return { ...words, unit: "degrees", factor: 180 / Math.PI, damageUnit: "rad²" };
}

/** Heads a column of gains or other changes of the damage, as in "Gain, (rad/s)²" or "Gain in H2²". */
export function damageHeader({ damageUnit }: Gauge, title: string): string {
  return damageUnit ? `${title}, ${damageUnit}` : `${title} in H2²`;
}

/** A value of H2², or a change of it, with its unit. */
export function formatDamage({ damageUnit }: Gauge, value: number, digits?: number): string {
  return value === Infinity ? "unstable" : `${formatNumber(value, digits)} ${damageUnit}`.trim();
}

/** The gauge's name for a sentence. Without a unit, it says that its values are H2 norms. */
export function gaugeName({ name, unit }: Gauge): string {
  return unit ? name : `${name} (the H2 norm)`;
}

export function reading({ factor }: Gauge, h2Squared: number): number {
  return factor * Math.sqrt(h2Squared);
}

/**
 * Values of H2² on the gauge, with enough digits to tell them apart, but at most `mostDigits`. The
 * last has the unit.
 */
export function readings(gauge: Gauge, values: readonly number[], mostDigits = 15): string[] {
  const sizes = values.map((value) => reading(gauge, value));
  const digits = Math.min(mostDigits, digitsApart(sizes));
  return sizes.map((size, index) => {
    if (size === Infinity) return "unstable";
    const unit = index === sizes.length - 1 ? gauge.unit : "";
    return `${formatNumber(size, digits)} ${unit}`.trim();
  });
}
