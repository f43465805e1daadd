import { checkLimit } from "../limits.js";
import type { Draft } from "../read/draft.js";
import { eachLine } from "../read/lines.js";
import { plainNumber } from "../read/numbers.js";
import { counted, quote } from "@bilin/model/text";

interface Row {
  readonly words: readonly string[];
  readonly line: number;
}

/** Calls `visit` for each row of the matrices `bus` and `branch`. The file's code is never run. */
function eachRow(text: string, draft: Draft, visit: (matrix: string, row: Row) => void): void {
  const seen = new Set<string>();
  let open: string | undefined;
  let carried = "";
  let commented = false;
  for (const [whole, line] of eachLine(text)) {
    if (whole === "%{" || whole === "%}") commented = whole === "%{";
    let code = commented ? "" : whole.replace(/[%#].*/s, "");
    if (!open) {
      const start = /^(?:\w+\.)?(bus|branch) *= *\[/.exec(code);
      if (/^(?:\w+\.)?branch *\(.*\) *=/.test(code.slice(0, 200))) {
        draft.note(
          `Line ${line} changes the branches in code, which is not run. Read them as listed.`,
        );
      }
      if (!start) continue;
      [open, code] = [start[1], code.slice(start[0].length)];
      if (seen.size === seen.add(open).size) {
        throw draft.fault(
          line,
          `mpc.${open} is set twice. Keep one, or save the case with savecase.`,
        );
      }
    }
    if (code.includes("...")) {
      carried += `${code.slice(0, code.indexOf("..."))} `;
      continue;
    }
    checkLimit("cells", (carried.length + code.length) / 2, draft.name);
    const [body, ...after] = (carried + code).split("]");
    carried = "";
    for (const row of body.split(";")) {
      const words = row.split(/[\s,]+/).filter(Boolean);
      if (words.length > 0) visit(open, { words, line });
    }
    if (after.length > 0) open = undefined;
  }
  if (open) throw draft.fault(0, `the file ends inside mpc.${open}. Copy it again in full.`);
  if (seen.size < 2) {
    const remedy = "Give a MATPOWER case that lists both, as savecase writes it.";
    throw draft.fault(0, `it does not list mpc.bus and mpc.branch. ${remedy}`);
  }
}

/** Buses go by their numbers. Each branch in service is an edge of weight 1/|x|. */
export function readMatpower(text: string, draft: Draft): void {
  const number = ({ words, line }: Row, column: number, what: string): number => {
    const value = plainNumber(words[column - 1] ?? "");
    if (Number.isFinite(value)) return value;
    const fault = `the ${what} in column ${column} is ${quote(words[column - 1] ?? "")}.`;
    throw draft.fault(line, `${fault} Write a plain number there.`);
  };
  const bus = (row: Row, column: number): string => String(number(row, column, "bus number"));
  const branches: [from: string, to: string, reactance: number, line: number][] = [];
  let idle = 0;
  let width = 0;
  eachRow(text, draft, (matrix, row) => {
    if (matrix === "bus") return void draft.declare(bus(row, 1), row.line);
    if (row.words.length !== (width ||= row.words.length)) {
      const fault = `this branch has ${row.words.length} columns and the first has ${width}.`;
      throw draft.fault(row.line, `${fault} Give each the same columns.`);
    }
    if (width > 10 && number(row, 11, "status") === 0) idle++;
    else branches.push([bus(row, 1), bus(row, 2), number(row, 4, "reactance"), row.line]);
  });
  for (const [from, to, reactance, line] of branches) {
    if (reactance === 0 && !draft.options.unweighted) {
      const remedy = "Give it a small one, or pass --unweighted.";
      throw draft.fault(line, `this branch has reactance 0, so 1/|x| is infinite. ${remedy}`);
    }
    const edge = draft.edge(draft.node(from, line), draft.node(to, line), false, line);
    draft.weigh(edge, 1 / Math.abs(reactance));
  }
  if (idle > 0) draft.note(`Left out ${counted(idle, "line")} that the case has out of service.`);
}
