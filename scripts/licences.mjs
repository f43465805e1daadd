import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";

function notice(folder) {
  const { name, version, license, author } = JSON.parse(
    readFileSync(path.join(folder, "package.json"), "utf8"),
  );
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(path.join(folder, file), "utf8").trim());
  const text = texts.join("\n\n") || `By ${author?.name ?? author ?? "its authors"}.`;
  return `${name} ${version} (${license ?? "see below"})\n\n${text}\n`;
}

/** The folder of the installed package that holds `file`, whichever slash its path has. */
export function packageFolder(file) {
  return /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0];
}

/** The licence of each installed package that one of `files` belongs to. */
export function licences(files) {
  const folders = files.flatMap((file) => packageFolder(file) ?? []);
  const notices = new Set([...new Set(folders)].map(notice).sort());
  return ["The files in this folder include these packages.\n", ...notices].join(
    `\n${"-".repeat(80)}\n\n`,
  );
}
