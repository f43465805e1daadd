// pandapower's transformers at the present positions of their tap changers.
import type { Draft } from "../../read/draft.js";
import type { Element, PandapowerNet } from "./pandapower-tables.js";

/** What tap changers do to one winding's voltage. */
export interface Tap {
  readonly ratio: number;
  readonly degrees: number;
}

const neutral: Tap = { ratio: 1, degrees: 0 };

function toDegrees(radians: number): number {
  return (radians * 180) / Math.PI;
}

/** pandapower 3 names the type, and ignores a changer without one. pandapower 2 has a flag for ideal ones. */
function changerType(row: Element, changer: string): string {
  if (row.has(`${changer}_changer_type`)) return row.text(`${changer}_changer_type`);
  return row.flag(`${changer}_phase_shifter`) ? "Ideal" : "Ratio";
}

/** The effect of the changer whose columns start with `changer`, by its type and its steps. */
function steppedTap(row: Element, changer: string): Tap {
  const middle = row.number(`${changer}_neutral`, 0);
  const steps = row.number(`${changer}_pos`, middle) - middle;
  const change = (steps * row.number(`${changer}_step_percent`, 0)) / 100;
  const stepDegrees = row.number(`${changer}_step_degree`, 0);
  const type = changerType(row, changer);
  if (type === "Ideal") {
    const chord = Math.max(-1, Math.min(change / 2, 1));
    return { ratio: 1, degrees: steps * stepDegrees || toDegrees(2 * Math.asin(chord)) };
  }
  if (type !== "Ratio" && type !== "Symmetrical") return neutral;
  // Each step adds a voltage at the angle `step_degree` to the winding's own.
  const angle = (stepDegrees * Math.PI) / 180;
  const [along, across] = [1 + change * Math.cos(angle), change * Math.sin(angle)];
  return { ratio: Math.hypot(along, across), degrees: toDegrees(Math.atan2(across, along)) };
}

/** The rows of a table of characteristics, by the characteristic and the step. */
export class StepTable {
  private readonly rows: ReadonlyMap<string, Element>;

  constructor(
    net: PandapowerNet,
    private readonly name: string,
    private readonly draft: Draft,
  ) {
    const keyOf = (row: Element): string => `${row.text("id_characteristic")} ${row.text("step")}`;
    this.rows = new Map(net.table(name).map((row) => [keyOf(row), row]));
  }

  /** The row for the element's step in `column`, or undefined unless its `flag` asks for one. */
  rowFor(element: Element, flag: string, column: string): Element | undefined {
    if (!element.flag(flag)) return undefined;
    const row = this.rows.get(`${element.text("id_characteristic_table")} ${element.text(column)}`);
    if (row) return row;
    const fault = `${this.name} has no row for its id_characteristic_table and ${column}.`;
    throw this.draft.fault(element.line, `${fault} Add one, or set ${flag} to False.`);
  }
}

/** A row of the table trafo or trafo3w. */
export class TappedTransformer {
  /** The row of its table of tap steps, if it follows one. */
  private readonly step?: Element;

  constructor(
    private readonly row: Element,
    steps: StepTable,
  ) {
    this.step = steps.rowFor(row, "tap_dependency_table", "tap_pos");
  }

  /** What its one or two tap changers together do to the winding `side`. */
  tapOf(side: string): Tap {
    const { row, step } = this;
    const taps = ["tap", "tap2"]
      .filter((changer) => row.text(`${changer}_side`) === side)
      .map((changer): Tap => {
        if (!step || changer !== "tap") return steppedTap(row, changer);
        return { ratio: step.number("voltage_ratio", 1), degrees: step.number("angle_deg", 0) };
      });
    const ratio = taps.reduce((product, tap) => product * tap.ratio, 1);
    const degrees = taps.reduce((sum, tap) => sum + tap.degrees, 0);
    return { ratio: row.flag("tap_at_star_point") ? 1 / ratio : ratio, degrees };
  }

  /** The reactance, in per unit of its own rating, from the short-circuit voltages with this `suffix`. */
  reactance(suffix: string): number {
    const source = this.step ?? this.row;
    const whole = source.number(`vk${suffix}_percent`) / 100;
    const resistive = source.number(`vkr${suffix}_percent`, 0) / 100;
    return Math.sign(whole) * Math.sqrt(whole ** 2 - resistive ** 2);
  }
}
