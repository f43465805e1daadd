// Runs every example of the manual, a page at a time and in order, in a folder outside the checkout.
//   ```js or ```ts            is run as a module
//   ```sh                     has its `bilin …` and `node …` lines run
//   ```any title="name"       is saved under that name
//   ```text output            must appear in what the last example printed, but for lines of "…"
import { execFile } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import ts from "typescript";
import { expect, onTestFinished, test } from "vitest";

const root = fileURLToPath(new URL("..", import.meta.url));
const inRoot = (...parts) => path.join(root, ...parts);
const children = (folder) => fs.readdirSync(inRoot(folder)).map((name) => `${folder}/${name}`);
const readmes = [".", "examples", ...children("packages"), ...children("apps")];
const pages = [...readmes.map((folder) => `${folder}/README.md`), ...children("docs")].filter(
  (page) => page.endsWith(".md") && fs.existsSync(inRoot(page)),
);

function blocksOf(text) {
  return [...text.matchAll(/^( *)```(\w*)(.*)\n([^]*?)^\1```$/gm)].map(
    ([, indent, language, info, body]) => ({
      language,
      title: /title="(.+?)"/.exec(info)?.[1],
      isOutput: info.trim() === "output",
      body: body.replaceAll(new RegExp(`^${indent}`, "gm"), ""),
    }),
  );
}

/** A folder with the examples, in which the packages can be imported. */
function userFolder() {
  const folder = fs.mkdtempSync(path.join(tmpdir(), "bilin-docs-"));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  fs.cpSync(inRoot("examples"), path.join(folder, "examples"), { recursive: true });
  fs.mkdirSync(path.join(folder, "node_modules/@bilin"), { recursive: true });
  const link = (name, target) =>
    fs.symlinkSync(inRoot(target), path.join(folder, "node_modules", name));
  for (const source of [...children("packages"), "apps/plugin-example"]) {
    link(JSON.parse(fs.readFileSync(inRoot(source, "package.json"), "utf8")).name, source);
  }
  link("bilin", ".");
  link("ml-matrix", "packages/lyapunov/node_modules/ml-matrix");
  link("graphology", "packages/graph/node_modules/graphology");
  return folder;
}

function commandsOf({ language, body }, folder) {
  if (language === "sh") {
    const lines = body
      .replaceAll("\\\n", " ")
      .replaceAll("npm run -s bilin --", "bilin")
      .split("\n");
    return lines.filter((line) => /^(bilin|node) /.test(line) || line.includes("| bilin "));
  }
  if (language !== "js" && language !== "ts") return [];
  const script =
    language === "js" ? body : ts.transpile(body, { module: "esnext", target: "esnext" });
  fs.writeFileSync(path.join(folder, "example.mjs"), script);
  return ["node example.mjs"];
}

async function run(command, cwd) {
  const script = `set -o pipefail; bilin() { node "$BILIN" "$@"; }; ${command}`;
  const env = { ...process.env, BILIN: inRoot("packages/cli/dist/bilin.js"), NO_COLOR: "1" };
  return (await promisify(execFile)("bash", ["-c", script], { cwd, env, maxBuffer: 2 ** 26 }))
    .stdout;
}

const squeezed = (text) => text.replaceAll(/\s+/g, " ").trim();

test.each(pages)("the examples of %s run, and print what it says", async (page) => {
  const text = fs.readFileSync(inRoot(page), "utf8");
  const blocks = blocksOf(text);
  expect(text.match(/^ *```/gm) ?? []).toHaveLength(2 * blocks.length);
  const folder = userFolder();
  let printed = "";
  for (const block of blocks) {
    if (block.title) {
      const file = path.join(folder, block.title);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.writeFileSync(file, block.body);
    } else if (block.isOutput) {
      for (const part of block.body.split(/^ *…$/m))
        expect(squeezed(printed)).toContain(squeezed(part));
    } else {
      const commands = commandsOf(block, folder);
      if (commands.length > 0) printed = "";
      for (const command of commands) printed += await run(command, folder);
    }
  }
});

test("every link between pages leads to a file", () => {
  const broken = pages.flatMap((page) =>
    [...fs.readFileSync(inRoot(page), "utf8").matchAll(/\]\((?!https?:)([^)#\s]+)[^)]*\)/g)]
      .filter(([, target]) => !fs.existsSync(inRoot(path.dirname(page), target)))
      .map(([, target]) => `${page}: ${target}`),
  );
  expect(broken).toEqual([]);
});
