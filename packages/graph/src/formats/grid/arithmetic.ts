/** The value of a name, or of a name with arguments in brackets. NaN where it is not known. */
export type Lookup = (name: string, indices: readonly number[]) => number;

const functions = new Map([
  ["sqrt", Math.sqrt],
  ["sin", Math.sin],
  ["cos", Math.cos],
  ["acos", Math.acos],
]);

/** Longer text is not evaluated, which bounds the depth of the recursion. */
const longestExpression = 200;

/**
 * The value of an expression in MATLAB's syntax that uses only numbers, + − * / ^, brackets, a few
 * functions and the names that `lookup` knows. Any other text gives NaN.
 */
export function evaluate(text: string, lookup: Lookup): number {
  if (text.length > longestExpression) return NaN;
  const tokens = text.match(/(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z]\w*(?:\.\w+)?|\S/gi) ?? [];
  let position = 0;

  function take(token: string): boolean {
    const isNext = tokens[position] === token;
    if (isNext) position++;
    return isNext;
  }

  /** The values up to the closing bracket. */
  function bracketed(): number[] {
    const values = [sum()];
    while (take(",")) values.push(sum());
    return take(")") ? values : [NaN];
  }

  function operand(): number {
    if (take("-")) return -operand();
    if (take("(")) {
      const values = bracketed();
      return values.length === 1 ? values[0] : NaN;
    }
    const token = tokens[position] ?? "?";
    position++;
    if (!/^[a-z]/i.test(token)) return Number(token);
    const indices = take("(") ? bracketed() : [];
    return functions.get(token)?.(indices[0]) ?? lookup(token, indices);
  }

  function power(): number {
    if (take("-")) return -power();
    let value = operand();
    while (take("^")) value **= operand();
    return value;
  }

  function product(): number {
    let value = power();
    for (;;) {
      if (take("*")) value *= power();
      else if (take("/")) value /= power();
      else return value;
    }
  }

  function sum(): number {
    let value = product();
    for (;;) {
      if (take("+")) value += product();
      else if (take("-")) value -= product();
      else return value;
    }
  }

  const value = sum();
  return position === tokens.length ? value : NaN;
}
