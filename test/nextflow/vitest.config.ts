import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/nextflow/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    reporters: ['verbose'],
    // One pipeline run fills the machine.
    fileParallelism: false,
    testTimeout: 1_200_000,
    // Removing the folders of a build takes a while.
    hookTimeout: 300_000,
  },
});
