import type { Draft } from "../../read/draft.js";
import { evaluate } from "./arithmetic.js";

export type Rows = (number | string)[][];

/** MATPOWER's names for the columns of each matrix, in order. */
const columnNames: Readonly<Record<string, string>> = {
  bus: "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
  gen: "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN",
  branch: "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX",
};

const columnNumbers = new Map(
  Object.values(columnNames).flatMap((names) =>
    names.split(" ").map((name, index) => [name, index + 1] as const),
  ),
);

/** The columns that decide the nodes, the edges and their weights. */
const networkColumns: Readonly<Record<string, readonly number[]>> = {
  bus: [1, 2],
  gen: [],
  branch: [1, 2, 4, 9, 11],
};

/** The columns that decide the dispatch. */
const dispatchColumns: Readonly<Record<string, readonly number[]>> = {
  bus: [3, 5],
  gen: [1, 2, 8],
  branch: [],
};

/** No published case has more than a few statements that convert units. */
const mostScalings = 20;

/** A name without the variable that holds the case, which is usually called mpc. */
function fieldOf(name: string): string {
  return name.slice(name.indexOf(".") + 1);
}

/**
 * The statements around a case's matrices. They are not run as a program. Arithmetic on single
 * numbers is followed, and so is the scaling of whole columns, by which published feeders convert
 * ohms and kilowatts. Any other change to the network is refused.
 */
export class CaseCode {
  readonly matrices = new Map<string, Rows>();
  private readonly numbers = new Map<string, number>([["pi", Math.PI]]);
  private caseVariable = "mpc";
  /** How many blocks such as `if` and `for` are open. */
  private depth = 0;
  private scalings = 0;

  constructor(private readonly draft: Draft) {}

  /** The value of an expression, or NaN. */
  value(text: string): number {
    return evaluate(text, (name, indices) => {
      if (indices.length === 0) {
        return this.numbers.get(this.keyOf(name)) ?? columnNumbers.get(name) ?? NaN;
      }
      if (indices.length !== 2) return NaN;
      return Number(this.matrices.get(fieldOf(name))?.[indices[0] - 1]?.[indices[1] - 1]);
    });
  }

  /** A number in the case, or in a variable as version 1 of the format has it. */
  field(name: string): number | undefined {
    return this.numbers.get(`.${name}`) ?? this.numbers.get(name);
  }

  follow(statement: string, line: number): void {
    const output = /^function\s+(\w+)\s*=/.exec(statement)?.[1];
    if (output) this.caseVariable = output;
    if (/^(?:if|for|while|switch|try)\b/.test(statement)) this.depth++;
    if (/^end(?:if|for|while|switch)?$/.test(statement)) this.depth = Math.max(this.depth - 1, 0);
    const assignment = /^([\w.]+) *(\([^]*?\))? *([-+*/]?)=(?!=)([^]*)$/.exec(statement);
    if (!assignment) return;
    const [, target, indices = "", operator, source] = assignment;
    const isPlain = operator === "" && this.depth === 0;
    if (Object.hasOwn(columnNames, fieldOf(target))) {
      // A variable of that name is only the matrix itself in version 1 of the format.
      const isCopy = !target.includes(".") && indices === "" && /^\s*\w+\.\w+\s*$/.test(source);
      if (!isCopy) this.changeMatrix(target, indices, isPlain ? source : "", line);
    } else if (target === this.caseVariable && this.matrices.has("branch")) {
      if (!/^\s*toggle_\w+\(/.test(source)) throw this.refusal("the case", line);
    } else if (this.numbers.size < 1000 || this.numbers.has(this.keyOf(target))) {
      this.numbers.set(this.keyOf(target), isPlain && indices === "" ? this.value(source) : NaN);
    }
  }

  private keyOf(name: string): string {
    return name.includes(".") ? `.${fieldOf(name)}` : name;
  }

  private refusal(what: string, line: number): Error {
    const remedy = "Load the case in MATPOWER, write it with savecase, and give that file.";
    return this.draft.fault(line, `this line changes ${what} in code, which is not run. ${remedy}`);
  }

  private changeMatrix(target: string, indices: string, source: string, line: number): void {
    const name = fieldOf(target);
    const listed = /,\s*(?:\[([\w\s,]*)\]|(\w+))\s*\)$/.exec(indices);
    const words = (listed?.[1] ?? listed?.[2])?.match(/\w+/g);
    const columns = words?.map((word) => this.value(word)) ?? [NaN];
    const factor = /^\(\s*:\s*,/.test(indices) ? this.factorOf(target + indices, source) : NaN;
    const rows = this.matrices.get(name);
    const isScaling = Number.isFinite(factor) && columns.every(Number.isInteger);
    if (rows && isScaling && this.scalings < mostScalings) {
      return this.scale(name, rows, columns, factor, line);
    }
    // Deleting a column moves all those after it.
    const isUnknown = columns.some(Number.isNaN) || /^\s*\[\s*\]/.test(source);
    const touches = (used: readonly number[]): boolean =>
      used.some((column) => isUnknown || columns.includes(column));
    if (touches(networkColumns[name])) {
      throw this.refusal(name === "bus" ? "the buses" : "the branches", line);
    }
    if (touches(dispatchColumns[name])) {
      const what = name === "bus" ? "loads" : "generators";
      this.draft.note(
        `The case changes its ${what} in code, which is not run. Read them as listed.`,
      );
    }
  }

  /** The number by which `source` multiplies `part`, or NaN if it does something else. */
  private factorOf(part: string, source: string): number {
    const compact = (text: string): string => text.replace(/\s/g, "").replace(/\.([*/^])/g, "$1");
    const [start, whole] = [compact(part), compact(source)];
    const rest = whole.slice(start.length);
    if (!whole.startsWith(start) || !/^[*/]/.test(rest)) return NaN;
    // Nothing may be added afterwards, so zero must stay zero.
    return this.value(`0${rest}`) === 0 ? this.value(`1${rest}`) : NaN;
  }

  private scale(name: string, rows: Rows, columns: number[], factor: number, line: number): void {
    this.scalings++;
    for (const column of new Set(columns)) {
      for (const row of rows) {
        const cell = row[column - 1];
        if (typeof cell === "number") row[column - 1] = cell * factor;
      }
    }
    const by = `by ${Number((1 / factor).toPrecision(5))}, as line ${line} does`;
    if (name === "branch" && columns.includes(4)) {
      this.draft.note(`Converted the reactances to per unit: divided them ${by}.`);
    }
    if (name === "bus" && columns.includes(3)) this.draft.note(`Divided the loads ${by}.`);
  }
}
