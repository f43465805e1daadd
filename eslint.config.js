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

const layers = Object.entries(mayImport).map(([name, allowed]) => ({
  files: [`packages/${name}/src/**/*.ts`],
  ignores: tests,
  rules: {
    "no-console": "error",
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            group: [
              "@bilin/*",
              ...allowed.flatMap((other) => [`!@bilin/${other}`, `!@bilin/${other}/internal`]),
            ],
            message: `@bilin/${name} may depend on: ${allowed.join(", ") || "no other package"}.`,
          },
        ],
      },
    ],
  },
}));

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
);
