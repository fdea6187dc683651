import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/package/**/*.test.ts"],
    // Each file packs the checkout, which builds it anew.
    fileParallelism: false,
    testTimeout: 120_000,
    // An install from git fetches the build tools and compiles the kernels.
    hookTimeout: 900_000,
  },
});
