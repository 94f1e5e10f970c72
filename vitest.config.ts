import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // These start Nextflow, Podman and Slurm, or need the npm registry. Each has its own script.
    exclude: ['test/nextflow/**', 'test/install/**'],
    setupFiles: ['test/support/setup.ts'],
    // The verbose reporter shows why a test was skipped.
    reporters: ['verbose'],
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
