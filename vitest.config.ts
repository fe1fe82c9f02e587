import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/install-peers.ts"],
    // By default a two-core machine would run one file at a time, though many tests only wait for a server.
    maxWorkers: Math.max(availableParallelism() - 1, 2),
    // Generous, because a time-out only catches a hang: speed is for the benchmarks to judge.
    testTimeout: 240_000,
    hookTimeout: 120_000,
  },
});
