import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

const tests = ["**/*.test.ts", "**/testing/**"];

/** The arrows of docs/architecture.md: what each package may import from the workspace. */
const mayImport = {
  linalg: [],
  lyapunov: ["linalg"],
  model: ["lyapunov"],
  graph: ["lyapunov", "model"],
  optimizers: ["lyapunov"],
  "stochastic-sim": ["linalg", "lyapunov"],
  engine: ["lyapunov", "model", "graph", "optimizers", "stochastic-sim"],
  report: ["lyapunov", "model", "graph", "optimizers", "stochastic-sim", "engine"],
  study: ["lyapunov", "model", "graph", "optimizers", "engine", "report"],
  paper: ["lyapunov", "model", "graph", "optimizers", "stochastic-sim", "engine", "report"],
};

/** The floors of lyapunov, from the bottom up. theory/ and outages/ stand above them all. */
const floors = [
  "support",
  "system",
  "stability",
  "contract",
  "reduction",
  "loop",
  "routes",
  "objective",
];

function otherPackages(name) {
  const allowed = mayImport[name];
  const entries = allowed.flatMap((other) => [`!@bilin/${other}`, `!@bilin/${other}/internal`]);
  return {
    group: ["@bilin/*", ...entries],
    message: `@bilin/${name} may depend on: ${allowed.join(", ") || "no other package"}.`,
  };
}

function forbidImports(folder, patterns) {
  return {
    files: [`${folder}/**/*.ts`],
    ignores: tests,
    rules: { "no-console": "error", "no-restricted-imports": ["error", { patterns }] },
  };
}

const layers = Object.keys(mayImport).map((name) =>
  forbidImports(`packages/${name}/src`, [otherPackages(name)]),
);

const lyapunovFloors = floors.map((floor, level) => {
  const above = ["theory", "outages", ...floors.slice(level + 1)].join("|");
  return forbidImports(`packages/lyapunov/src/${floor}`, [
    otherPackages("lyapunov"),
    {
      regex: `^(\\.\\./)+(${above}|index|internal)[/.]`,
      message: `${floor}/ may import only from the floors below it.`,
    },
  ]);
});

export default defineConfig(
  globalIgnores(["**/dist", "**/generated"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["{packages,apps}/*/src/**/*.ts"],
    ignores: tests,
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "no-nested-ternary": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  layers,
  lyapunovFloors,
);
