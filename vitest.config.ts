import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/install-peers.ts"],
    // Generous, because a time-out only catches a hang: speed is for the benchmarks to judge.
    testTimeout: 240_000,
    hookTimeout: 120_000,
  },
});
