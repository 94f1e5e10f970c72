import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // These start Nextflow, Podman and Slurm, or need the npm registry. Each has its own script.
    exclude: ['test/nextflow/**', 'test/install/**'],
    setupFiles: ['test/support/setup.ts'],
    // The verbose reporter shows why a test was skipped.
    reporters: ['verbose'],
    // Vitest would leave one core idle, which on a small machine is half of it.
    maxWorkers: Math.min(availableParallelism(), 8),
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
