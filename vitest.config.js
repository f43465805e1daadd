import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** These wait for signals, locks, timers and a browser, so they get the machine to themselves. */
const waiting = [
  "apps/explorer/src/**/*.test.ts",
  "packages/cli/src/commands/worker/*.test.ts",
  "packages/cli/src/io/interrupt.test.ts",
  "packages/engine/src/time-limit.test.ts",
  "packages/linalg/src/workspace.test.ts",
  "packages/lyapunov/src/pacer.test.ts",
];

export default defineConfig({
  test: {
    // These only catch a hang. No test judges speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    projects: [
      {
        extends: true,
        test: {
          name: "computing",
          include: ["{packages,apps}/*/src/**/*.test.ts", "tests/**/*.test.ts"],
          exclude: waiting,
          maxWorkers: availableParallelism(),
        },
      },
      {
        extends: true,
        test: { name: "waiting", include: waiting, maxWorkers: 1, sequence: { groupOrder: 1 } },
      },
    ],
  },
});
