// Writes the API reference from the doc comments, and fails if a public value has none.
// With --check it writes nothing.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { Application, Converter, ReflectionKind } from "typedoc";
import ts from "typescript";
import { root } from "./pnpm.mjs";

const out = path.join(root, "dist", "reference");

/** The declarations of each entry that users may import, by the name under which they import it. */
function publicEntries() {
  return readdirSync(path.join(root, "packages")).flatMap((folder) => {
    const inPackage = (file) => path.join(root, "packages", folder, file);
    const { name, exports = {} } = JSON.parse(readFileSync(inPackage("package.json"), "utf8"));
    return Object.entries(exports)
      .filter(([entry]) => !entry.startsWith("./internal"))
      .map(([entry, { types }]) => [path.posix.join(name, entry), inPackage(types)]);
  });
}

const entries = publicEntries();
const app = await Application.bootstrap(
  {
    name: "bilin",
    entryPoints: entries.map(([, file]) => file.replaceAll(path.sep, "/")),
    readme: "none",
    disableSources: true,
    excludePrivate: true,
    skipErrorChecking: true,
    logLevel: "Error",
  },
  [],
);
app.options.setCompilerOptions(
  entries.map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, strict: true, types: [] },
);

// A deprecated name is kept only for the programs that use it already.
app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
  project.children.forEach((module, at) => {
    module.name = entries[at][0];
    const deprecated = (module.children ?? []).filter((child) => child.isDeprecated());
    for (const child of deprecated) project.removeReflection(child);
  });
});

const project = await app.convert();
const values = ReflectionKind.Function | ReflectionKind.Variable | ReflectionKind.Class;
const hasComment = (value) =>
  [value, ...(value.signatures ?? [])].some((part) => part.hasComment());
const bare = project.children.flatMap(({ name, children = [] }) =>
  children
    .filter((child) => child.kindOf(values) && !hasComment(child))
    .map((child) => `${name}: ${child.name}`),
);
if (bare.length > 0) {
  console.error(`These public values have no doc comment:\n${bare.join("\n")}`);
  process.exit(1);
}
if (!process.argv.includes("--check")) {
  await app.generateDocs(project, out);
  console.log(`The reference is at ${pathToFileURL(path.join(out, "index.html"))}`);
}
