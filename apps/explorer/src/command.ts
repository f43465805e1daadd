import { writeCsv } from "@bilin/graph";
import { flagOf, shellWord } from "@bilin/model/text";
import { fields, type Field } from "./fields.js";
import type { Question } from "./question.js";

type Name = string | number | readonly string[];

function flagWith(flag: string, value: string | number): string {
  const text = String(value);
  return `${flag}${text.startsWith("-") ? "=" : " "}${shellWord(text)}`;
}

/** A list as it is typed: "a,b" or "a:b,c:d". */
export function writtenList(names: readonly Name[]): string {
  return names.map((name) => [name].flat().join(":")).join(",");
}

/** Names that a written list cannot hold go in a table, which bash and zsh pass without a file. */
function listWords({ name, values }: Field, names: readonly Name[]): string {
  const rows = names.map((each) => [each].flat());
  const isPlain = rows.flat().every((cell) => !/[,:]|^@/.test(String(cell)));
  if (isPlain) return flagWith(flagOf(name), writtenList(names));
  const header = values.kind === "edges" ? ["source", "target"] : ["id"];
  return `${flagOf(name)} @<(printf %s ${shellWord(writeCsv(header, rows))})`;
}

function fieldWords(field: Field, value: unknown): string {
  const flag = flagOf(field.name);
  if (value === true) return flag;
  if (value === false) return field.name === "directed" ? "--undirected" : `--no-${flag.slice(2)}`;
  if (Array.isArray(value)) return listWords(field, value as Name[]);
  return flagWith(flag, value as string | number);
}

/** The command's name, and the flags that say what is asked. */
function askingWords({ aim, budget, attacker = 1, scenarios }: Question): string[] {
  const spending = flagWith("--budget", budget);
  if (aim === "scenarios")
    return ["hedge", spending, ...(scenarios ? [flagWith("--scenarios", scenarios)] : [])];
  if (aim !== "attacker") return ["protect", spending];
  if (budget === 0) return ["attack", flagWith("--budget", attacker)];
  return ["protect", spending, flagWith("--attacker", attacker)];
}

/** The command line that gives the question's answer. */
export function commandOf(question: Question): string {
  const { source, options, method, aim } = question;
  const [command, ...flags] = askingWords(question);
  const isFile = source.files.some(({ name }) => name === source.name);
  const isMistakable = isFile && /^-|:/.test(source.name);
  const given = fields.filter(
    ({ name }) => options[name] !== undefined && !(aim && name === "robustness"),
  );
  return [
    `bilin ${command}`,
    shellWord(isMistakable ? `./${source.name}` : source.name),
    ...flags,
    ...(method === "auto" ? [] : [flagWith("--method", method)]),
    ...given.map((field) => fieldWords(field, options[field.name])),
  ].join(" ");
}
