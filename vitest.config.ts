import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // These start Nextflow, Podman and Slurm: `npm run test:nextflow` runs them.
    exclude: ['test/nextflow/**'],
    setupFiles: ['test/support/setup.ts'],
    // The verbose reporter shows why a test was skipped.
    reporters: ['verbose'],
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
