import { execFileSync, spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { shellWord, terminalText } from "./text.js";

const words = [
  "",
  "a,b:c",
  "it's",
  "$HOME `x` *",
  "=x",
  "Köln",
  "-\u001b1%s\\n'\"!",
  "a\nb\u202e😀",
];

test.for([
  ["sh", words],
  ["bash", [...words, "line\n"]],
] as const)("%s reads each quoted word back", ([shell, texts], { skip }) => {
  skip(process.platform === "win32" || spawnSync(shell, ["-c", ":"]).status !== 0);
  const line = texts.map(shellWord).join(" ");
  expect(terminalText(line)).toBe(line);
  const printed = execFileSync(shell, ["-c", `printf '%s|' ${line}`], { encoding: "utf8" });
  expect(printed.split("|").slice(0, -1)).toEqual(texts);
});
