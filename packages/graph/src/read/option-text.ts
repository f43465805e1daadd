import { quote } from "@bilin/model/text";

/** An option with a column as its value, as messages write it: `source: 2` or `weight: "R (ohm)"`. */
export function optionText(option: string, value: string | number): string {
  const text = String(value);
  const isPlain = /^[\w./-]{1,60}$/.test(text);
  return `\`${option}: ${isPlain ? text : quote(text.replaceAll("`", "'"))}\``;
}
